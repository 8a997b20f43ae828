"""Columns whose cells are lists, such as tags. A filter or a facet takes each item by itself."""

import json
import re
from collections.abc import Sequence

_SEPARATOR = re.compile(r"[;|]|,(?!\d)|(?<!\d),")
_LIST_NAME = re.compile(
    r"\b(tags?|labels|keywords|categories|collections|genres|colou?rs|sizes|materials)\b",
    re.IGNORECASE,
)
_MOST_WORDS = 3  # in an item, on average
_LEAST_MOVED = 0.25  # of the items that come later in a cell, those that come first in another


def items_of(cell: str) -> list[str]:
    """A JSON array's items, or the parts between commas, semicolons or bars. Each comes once."""
    parts = _array(cell)
    items = map(str.strip, _SEPARATOR.split(cell) if parts is None else parts)
    return list(dict.fromkeys(filter(None, items)))


def names_a_list(name: str) -> bool:
    return bool(_LIST_NAME.search(name.replace("_", " ")))


def holds_lists(name: str, cells: Sequence[str]) -> bool:
    """Whether its name says so, or its items change places, as a town and its state do not."""
    if names_a_list(name) or any(_array(cell) for cell in cells):
        return True
    lists = [items for cell in set(cells) if (items := items_of(cell))]
    firsts, later = {items[0] for items in lists}, [item for items in lists for item in items[1:]]
    if not later or sum(len(item.split()) for item in later) > _MOST_WORDS * len(later):
        return False
    return sum(item in firsts for item in later) >= _LEAST_MOVED * len(later)


def _array(cell: str) -> list[str] | None:
    if not (cell.startswith("[") and cell.endswith("]")):
        return None
    try:
        parsed = json.loads(cell, parse_int=str, parse_float=str)
    except (ValueError, RecursionError):  # as Python prints a list
        parsed = re.findall(r"'([^']*)'", cell) or None
    return parsed if parsed is None or all(isinstance(item, str) for item in parsed) else None
