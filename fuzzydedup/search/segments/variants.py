"""Shop exports in which only a product's first row has its title, and its variants follow it.

The rows of a product share a *handle*. An untitled row *inherits* the columns that no such row
fills, such as the title and the vendor. They are indexed as two more fields, the title and the
rest, which only words mode reads.
"""

import json
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fuzzydedup.index.pages import Array
from fuzzydedup.index.shelf import Shelf

INHERITED_FIELDS = 2

_KEY = "search/variants"
_LONGEST_INHERITED = 300  # characters; a description would multiply the index by the variants
_LEAST_EXPLAINED = 0.9  # of the untitled rows, those that must follow a titled one with its handle

Batches = Iterable[tuple[list[int], list[str], list[list[str]]]]


def handle_column(title: int, rows: Sequence[Sequence[str]]) -> int | None:
    """The column that ties untitled rows to the titled ones, each of which has its own value."""
    titled = [row for row in rows if row[title].strip()]
    untitled = len(rows) - len(titled)
    for column in range(len(rows[0]) if titled and untitled else 0):
        handles = {row[column] for row in titled if row[column].strip()}
        followers = sum(
            not row[title].strip() and row[column] == before[column] and row[column] in handles
            for before, row in pairwise(rows)
        )
        if len(handles) == len(titled) > 1 and followers >= _LEAST_EXPLAINED * untitled:
            return column
    return None


class Variants(NamedTuple):
    """What a search needs to know of them."""

    columns: list[int]
    """Those that are inherited."""
    numbers: Array
    """The variants' row numbers, in order."""
    firsts: Array
    """For each, the number of its product's first row."""

    @classmethod
    def load(cls, shelf: Shelf) -> "Variants | None":
        if not (data := shelf.get(_KEY)):
            return None
        columns, numbers, firsts = json.loads(data)
        return cls(columns, np.array(numbers, np.int64), np.array(firsts, np.int64))

    def products(self, numbers: Array) -> Array:
        """The number of each row's first row, which may be its own."""
        if not len(self.numbers):
            return numbers
        places = self.numbers.searchsorted(numbers).clip(max=len(self.numbers) - 1)
        return np.where(self.numbers[places] == numbers, self.firsts[places], numbers)


class Products:
    """Reads all of a collection, so that each row can then be given what it inherits."""

    def __init__(self, batches: Batches, *, handle: int, title: int, fields: list[int]) -> None:
        self._handle, self._title = handle, title
        self._firsts: dict[str, tuple[str, int, list[str]]] = {}
        untitled, own = [], set[int]()
        for batch in batches:
            for number, id, row in zip(*batch, strict=True):
                if not row[title].strip():
                    untitled.append((number, row[handle]))
                    own.update(column for column, cell in enumerate(row) if cell.strip())
                elif row[handle].strip():
                    first = id, number, [cell * (len(cell) <= _LONGEST_INHERITED) for cell in row]
                    self._firsts[row[handle]] = min(first, self._firsts.get(row[handle], first))
        width = max((len(row) for _, _, row in self._firsts.values()), default=0)
        self._columns = [column for column in range(width) if column not in own]
        self._rest = [column for column in fields if column not in own and column != title]
        self._pairs = [(n, self._firsts[key][1]) for n, key in untitled if key in self._firsts]

    def inherited(self, row: Sequence[str]) -> tuple[str, str]:
        if row[self._title].strip() or row[self._handle] not in self._firsts:
            return "", ""
        first = self._firsts[row[self._handle]][2]
        return first[self._title], " ".join(first[column] for column in self._rest)

    def save(self, shelf: Shelf) -> None:
        numbers, firsts = ([pair[end] for pair in self._pairs] for end in (0, 1))
        shelf.put(_KEY, json.dumps([self._columns, numbers, firsts]).encode())
