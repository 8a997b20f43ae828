"""Reading one segment of the index. ``build.py`` lists its arrays.

Two more blobs record removals: the rows, and how many occurrences of which terms went with them.
So a term's count is that of the live rows, and a term of removed rows alone is never suggested.
"""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from fuzzydedup.index.kernels.grams import GramIndex
from fuzzydedup.index.pages import Array, Paged, damaged, open_arrays, read_blob
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.index.strings import PARTS, StringSet, Texts
from fuzzydedup.search.kernels.lookup import Vocabulary
from fuzzydedup.search.segments.build import Rows
from fuzzydedup.search.segments.manifest import Entry

_REMOVED_ROWS = "removed/rows"
_REMOVED_TERMS = "removed/terms"


class Segment:
    """Its arrays are read as they are needed, through the shelf of whichever caller needs them."""

    def __init__(self, shelf: Shelf, entry: Entry, earlier: "Segment | None" = None) -> None:
        """``earlier`` is the same segment in an earlier state, whose pages need no second read."""
        self.entry = entry
        self.arrays: dict[str, Paged] = (
            earlier.arrays if earlier else open_arrays(shelf, entry.prefix)
        )
        self.ids = Texts(self.arrays, "ids/")
        self.terms = Texts(self.arrays, "terms/")
        self.alive = np.ones(entry.rows, np.uint8)
        self.alive[self._removed(shelf, _REMOVED_ROWS)] = 0
        self._vocabulary: Vocabulary | None = None
        self._values: dict[int, StringSet] = {}
        self._title_counts = b"", np.zeros(0, np.int64)

    def vocabulary(self, shelf: Shelf) -> Vocabulary:
        if self._vocabulary is None:
            index = GramIndex(*(self.arrays["terms/" + part].whole(shelf) for part in PARTS))
            starts = self.arrays["starts"].whole(shelf)
            counts = np.diff(starts)
            terms, gone = self._removed(shelf, _REMOVED_TERMS).reshape(-1, 2).T
            counts[terms] -= gone
            self._vocabulary = Vocabulary(index, self.arrays["sounds"].whole(shelf), starts, counts)
        return self._vocabulary

    def title_counts(self, is_title: bytes) -> Array:
        """Where ``count_words`` keeps what it has counted, while the same fields are titles."""
        kept = self._title_counts
        if kept[0] != is_title:
            kept = self._title_counts = (
                is_title,
                np.zeros(len(self.arrays["starts"].data), np.int64),
            )
        return kept[1]

    def values(self, shelf: Shelf, field: int) -> StringSet:
        """A field's distinct values."""
        if field not in self._values:
            self._values[field] = StringSet(shelf, self.arrays, f"{field}/")
        return self._values[field]

    def rows_holding(self, shelf: Shelf, field: int, values: Array) -> tuple[Array, Array]:
        """The live rows with any of some values, and the position in ``values`` of each one's."""
        starts, holders = self.arrays[f"{field}/starts"], self.arrays[f"{field}/rows"]
        firsts = starts.take(shelf, values).astype(np.int64)
        sizes = starts.take(shelf, values + 1) - firsts
        which = np.arange(len(values)).repeat(sizes)
        if len(which) > len(values):
            firsts = (firsts + sizes - sizes.cumsum())[which] + np.arange(len(which))
        rows = holders.take(shelf, firsts)
        if not self.entry.removed:
            return rows, which
        live = self.alive[rows] > 0
        return rows[live], which[live]

    def read_rows(self, shelf: Shelf, into: Rows, *, removed_too: bool = False) -> None:
        """Add this segment's rows, from which it could be built again."""
        rows = np.arange(self.entry.rows) if removed_too else self.alive.nonzero()[0]
        cells = []
        for field in range(len(into.values)):
            sizes = np.diff(self.arrays[f"{field}/starts"].whole(shelf))
            values = self.values(shelf, field).take(shelf, np.arange(len(sizes)))
            codes = np.empty(self.entry.rows, np.int64)
            codes[self.arrays[f"{field}/rows"].whole(shelf)] = np.arange(len(sizes)).repeat(sizes)
            cells.append([values[code] for code in codes[rows].tolist()])
        numbers = self.arrays["numbers"].whole(shelf)[rows].tolist()
        into.extend(numbers, self.ids.take(shelf, rows), cells)

    def save_removal(self, shelf: Shelf, numbers: list[int], terms: Counter[str]) -> None:
        """Mark rows, by their numbers in the store, as removed with the terms that they held."""
        rows = np.flatnonzero(np.isin(self.arrays["numbers"].whole(shelf), numbers))
        gone = self.numbered(shelf, terms)
        if len(rows) != len(numbers) or -1 in gone:
            raise damaged(self.entry.prefix)
        self._save(shelf, _REMOVED_TERMS, sorted((gone + self.removed_terms(shelf)).items()))
        self.alive[rows] = 0
        self._save(shelf, _REMOVED_ROWS, np.flatnonzero(self.alive == 0))
        self.entry.removed += len(rows)

    def numbered(self, shelf: Shelf, terms: Counter[str]) -> Counter[int]:
        """The same counts by term number; -1 for a term that the segment lacks."""
        find = self.vocabulary(shelf).find
        return Counter({find(term): count for term, count in terms.items()})

    def removed_terms(self, shelf: Shelf) -> Counter[int]:
        return Counter(dict(self._removed(shelf, _REMOVED_TERMS).reshape(-1, 2).tolist()))

    def _removed(self, shelf: Shelf, key: str) -> Array:
        data = read_blob(shelf, self.entry.prefix + key) if self.entry.removed else b""
        return np.frombuffer(data, "<u4")

    def _save(self, shelf: Shelf, key: str, numbers: Iterable[object]) -> None:
        shelf.put(self.entry.prefix + key, np.array(numbers, "<u4").tobytes())
