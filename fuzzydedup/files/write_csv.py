"""Writing CSV in which no cell runs as a formula when a spreadsheet opens it."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import TextIO

from fuzzydedup.files.table import Cell

_FORMULA_SIGNS = "=+-@＝＋－＠"
_SUSPECT_STARTS = frozenset(_FORMULA_SIGNS + " \t\r\n")
# A signed number or amount, a phone number, or dashes: with no name in it, it can call nothing.
_HARMLESS = re.compile(r"[+-][\d\s.,()/%$€£-]*(?:(?<=\d)[eE][+-]?\d+|(?<=[\d ])(?:x|ext\.? ?)\d+)?")


class _Lines(list[str]):
    write = list.append


def guard(cell: str) -> str:
    """Put an apostrophe, a spreadsheet's mark for text, before what would be a formula."""
    text = cell.lstrip()
    is_formula = text and text[0] in _FORMULA_SIGNS and not _HARMLESS.fullmatch(text)
    return f"'{cell}" if is_formula else cell


def write_rows(
    stream: TextIO, rows: Iterable[Sequence[Cell]], *, delimiter: str = ",", raw: bool = False
) -> None:
    """Write a batch of rows, each ended by a line feed."""
    if not raw:
        rows = (
            [guard(c) if isinstance(c, str) and c[:1] in _SUSPECT_STARTS else c for c in row]
            for row in rows
        )
    # The csv module quotes only the line-end characters that it writes itself, so it is given both.
    lines = _Lines()
    csv.writer(lines, delimiter=delimiter, lineterminator="\r\n").writerows(rows)
    stream.write("".join([f"{line[:-2]}\n" for line in lines]))
