"""Reading a file of cards. Version 2.1 becomes 3.0, and every encoding becomes plain text.

Lines are unfolded as bytes, since writers fold inside characters and a property may have a
character set of its own. Until then a byte is held as the character of the same number.
"""

import binascii
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from fuzzydedup.files import limits
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.text.encoding import detect, evident_encoding
from fuzzydedup.files.table import Contents, Row, batched
from fuzzydedup.files.values import BadRecordError, check_row
from fuzzydedup.files.vcard.card import Card, Property, escape, version_of
from fuzzydedup.files.vcard.columns import COLUMNS, cells_of
from fuzzydedup.files.vcard.versions import from_2_1, with_android_labels

_OPENING = re.compile(r"(?i)[\ufeff\s]*BEGIN:VCARD[ \t]*[\r\n]\s*[\w.-]+(;.*)?:")
_BARE_PARAMETERS = {  # any other is a TYPE
    **dict.fromkeys(("quoted-printable", "base64", "8bit", "7bit"), "ENCODING"),
    **dict.fromkeys(("inline", "url", "content-id", "cid"), "VALUE"),
}
_QUOTED = re.compile(r"(?i)[^:]*;(encoding=)?quoted-printable")
_BASE64 = re.compile(r"(?i)[^:]*;(encoding=)?(base64|b)[;:]")
_WITH_PARTS = ("N", "ADR", "ORG", "X-ANDROID-CUSTOM")
_WITH_TEXT = ("FN", "NOTE", "TITLE", "ROLE", "LABEL", "MAILER")
_WITH_ITEMS = ("NICKNAME", "CATEGORIES")
_SEMICOLON = re.compile(r"(?<!\\);")
_MARK = "\xef\xbb\xbf"


def is_vcard(file: Path) -> bool:
    with file.open("rb") as stream:
        start = stream.read(4096)
    return bool(_OPENING.match(start.decode(evident_encoding(start) or "utf-8", "replace")))


def read_cards(file: Path, reading: Reading) -> Contents:
    with file.open("rb") as stream:
        evident = evident_encoding(stream.read(4096)) or ""
    wide = evident if evident.startswith(("utf-16", "utf-32")) else None
    decoder = _Decoder(file, reading, is_wide=bool(wide))
    reading.total = file.stat().st_size

    def lines() -> Iterator[str]:
        with file.open(encoding=wide or "latin-1", errors="replace") as stream:
            while line := stream.readline(limits.MAX_ROW_CHARACTERS + 1):
                reading.done += len(line) * (2 if wide else 1)
                line = line.encode(errors="replace").decode("latin-1") if wide else line
                yield line.removesuffix("\n").removeprefix(_MARK)

    def rows() -> Iterator[Row]:
        for number, own, fault in _cards(_unfolded(lines())):
            try:
                if fault:
                    raise BadRecordError(fault, "Mend it, or export the contacts again")
                row = list(cells_of(decoder.card(own)).values())
                check_row(row)
            except BadRecordError as error:
                text = "\n".join(own).encode("latin-1").decode(errors="replace")
                reading.reject(number, text, *error.args)
            else:
                yield row

    return Contents(list(COLUMNS), lambda: batched(rows(), len(COLUMNS)))


