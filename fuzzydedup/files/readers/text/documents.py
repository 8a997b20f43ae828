"""Telling text that is a document of some other kind from a table or a list.

A kind is known by its first lines together, never by its first cell alone: an honest list may
begin with ``<unknown>``, ``BEGIN:VCARD`` or ``DROP TABLE students;``.
"""

import re
from itertools import islice
from typing import NamedTuple

from fuzzydedup.files.readers.text.dialect import DELIMITERS, Dialect

GIVE_TABLE = "Give a CSV, JSON, Excel, Parquet or SQLite file"
COPY_TABLE = "Copy its table into a spreadsheet and save that as CSV or xlsx"
EXPORT = "Export its records as CSV from the program that made it"

_ROWS_JUDGED = 20


class Kind(NamedTuple):
    name: str
    advice: str

    @property
    def problem(self) -> str:
        return f"it is {self.name}, not a table"


_OPEN_IT = "Open it in a spreadsheet program and save it as CSV or xlsx"
_HTML = Kind("an HTML page", "A page is read only if it has a <table> and is named .html or .xls")
_XML = Kind("an XML document", f"{EXPORT}, or import it into a spreadsheet")
_SQL = Kind("an SQL dump", "Load it into its database, and export the table as CSV")
_MAIL = Kind("an e-mail message or a saved web page (MIME)", COPY_TABLE)

_PROPERTY = r"[ \t]*\n\s*[\w.-]+(;.*)?:"  # on the next line, as vCard and its kin write them
_COMMENTS = r"(?:#.*\n(?: .*\n)*+|[ \t]*\n)*+"
_LDAP_NAME = r"dn:(?>:.+|.*=.*)(\n .*)*+"
_OPENINGS = {
    rf"(?i)BEGIN:V(CALENDAR|EVENT|TODO){_PROPERTY}": Kind("an iCalendar file", EXPORT),
    rf"(?i){_COMMENTS}(version: *1\s+{_COMMENTS})?{_LDAP_NAME}(?!\ndn:){_PROPERTY}": Kind(
        "an LDIF file", "Export the entries as CSV from your address book or directory"
    ),
    rf"From \S+ (?>.*\d:\d\d.*){_PROPERTY}": Kind("a mailbox (mbox)", EXPORT),
    r"(?s)%PDF-\d\.\d\s*($|\n%|.*?(\d obj\b|%%EOF|\0))": Kind("a PDF document", COPY_TABLE),
    r"%!PS.*\n\s*[%/]": Kind("a PostScript document", COPY_TABLE),
    r"\{\\rtf\d?\s*([\\{]|.*\}\s*$)": Kind("an RTF document", COPY_TABLE),
    r"(%.*\n|\n)*+\\documentclass[\[{].*\s+[\\%]": Kind("a LaTeX document", COPY_TABLE),
    r"(%.*\n|\n)*+@\w+\{[^\s,]+,\s*\w+\s*=": Kind("a BibTeX file", EXPORT),
    r"TY  - \w+ *\n\w\w  - ": Kind("an RIS file", EXPORT),
    r"0 HEAD *\n1 ": Kind("a GEDCOM file", EXPORT),
    r"OFXHEADER:\d+\s+DATA:|!Type:.*\n(.+\n){1,20}\^": Kind("an OFX or QIF statement", EXPORT),
    r"ID;P.*\n[BCFOP];[A-Z]": Kind("a SYLK sheet", _OPEN_IT),
    rf"{_COMMENTS}(%YAML \d|(---\n{_COMMENTS})?(\w+:\n *)?- \w+: .*\n +\w+:\s)": Kind(
        "a YAML document", "Convert it to JSON"
    ),
    rf"{_COMMENTS}\[\[?[\w. -]+\]\]?\n{_COMMENTS}[\w.-]+ ?=": Kind(
        "an INI or TOML file", GIVE_TABLE
    ),
    r"#! ?/\S*bin/.+\n|<\?php\s+[$/\w].*[;*{]": Kind("a script", GIVE_TABLE),
    r"-----BEGIN [A-Z ]+-----\n([\w+/=]{40}|\w[\w-]*: |\n)": Kind(
        "a key, a certificate or an encrypted message", GIVE_TABLE
    ),
    r"version https://git-lfs\S+\noid ": Kind("a Git LFS pointer", "Fetch it with git lfs pull"),
}

_MAIL_FIELDS = re.compile(r"(?:[\w-]+:.*(?:\n[ \t].*)*+\n)++")
_MAIL_FIELD = re.compile(
    r"^(from|to|cc|subject|date|received|return-path|message-id):", re.I | re.M
)
_MIME_FIELD = re.compile(r"^(mime-version: *1|content-type: *\w+/)", re.I | re.M)

