"""A record's cells as one JSON array of strings.

Blank cells at the end are left out, so a collection gains a column without rewriting its records.
"""

import json
from collections.abc import Sequence

from fuzzydedup.store.faults import DamageError


def encode(cells: list[str]) -> str:
    """Equal cells give equal text, so records can be compared without decoding them."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    if end < len(cells):
        cells = cells[:end]
    text = '","'.join(cells)
    # Most rows need no escaping, and joining them is five times as fast as the JSON encoder.
    if text.count('"') == 2 * end - 2 and "\\" not in text and text.isprintable():
        return f'["{text}"]'
    return json.dumps(cells, ensure_ascii=False, separators=(",", ":"))


def decode(texts: Sequence[str], width: int) -> list[list[str]]:
    """The cells of many records, each ``width`` wide."""
    try:
        rows: list[list[str]] = json.loads(f"[{','.join(texts)}]")
        for cells in rows:
            if len(cells) < width:
                cells += [""] * (width - len(cells))
    except (ValueError, TypeError) as error:
        raise DamageError("a record cannot be read") from error
    return rows
