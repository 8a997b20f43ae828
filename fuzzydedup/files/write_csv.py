"""Writing CSV in which no cell runs as a formula when a spreadsheet opens it."""

import re
from collections.abc import Iterable, Sequence
from typing import TextIO

from fuzzydedup.files.kernels.lines import join_lines
from fuzzydedup.files.table import Cell

_FORMULA_SIGNS = "=+-@＝＋－＠"
_SUSPECT_STARTS = "=+-@ \t"  # of cells in ASCII
# A signed number or amount, a phone number, or dashes: with no name in it, it can call nothing.
_HARMLESS = re.compile(r"[+-][\d\s.,()/%$€£-]*(?:(?<=\d)[eE][+-]?\d+|(?<=[\d ])(?:x|ext\.? ?)\d+)?")


def guard(cell: str) -> str:
    """Put an apostrophe, a spreadsheet's mark for text, before what would be a formula."""
    text = cell.lstrip()
    is_formula = text and text[0] in _FORMULA_SIGNS and not _HARMLESS.fullmatch(text)
    return f"'{cell}" if is_formula else cell


def write_rows(
    stream: TextIO, rows: Iterable[Sequence[Cell]], *, delimiter: str = ",", raw: bool = False
) -> None:
    """Write a batch of rows, each ended by a line feed."""
    needs_quotes = re.compile(f'["\r\n{delimiter}]').search

    def written(cell: str) -> str:
        cell = cell if raw else guard(cell)
        return '"{}"'.format(cell.replace('"', '""')) if needs_quotes(cell) else cell

    stream.write(join_lines(rows, delimiter, _SUSPECT_STARTS, written))
