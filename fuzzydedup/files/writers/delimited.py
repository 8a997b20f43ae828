"""Writing CSV in which no cell runs as a formula when a spreadsheet opens it.

A spreadsheet may split the file at another delimiter than ours: in much of Europe, at semicolons.
Quotes do not hold a cell together then, because they count only where that spreadsheet sees a cell
begin. So whatever follows another usual delimiter or a line break is guarded as a cell of its own:
``x;=1+1`` becomes ``x;'=1+1``.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TextIO

from fuzzydedup.files.kernels.lines import join_lines
from fuzzydedup.files.table import Cell

_FORMULA_SIGNS = "=+-@＝＋－＠"
_SUSPECT_STARTS = "=+-@ \t\v\f\x1c\x1d\x1e\x1f"  # of cells in ASCII
_DELIMITERS = ",;\t"  # at which spreadsheets split unasked

_SIGN = f"[{re.escape(_FORMULA_SIGNS)}]"
_BREAK = re.compile(f"[{_DELIMITERS}\r\n]")
# A spreadsheet may drop spaces, and take the doubled quotes of a cell for an empty quotation.
_SIGN_FIRST = re.compile(rf'[\s"]*+{_SIGN}')
_SIGN_AFTER_BREAK = re.compile(rf'{_BREAK.pattern}(?:[^\S\t\r\n]|")*+{_SIGN}')
# A number or amount, a phone number, or dashes: with no name in it, it can call nothing.
_NUMBER = re.compile(r"\s*+\+?[\d\s.()/%$€£-]*(?:(?<=\d)[eE][+-]?\d+|(?<=[\d ])(?:x|ext\.? ?)\d+)?")
# Nor can words with no bracket or operator among them, as in a note's list of points.
_BULLET = re.compile(r" *+- [\w .,'’?%/-]*")


def guard(cell: str, delimiter: str) -> str:
    """Put an apostrophe, a spreadsheet's mark for text, before all that would be a formula."""
    text = cell.lstrip()
    is_formula = text and text[0] in _FORMULA_SIGNS and not _is_numbers(text)
    if _SIGN_AFTER_BREAK.search(cell):
        for pieces in _pieces(delimiter):
            cell = pieces.sub(_guard_piece, cell)
    return f"'{cell}" if is_formula else cell


@cache
def _pieces(delimiter: str) -> list[re.Pattern[str]]:
    """For each other way to split a cell, what finds the pieces after its first."""
    others = [*_DELIMITERS.replace(delimiter, ""), "\r\n"]
    return [re.compile(f"(?<=[{other}])[^{other}\r\n]+") for other in others]


def _guard_piece(match: re.Match[str]) -> str:
    piece = match[0]
    is_formula = _SIGN_FIRST.match(piece) and not (_is_numbers(piece) or _BULLET.fullmatch(piece))
    return f"'{piece}" if is_formula else piece


def _is_numbers(text: str) -> bool:
    return all(map(_NUMBER.fullmatch, _BREAK.split(text)))


def write_rows(
    stream: TextIO, rows: Iterable[Sequence[Cell]], *, delimiter: str = ",", raw: bool = False
) -> None:
    """Write a batch of rows, each ended by a line feed."""
    needs_quotes = re.compile(f'["\r\n{delimiter}]').search

    def written(cell: str) -> str:
        # Split at its semicolon, a;-5 would run on into the next cell. A closing quote spoils that.
        is_quoted = needs_quotes(cell) or (not raw and _SIGN_AFTER_BREAK.search(cell))
        cell = cell if raw else guard(cell, delimiter)
        return '"{}"'.format(cell.replace('"', '""')) if is_quoted else cell

    stream.write(join_lines(rows, delimiter, _SUSPECT_STARTS, written))
