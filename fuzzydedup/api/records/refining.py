"""What one search does with its matches: filter, count, group and order them by their cells."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from fuzzydedup.api.records.select import is_list_column
from fuzzydedup.index.pages import Array
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.search.refine.dates import Dates
from fuzzydedup.search.refine.refinement import Cells, Refinement, Sort, in_turn
from fuzzydedup.search.segments.index import Index, Matches
from fuzzydedup.search.segments.variants import Variants
from fuzzydedup.store.snapshot import Snapshot


class Tables(NamedTuple):
    """What is known of one state of a collection."""

    rows: Index
    cells: Cells
    variants: Variants | None
    lists: dict[int, bool]
    """For the columns that have been asked about, whether they hold lists."""


class Refiner:
    """``by_product`` makes one group of a product and its variants.

    ``kept`` is always an array of places among some matches.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        shelf: Shelf,
        tables: Tables,
        refinement: Refinement,
        excluded: list[Array],
        *,
        by_product: bool,
    ) -> None:
        self._snapshot, self._shelf, self._asked = snapshot, shelf, refinement
        self._index, self._cells, self._variants, self._lists = tables
        self._excluded = excluded
        self._dates = {column: self._reader(column) for column in refinement.columns}
        self._is_grouped = refinement.group is not None or bool(self._variants and by_product)
        self.is_plain = not (self._is_grouped or self._dates or excluded)
        """Whether the best hits are just the matches with the lowest keys."""

    def narrow(self, matches: Matches, counts: dict[str, int]) -> Array:
        """The places of those that are not excluded and pass the filters, noting the counts."""
        slots, kept = matches.slots, np.arange(len(matches.slots))
        if self._excluded:
            kept = kept[~np.isin(slots, np.concatenate(self._excluded))]
            counts["without the excluded words"] = len(kept)
        if self._dates:
            self._cells.fetch(self._shelf, self._rows, slots[kept], self._dates)
        for condition in self._asked.filters:
            dates, is_list = self._dates[condition.column], self._is_list(condition.column)
            kept = kept[self._cells.passing(slots[kept], condition, dates, is_list=is_list)]
            counts[f"with {condition.text}"] = len(kept)
        return kept

    def facets(self, matches: Matches, kept: Array) -> dict[str, dict[str, int]]:
        names, found = self._snapshot.info.columns, {}
        for column in self._asked.facets:
            slots, is_list = matches.slots[kept], self._is_list(column)
            groups = self._groups(slots) if self._is_grouped else None
            found[names[column]] = self._cells.facet(slots, column, groups, is_list=is_list)
        return found

    def best(self, matches: Matches, kept: Array, limit: int) -> tuple[Array, int]:
        """The first so many in order, or all for 0; and how many there are. One of each group."""
        if not len(kept):
            return kept, 0
        slots, keys = matches.slots[kept], matches.keys[kept]
        if (boost := self._asked.boost) is not None:
            keys = in_turn(matches.tiers(kept), self._ranks(slots, Sort(boost, True)), keys)
        if self._asked.sorts:
            keys = in_turn(*(self._ranks(slots, sort) for sort in self._asked.sorts), keys)
        if not self._is_grouped:
            return kept[self._index.best(self._shelf, slots, keys, limit)], len(kept)
        order = self._index.best(self._shelf, slots, keys, 0)
        leaders = order[np.sort(np.unique(self._groups(slots)[order], return_index=True)[1])]
        return kept[leaders[: limit or None]], len(leaders)

    def beyond(self, related: Matches, others: Array, matches: Matches, kept: Array) -> Array:
        """Those of the ``others`` that are not in the group of a match that is shown."""
        if not self._is_grouped:
            return others
        groups = self._groups(np.concatenate([related.slots[others], matches.slots[kept]]))
        return others[~np.isin(groups[: len(others)], groups[len(others) :])]

    def inherited(self, numbers: Array) -> Iterator[tuple[int, dict[int, str]]]:
        """The place of each variant among some rows, and by column the cells that it inherits."""
        if self._variants:
            firsts = self._variants.products(numbers)
            places = np.flatnonzero(firsts != numbers)
            rows = self._snapshot.fetch(firsts[places].tolist()).cells
            for place, row in zip(places.tolist(), rows, strict=True):
                yield place, {c: row[c] for c in self._variants.columns if row[c]}

    def note(self) -> str | None:
        doubts = (dates.doubt for dates in self._dates.values() if dates.doubt)
        return " ".join(f"{doubt} It was read as the first." for doubt in doubts) or None

    def _groups(self, slots: Array) -> Array:
        if self._asked.group is not None:
            return self._cells.groups(slots, self._asked.group)
        assert self._variants
        return self._variants.products(self._index.numbers(self._shelf, slots))

    def _ranks(self, slots: Array, sort: Sort) -> Array:
        return self._cells.sort_ranks(slots, sort, self._dates[sort.column])

    def _is_list(self, column: int) -> bool:
        if column not in self._lists:
            self._lists[column] = is_list_column(self._snapshot, column)
        return self._lists[column]

    def _reader(self, column: int) -> Dates:
        votes = partial(self._cells.votes, self._shelf, self._rows, column)
        return Dates(self._snapshot.info.columns[column], votes)

    def _rows(self, numbers: list[int]) -> list[list[str]]:
        rows = self._snapshot.fetch(numbers).cells
        for place, cells in self.inherited(np.array(numbers, np.int64)):
            rows[place] = [cells.get(column, cell) for column, cell in enumerate(rows[place])]
        return rows
