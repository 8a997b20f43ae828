"""The options that overrule the reader's guesses."""

from dataclasses import dataclass
from os import PathLike


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. Whatever is left as None is worked out from the file itself."""

    format: str | None = None
    """csv, tsv, lines, json, jsonl, xlsx, xls, ods, parquet or sqlite (--input-format)."""
    encoding: str | None = None
    """The name of a text encoding, such as cp1252 (--encoding)."""
    delimiter: str | None = None
    """The character between cells, or "tab" (--delimiter)."""
    header: int | None = None
    """The line that holds the column names, counted from 1; 0 if none does (--header)."""
    sheet: str | None = None
    """A workbook's sheet, by name or by number from 1 (--sheet)."""
    table: str | None = None
    """A SQLite file's table or view (--table)."""
    rejects: str | PathLike[str] | None = None
    """A file that takes the rows that cannot be read, which are otherwise an error (--rejects)."""
