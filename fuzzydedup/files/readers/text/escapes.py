"""Telling whether a file's backslashes are escapes, as in MySQL's "27\\" screen", or only text.

A backslash before a quote proves nothing, as "C:\\Temp\\" is sound CSV. So the file is parsed both
ways, and has escapes only if they mend its rows and break none.
"""

import csv
import re
from collections.abc import Iterator

from fuzzydedup.files.readers.header import find_header
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.text.dialect import Dialect, Escapes
from fuzzydedup.files.readers.text.text_file import TextFile
from fuzzydedup.files.table import used_width


def with_escapes(text: TextFile, lines: list[str], plain: Dialect, reading: Reading) -> Dialect:
    """The dialect with the escapes that the file has, if any. ``lines`` are its first."""
    if not text.may_hold_backslash() or plain.delimiter == "\\":
        return plain
    gap = re.escape(plain.delimiter)
    needless_quotes = re.compile(rf'(?<![^{gap}])"[^"{gap}\r\n]+"(?![^{gap}\r\n])')
    # A bare \N is MySQL's null only where text is quoted even if it need not be.
    null = re.compile(rf"\\N(?<![^{gap}\r\n]\\N)(?![^{gap}\r\n])")
    quotes_text = any(map(needless_quotes.search, lines))
    has_quote = has_null = False
    for block in text.blocks():
        has_null = has_null or bool(quotes_text and null.search(block))
        has_quote = has_quote or '\\"' in block
        if has_quote and (has_null or not quotes_text):
            break
    if not (has_quote or has_null):
        return plain
    # Where some backslash escapes nothing, as in C:\Temp, the writer has not doubled any.
    only_escapes = re.compile(rf"(?:[^\\]++|\\[\\\"'0\r\n{gap}]|\\N\b)*+")
    is_all = all(map(only_escapes.fullmatch, text.blocks()))
    escaped = plain._replace(escapes=Escapes.ALL if is_all else Escapes.QUOTES)
    if has_quote and not _fits(text, lines, escaped):
        return plain
    if not (has_null and is_all) and _fits(text, lines, plain):
        return plain
    doubled = ", \\\\ as one backslash" * is_all
    reading.note(f'backslashes are escapes, so \\" is read as a quote{doubled} and \\N as blank')
    return escaped


def _fits(text: TextFile, lines: list[str], dialect: Dialect) -> bool:
    """Whether every row with a backslash before a quote is sound, and no wider than the header."""
    if not (sample := list(dialect.rows(lines))):
        return False
    width, is_doubtful = len(sample[find_header(sample).position].cells), False

    def watched() -> Iterator[str]:
        nonlocal is_doubtful
        with text.open() as stream:
            for _, line in text.lines(stream):
                is_doubtful = is_doubtful or '\\"' in line
                yield line

    rest = watched()
    while True:
        try:
            for row in dialect.parse(rest):
                if is_doubtful and used_width(row) > width:
                    return False
                is_doubtful = False
        except csv.Error:
            if is_doubtful:
                return False
        else:
            return True
