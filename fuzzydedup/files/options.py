"""The options that overrule the reader's guesses."""

from dataclasses import dataclass
from os import PathLike

from fuzzydedup.errors import UsageError
from fuzzydedup.files.formats import READ_FORMATS
from fuzzydedup.names import unknown


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. Whatever is left as None is worked out from the file itself."""

    format: str | None = None
    """One of ``READ_FORMATS``, such as csv, lines, jsonl, xlsx or vcf (--input-format)."""
    encoding: str | None = None
    """The name of a text encoding, such as cp1252 (--encoding)."""
    delimiter: str | None = None
    """The character between cells, or "tab"; ", " also drops the spaces after it (--delimiter)."""
    header: int | None = None
    """The line that holds the column names, counted from 1; 0 if none does (--header)."""
    sheet: str | None = None
    """A workbook's sheet, by name or by number from 1 (--sheet)."""
    table: str | None = None
    """A database's table or view, or the key of a JSON object's list (--table)."""
    query: str | None = None
    """In place of a database's table, a SELECT statement (--query)."""
    rejects: str | PathLike[str] | None = None
    """A file that takes the rows that cannot be read, which are otherwise an error (--rejects)."""

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in READ_FORMATS:
            raise unknown("input format", self.format, READ_FORMATS)
        if self.query is not None and (self.table is not None or not self.query.strip()):
            raise UsageError("--query takes a SELECT statement, in place of --table.")
        if self.header is not None and (isinstance(self.header, bool) or self.header < 0):
            raise UsageError("--header takes the line of the column names, or 0 if there is none.")
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.delimiter in ("tab", "\\t"):
            object.__setattr__(self, "delimiter", "\t")
        elif self.delimiter is not None:
            _check_delimiter(self.delimiter)


def _check_encoding(name: str) -> None:
    try:
        "name".encode(name).decode(name, "replace")  # which only real text encodings can do
    except (LookupError, ValueError):
        raise UsageError(
            f'There is no text encoding "{name}". Usual ones are utf-8, utf-16, cp1252 (Western), '
            "cp1250 (Central European), cp1251 (Cyrillic), cp932 (Japanese) and gb18030 (Chinese)."
        ) from None


def _check_delimiter(delimiter: str) -> None:
    if delimiter[:1] in '"\r\n' or delimiter[1:] not in ("", " ") or delimiter == "  ":
        raise UsageError(
            f'--delimiter takes "tab" or one character other than a quote, not {delimiter!r}.'
        )