_TAG = re.compile(r"<([!?]|[^\W\d][\w:.-]*+(?=[\s/>]))")
_DECLARED = re.compile(
    r"(<\?xml\s[^>]*>|<!doctype\s[^>]*>)\s*(<|$)|<html\b[^>]*>\s*<(head|body|meta|!)"
    r"|<[\w:.-]+\s[^>]*xmlns[:=][^>]*>\s*<",
    re.I,
)
_CLOSING_TAG = re.compile(r"</[^\W\d][\w:.-]*>|[\w\"' ]/>")
_CLOSING_LINE = re.compile(r"^[ \t]*</[^\W\d][\w:.-]*>|</(html|table)>\s*\Z", re.I | re.M)
_HTML_TAG = re.compile(r"<(!doctype (html|netscape)|(html|head|body|meta|div|tr|td|h1|ul)\b)", re.I)
_IN_CELLS = {"a", "b", "br", "em", "font", "i", "img", "p", "span", "strong", "u"}
"""Tags with which the values of a list often begin."""

_SQL_COMMENT = re.compile(r"^[ \t]*(--|#|\\[a-z]).*|/\*(?s:.*?)(\*/;?|\Z)", re.M)
_SQL_BANNER = re.compile(r"(?:(?:--.*|/\*.*)?\n){0,5}-- .*(SQL|MariaDB).* dump\b.*\n(--|\n)", re.I)
_SQL_END = re.compile(r";[ \t]*(?:--.*)?(?:\n|\Z)|\nGO\b")
_SQL_VERB = re.compile(
    r"(alter|begin|commit|copy|create|delete|drop|grant|if|insert|lock|pragma|replace|revoke"
    r"|select|set|start|truncate|update|use)\b",
    re.I,
)
_SQL_NAME = r"(?:[\w$.]|`[^`\n]+`|\"[^\"\n]+\"|\[[^\]\n]+\])++"
_SQL_CHANGE = re.compile(
    rf"create\s+(\w+\s+){{0,2}}table\s+(if not exists\s+)?{_SQL_NAME}\s*\("
    rf"|(insert|replace)\s+(\w+\s+){{0,3}}{_SQL_NAME}\s*(\([^()]*\)\s*)?values\s*\("
    rf"|copy\s+{_SQL_NAME}.*from stdin"
    r"|(create|alter)\s+(\w+\s+){0,2}(database|extension|function|index|schema|type|view)\s"
    r"|alter\s+table\s",
    re.I,
)


def kind_of_text(start: str) -> Kind | None:
    """The kind of document that begins like this, or None if it may be a table or a list."""
    text = re.sub(r"\r\n?", "\n", start).lstrip("\ufeff \t\n")
    if _is_sql(text):  # whose lines can be as even as a table's
        return _SQL
    if _has_even_rows(text):
        return None
    for opening, kind in _OPENINGS.items():
        if re.match(opening, text):
            return kind
    if _is_markup(text):
        return _HTML if _HTML_TAG.search(text, 0, 1000) and "<Workbook" not in text else _XML
    return _MAIL if _is_mail(text) else None


def _has_even_rows(text: str) -> bool:
    """Whether some delimiter cuts the first lines into equal numbers of cells."""
    lines = text.splitlines(keepends=True)
    if all(line.rstrip().endswith(">") for line in lines[:_ROWS_JUDGED] if line.strip()):
        return False  # elements, one a line, whose text has commas
    for delimiter in DELIMITERS:
        rows = list(islice(Dialect(delimiter).rows(lines), _ROWS_JUDGED))
        widths = [len(row.cells) for row in rows]
        if len(rows) > 1 and min(widths) == max(widths) > 1:
            return True
    return False


def _is_markup(text: str) -> bool:
    if not (first := _TAG.match(text)):
        return False
    if _DECLARED.match(text) or _CLOSING_LINE.search(text):
        return True
    if first[1].lower() in _IN_CELLS or not _CLOSING_TAG.search(text):
        return False
    _, closing, after = text.partition(f"</{first[1]}>")
    if closing and not after.strip():  # the first element holds all the rest
        return True
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    whole = [line.startswith("<") and line.endswith(">") for line in lines[:-1]]
    return sum(whole) + lines[-1].startswith("<") > len(lines) / 2


def _is_mail(text: str) -> bool:
    fields = _MAIL_FIELDS.match(text)
    head = fields[0] if fields else ""
    usual = {name.lower() for name in _MAIL_FIELD.findall(head)}
    return len(usual) + 2 * len(_MIME_FIELD.findall(head)) >= 3


def _is_sql(text: str) -> bool:
    """Whether it opens with statements, among which some build or fill a database."""
    if _SQL_BANNER.match(text):
        return True
    code = _SQL_COMMENT.sub("", text).strip()
    if not _SQL_VERB.match(code) or not _SQL_CHANGE.search(code):
        return False
    first, *rest = (statement.strip() for statement in _SQL_END.split(code))
    if not rest:  # one statement with no end in sight, or several with no semicolons
        lines = first.split("\n")[:2]
        has_many_rows = _SQL_CHANGE.match(first) and re.search(r"\)\s*,\s*\(", first)
        return bool(has_many_rows or (len(lines) == 2 and all(map(_SQL_CHANGE.match, lines))))
    is_sql_next = not rest[0] or _SQL_VERB.match(rest[0]) or first.lower().endswith("stdin")
    is_one_statement = "\n" not in first or _SQL_CHANGE.match(first) or _SQL_CHANGE.search(rest[0])
    return bool(is_sql_next and is_one_statement)
