"""Writing CSV in which no cell runs as a formula when a spreadsheet opens it."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import TextIO

from fuzzydedup.files.kernels.lines import plain_line
from fuzzydedup.files.table import Cell

_FORMULA_SIGNS = "=+-@＝＋－＠"
_SUSPECT_STARTS = _FORMULA_SIGNS + " \t\r\n"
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
    """Write a batch of rows, each ended by a line feed.

    Most rows need neither quotes nor guards, and just joining their cells is much faster.
    """
    # The csv module quotes only the line-end characters that it writes itself, so it is given both.
    lines = _Lines()
    write = csv.writer(lines, delimiter=delimiter, lineterminator="\r\n").writerow
    for row in rows:
        if line := plain_line(row, delimiter, _SUSPECT_STARTS):
            lines.append(line)
        else:
            write(row if raw else _guarded(row))
            lines[-1] = lines[-1][:-2]
    stream.write("\n".join([*lines, ""]))


def _guarded(row: Sequence[Cell]) -> list[Cell]:
    return [guard(c) if isinstance(c, str) and c[:1] in _SUSPECT_STARTS else c for c in row]
