"""Text that is too long for a cell, such as a contact's photo.

The cell keeps its start and a pointer, and the rest goes in pieces to a row of a second sheet. The
pointer names that row by a number in its first cell, so either sheet may be sorted.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

SHEET = "Long cells"
MOST_UNITS = 32_767
"""Excel's limit. It counts in UTF-16, where an emoji is two units."""

_START = 1000
_PIECE = MOST_UNITS // 2
_POINTER = re.compile(rf'… \[continued as no\. (\d+) on the sheet "{SHEET}"\]\Z')


def is_too_long(text: str) -> bool:
    return len(text) > _PIECE and len(text.encode("utf-16-le", "surrogatepass")) > 2 * MOST_UNITS


def cut(text: str, number: int) -> tuple[str, list[str]]:
    """What stays in the cell, and the row for the second sheet."""
    pieces = [text[start : start + _PIECE] for start in range(_START, len(text), _PIECE)]
    pointer = f'… [continued as no. {number} on the sheet "{SHEET}"]'
    return text[:_START] + pointer, [str(number), *pieces]


def rests_in(rows: Iterable[Sequence[object]]) -> dict[str, str]:
    """The second sheet's texts by their numbers."""
    return {str(row[0]): "".join(map(str, row[1:])) for row in rows if row}


def rejoined(text: str, rests: Mapping[str, str]) -> str:
    found = _POINTER.search(text)
    return text[: found.start()] + rests[found[1]] if found and found[1] in rests else text
