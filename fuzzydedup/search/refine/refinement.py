"""Filter, sort and count matches by the cells of any column.

The index holds only the searchable text, so other cells are fetched from the records: those of
the matches alone, and once. They are kept as distinct values with a code for each row, so a
condition is tested once for each value and a warm search fetches nothing.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from threading import Lock
from typing import NamedTuple

import numpy as np

from fuzzydedup.errors import UsageError
from fuzzydedup.index.pages import Array, damaged
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.names import find_column, several
from fuzzydedup.search.refine.dates import Dates, Votes, count_votes
from fuzzydedup.search.refine.filters import Filter, parse_filter, sort_key
from fuzzydedup.search.refine.lists import items_of
from fuzzydedup.search.segments.index import Index
from fuzzydedup.search.segments.segment import Segment
from fuzzydedup.text.normalize import normalize

Fetch = Callable[[list[int]], list[list[str]]]
"""The cells of the records with some numbers in the store."""

_ROWS_FETCHED_AT_ONCE = 8192


class Sort(NamedTuple):
    column: int
    descending: bool


class Refinement(NamedTuple):
    """What is asked beyond matching, and every column that it needs."""

    filters: Sequence[Filter] = ()
    sorts: Sequence[Sort] = ()
    facets: Sequence[int] = ()
    group: int | None = None
    boost: int | None = None

    @property
    def columns(self) -> list[int]:
        named = [*(f.column for f in self.filters), *(s.column for s in self.sorts), *self.facets]
        return named + [column for column in (self.group, self.boost) if column is not None]

    @classmethod
    def parse(
        cls,
        columns: Sequence[str],
        *,
        filters: Iterable[str] | str = (),
        sort: Iterable[str] | str | None = None,
        facets: Iterable[str] | str = (),
        group: str | None = None,
        boost: str | None = None,
    ) -> "Refinement":
        if not (filters or sort or facets or group or boost):
            return cls()
        return cls(
            [parse_filter(text, columns) for text in several("filters", filters)],
            [_parse_sort(text, columns) for text in several("sort", sort)],
            [find_column(name, columns) for name in several("facets", facets)],
            _one_column("group", group, columns),
            _one_column("boost", boost, columns),
        )


def _one_column(option: str, name: str | None, columns: Sequence[str]) -> int | None:
    if name and not isinstance(name, str):
        raise UsageError(f"{option} must be the name of one column, not {name!r}.")
    return find_column(name, columns) if name else None


def _parse_sort(text: str, columns: Sequence[str]) -> Sort:
    """``price`` ascends; ``-price`` and ``price:desc`` descend."""
    name, _, direction = text.rpartition(":")
    if text not in columns and direction.lower() in ("asc", "desc") and name:
        return Sort(find_column(name, columns), direction.lower() == "desc")
    descending = text not in columns and text.startswith("-")
    return Sort(find_column(text[descending:], columns), descending)


class _Known:
    """The cells of one column that have been fetched for one segment."""

    def __init__(self, rows: int) -> None:
        self.codes = np.full(rows, -1, np.int32)
        self.values: list[str] = []
        self._code_of: dict[str, int] = {}

    def learn(self, rows: Array, cells: list[str]) -> None:
        for cell in cells:
            if cell not in self._code_of:
                self._code_of[cell] = len(self.values)
                self.values.append(cell)
        self.codes[rows] = list(map(self._code_of.__getitem__, cells))


class Cells:
    """The cells fetched so far. A segment's rows never change, so they stay true while it lives."""

    def __init__(self, index: Index, earlier: "Cells | None" = None) -> None:
        self._index = index
        self._votes: dict[int, Votes] = {}
        self._lock: Lock = earlier._lock if earlier else Lock()
        with self._lock:
            known = earlier._known if earlier else {}
            names = [segment.entry.name for segment in index.segments]
            self._known: dict[str, dict[int, _Known]] = {n: known.get(n, {}) for n in names}

    def fetch(self, shelf: Shelf, fetch: Fetch, slots: Array, columns: Iterable[int]) -> None:
        """Make some columns known for some rows."""
        with self._lock:
            for segment, _, rows in self._index.split(slots):
                known = {column: self._column(segment, column) for column in columns}
                unknown = np.any([cells.codes[rows] < 0 for cells in known.values()], axis=0)
                rows = np.sort(rows[unknown])
                for start in range(0, len(rows), _ROWS_FETCHED_AT_ONCE):
                    batch = rows[start : start + _ROWS_FETCHED_AT_ONCE]
                    records = fetch(segment.arrays["numbers"].take(shelf, batch).tolist())
                    if len(records) != len(batch):
                        raise damaged(segment.entry.prefix)
                    for column, cells in known.items():
                        cells.learn(batch, [record[column] for record in records])

    def votes(self, shelf: Shelf, fetch: Fetch, column: int) -> Votes:
        """How a column writes its dates. All rows count, so that the query has no say in it."""
        if column not in self._votes:
            slots = self._index.live_slots()
            self.fetch(shelf, fetch, slots, [column])
            self._votes[column] = count_votes(self._distinct(slots, column)[0])
        return self._votes[column]

    def passing(self, slots: Array, condition: Filter, dates: Dates, *, is_list: bool) -> Array:
        """Which of these rows meet a condition."""
        values, codes = self._distinct(slots, condition.column)
        verdicts = map(condition.accepts, values, repeat(dates), repeat(is_list))
        return np.fromiter(verdicts, bool, len(values))[codes]

    def sort_ranks(self, slots: Array, sort: Sort, dates: Dates) -> Array:
        """Each row's place by a column, blanks last."""
        values, codes = self._distinct(slots, sort.column)
        keys = [sort_key(value, dates) for value in values]
        ordered = sorted(set(keys), reverse=sort.descending)
        ordered.sort(key=lambda key: key[0])
        rank = {key: place for place, key in enumerate(ordered)}
        return np.array([rank[key] for key in keys], np.int64)[codes]

    def groups(self, slots: Array, column: int) -> Array:
        """A number for each row that those with one value share. A blank shares it with none."""
        values, codes = self._distinct(slots, column)
        numbers = {"": -1}
        found = [numbers.setdefault(normalize(value), len(numbers)) for value in values]
        groups = np.array(found, np.int64)[codes]
        return np.where(groups < 0, -1 - slots, groups)

    def facet(
        self, slots: Array, column: int, groups: Array | None, *, is_list: bool
    ) -> dict[str, int]:
        """How many of these rows, or their groups, have each value, commonest first."""
        values, codes = self._distinct(slots, column)
        items = [items_of(value) if is_list else [value] * bool(value.strip()) for value in values]
        counts: Counter[str] = Counter()
        if groups is None:
            for held, count in zip(items, np.bincount(codes).tolist(), strict=True):
                counts.update(dict.fromkeys(held, count))
        else:
            pairs = zip(codes.tolist(), groups.tolist(), strict=True)
            counts.update(item for item, _ in {(i, g) for code, g in pairs for i in items[code]})
        return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))

    def _column(self, segment: Segment, column: int) -> _Known:
        columns = self._known[segment.entry.name]
        if column not in columns:
            columns[column] = _Known(segment.entry.rows)
        return columns[column]

    def _distinct(self, slots: Array, column: int) -> tuple[list[str], Array]:
        """Values, and each row's code. A value comes once for each segment that has it."""
        values: list[str] = []
        codes = np.empty(len(slots), np.int64)
        for segment, places, rows in self._index.split(slots):
            known = self._column(segment, column)
            used, inverse = np.unique(known.codes[rows], return_inverse=True)
            codes[places] = inverse + len(values)
            values += map(known.values.__getitem__, used.tolist())
        return values, codes


def in_turn(*keys: Array) -> Array:
    """One key that orders rows by the first of these, then by the second, and so on."""
    combined = _ranks(keys[0])
    for key in keys[1:]:
        combined = _ranks(combined * len(key) + _ranks(key))
    return combined


def _ranks(keys: Array) -> Array:
    return np.unique(keys, return_inverse=True)[1]