def _unfolded(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Each whole line with the number of its first part."""
    start, parts, is_old = 0, list[str](), False
    for number, line in enumerate(lines, 1):
        is_base64 = bool(parts and _BASE64.match(parts[0]))
        if (
            parts
            and parts[-1].endswith("=")
            and _QUOTED.match(parts[0])
            and line.upper() != "END:VCARD"
        ):
            parts[-1:] = parts[-1][:-1], line
        elif parts and (line[:1] in (" ", "\t") or (is_base64 and line and ":" not in line)):
            parts.append(line.strip() if is_base64 else line[not is_old :])
        elif line.strip():
            if parts:
                yield start, "".join(parts)
            start, parts = number, [line]
            if line[:8].upper() in ("VERSION:", "BEGIN:VC"):
                is_old = line[8:].strip() == "2.1"
    if parts:
        yield start, "".join(parts)


def _cards(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, list[str], str]]:
    """Where each card starts, its lines, and what is wrong with it. An agent's card is a value."""
    start, depth, own = 0, 0, list[str]()
    for number, line in lines:
        word = line[:20].strip().upper()
        if word == "BEGIN:VCARD" and not (
            depth and own and re.fullmatch("(?i)AGENT[^:]*:", own[-1])
        ):
            if depth:
                yield start, own, "the card has no END:VCARD"
            start, depth, own = number, 1, []
        elif not depth:
            if word != "\x1a":
                yield number, [line], "the line is outside of any card"
        elif word == "BEGIN:VCARD" or depth > 1:
            depth += (word == "BEGIN:VCARD") - (word == "END:VCARD")
            own[-1] += escape(f"{line}\n")
        elif word == "END:VCARD":
            depth = 0
            yield start, own, ""
        else:
            own.append(line)
    if depth:
        yield start, own, "the card has no END:VCARD, so the file may be cut short"


class _Decoder:
    def __init__(self, file: Path, reading: Reading, *, is_wide: bool) -> None:
        self._file, self._reading, self._is_wide = file, reading, is_wide
        self._legacy = reading.options.encoding

    def card(self, lines: list[str]) -> Card:
        is_old = any(line.upper().strip() == "VERSION:2.1" for line in lines if len(line) < 20)
        card: Card = []
        for line in lines:
            if found := Property.parse(line):
                card.append(self._decoded(found, is_old=is_old))
            elif card:  # a line break that its writer left unescaped
                text = escape("\n" + self._text(line.encode("latin-1"), []))
                card[-1] = card[-1]._replace(value=card[-1].value + text)
            else:
                raise BadRecordError("a line of the card is no property", "Mend it")
        rest = with_android_labels([line for line in card if line.kind != "VERSION"])
        return [Property("VERSION", version_of(card)), *(from_2_1(rest) if is_old else rest)]

    def _decoded(self, line: Property, *, is_old: bool) -> Property:
        named = (
            p if "=" in p else f"{_BARE_PARAMETERS.get(p.lower(), 'TYPE')}={p}"
            for p in line.parameters
        )
        line = line._replace(parameters=tuple(named))
        data, encodings = line.value.encode("latin-1"), line.parameter("encoding")
        is_quoted = "quoted-printable" in encodings
        charsets = line.parameter("charset") if is_quoted or not self._is_wide else []
        # Beside bare semicolons, =3B is text. With none, the separators were encoded too.
        pieces = re.split(rb"(?<!\\);", data) if is_quoted and line.kind in _WITH_PARTS else [data]
        parts = [self._text(binascii.a2b_qp(p) if is_quoted else p, charsets) for p in pieces]
        if len(parts) > 1:
            parts = [_SEMICOLON.sub(r"\\;", part) for part in parts]
        value = ";".join(_escaped(line.kind, part) if is_old else part for part in parts)
        kept = [p for p in line.parameters if not p.upper().startswith(("CHARSET=", "ENCODING="))]
        kept = [self._text(parameter.encode("latin-1"), charsets) for parameter in kept]
        kept += ["ENCODING=b"] * bool({"base64", "b"} & set(encodings))
        return line._replace(value=re.sub(r"\r\n?|\n", r"\\n", value), parameters=tuple(kept))

    def _text(self, data: bytes, charsets: list[str]) -> str:
        for charset in (*charsets, *filter(None, [self._reading.options.encoding]), "utf-8"):
            try:
                return data.decode(charset)
            except (LookupError, ValueError):
                continue
        if not self._legacy:
            found = detect(self._file)
            self._legacy = found.name if found and found.name != "utf-8" else "cp1252"
            self._reading.note(
                f"text that is not UTF-8 was read as {self._legacy}; --encoding overrules"
            )
        try:
            return data.decode(self._legacy)
        except ValueError:
            raise BadRecordError(
                f"a value is not valid {self._legacy}", "Name the file's encoding with --encoding"
            ) from None


def _escaped(kind: str, value: str) -> str:
    """A value of version 2.1, where only a semicolon is ever escaped, with the escapes of 3.0."""
    if kind in _WITH_ITEMS:
        separator, parts = ",", value.split(",")
    elif kind in _WITH_PARTS or kind.startswith("X-"):
        separator, parts = ";", _SEMICOLON.split(value)
    elif kind in _WITH_TEXT:
        separator, parts = "", [value]
    else:
        return value
    return separator.join(escape(part.replace("\\;", ";")) for part in parts)
