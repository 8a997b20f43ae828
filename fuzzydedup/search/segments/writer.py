"""Keep the index in step with the records, at a cost in proportion to the change.

New rows become a new segment and removed rows are marked. A segment is merged with the next
unless it is much the bigger, so sizes fall off steeply and a search meets only a few. Segments have
a greatest size, which bounds the memory that building one takes.
"""

import os
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from fuzzydedup.index.pages import blobs_of
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.search.segments.build import Rows, build_segment, terms_of
from fuzzydedup.search.segments.manifest import MANIFEST_KEY, Entry, parse_manifest, save_manifest
from fuzzydedup.search.segments.segment import Segment
from fuzzydedup.search.segments.variants import INHERITED_FIELDS, Products
from fuzzydedup.text.normalize import normalize

SEGMENT_BYTES = 100_000_000
"""The greatest size of a segment, roughly as its rows take up memory."""

_BYTES_PER_ROW = 200  # with SEGMENT_BYTES, keeps a segment's rows within a posting's 20 bits
_BYTES_PER_CHARACTER = 2
_ROWS_BETWEEN_CHECKS = 128  # few, so that huge cells cannot overfill a segment by much
_MERGE_RATIO = 8  # higher means fewer segments to search, and more rewriting
_TINY_BYTES = 20_000  # rewriting this much costs less than keeping it apart
_MOST_REMOVED = 0.25  # past this share of removed rows a segment is rewritten


def index_is_current(shelf: Shelf) -> bool:
    """Whether there is an index in this release's format and text rules."""
    return parse_manifest(shelf.get(MANIFEST_KEY)) is not None


def _weight(rows: int, characters: int) -> int:
    return _BYTES_PER_ROW * rows + _BYTES_PER_CHARACTER * characters


class Layout(NamedTuple):
    """Which of a row's cells are indexed."""

    fields: list[int]
    products: Products | None = None

    @property
    def width(self) -> int:
        return len(self.fields) + INHERITED_FIELDS * bool(self.products)

    def values(self, rows: Sequence[Sequence[str]]) -> list[list[str]]:
        """The normalised cells of some rows, field by field."""
        columns = [list(map(itemgetter(field), rows)) for field in self.fields]
        if self.products:
            inherited = list(map(self.products.inherited, rows))
            columns += ([cells[field] for cells in inherited] for field in range(INHERITED_FIELDS))
        values = []
        for cells in columns:
            normal = {cell: normalize(cell) for cell in set(cells)}
            values.append(list(map(normal.__getitem__, cells)))
        return values


class IndexWriter:
    """One transaction's changes. Nothing that it writes is in use until ``finish``."""

    def __init__(self, shelf: Shelf, layout: Layout) -> None:
        self._shelf, self._layout = shelf, layout
        self._entries = parse_manifest(shelf.get(MANIFEST_KEY)) or []
        self._pending = self._no_rows()
        self._removed: dict[int, list[int]] = defaultdict(list)
        self._removed_terms: dict[int, Counter[str]] = defaultdict(Counter)

    def add(self, first_row: int, ids: list[str], rows: list[list[str]]) -> None:
        """Index rows that are numbered from ``first_row`` on, above any earlier number."""
        values = self._layout.values(rows)
        for start in range(0, len(ids), _ROWS_BETWEEN_CHECKS):
            if _weight(len(self._pending.ids), self._pending.characters) >= SEGMENT_BYTES:
                self._entries += self._write(self._pending)
                self._pending = self._no_rows()
            part = slice(start, start + _ROWS_BETWEEN_CHECKS)
            numbers = range(first_row, first_row + len(ids))[part]
            self._pending.extend(numbers, ids[part], [cells[part] for cells in values])

    def remove(self, row_numbers: list[int], ids: list[str], rows: list[list[str]]) -> None:
        """Forget rows that an earlier transaction added."""
        firsts = [entry.first for entry in self._entries]
        values = self._layout.values(rows)
        for number, *cells in zip(row_numbers, *values, strict=True):
            segment = bisect_right(firsts, number) - 1
            self._removed[segment].append(number)
            self._removed_terms[segment].update(terms_of(cells))

    def finish(self) -> None:
        for number, rows in self._removed.items():
            segment = Segment(self._shelf, self._entries[number])
            segment.save_removal(self._shelf, rows, self._removed_terms[number])
        *groups, last = self._groups()
        merged = [self._merge(last, self._pending)]
        self._pending = self._no_rows()
        merged[:0] = [self._merge(group, self._no_rows()) for group in groups]
        save_manifest(self._shelf, [entry for entries in merged for entry in entries])

    def _groups(self) -> list[list[Entry]]:
        """Runs of segments that should become one. The pending rows go with the last run."""
        runs = [
            ([e], _weight(e.rows, e.characters) * (e.rows - e.removed) // e.rows)
            for e in self._entries
        ]
        stack: list[tuple[list[Entry], int]] = []
        for run, weight in [*runs, ([], _weight(len(self._pending.ids), self._pending.characters))]:
            while stack and _should_merge(stack[-1][1], weight):
                before, more = stack.pop()
                run, weight = before + run, more + weight
            stack.append((run, weight))
        return [run for run, _ in stack]

    def _merge(self, entries: list[Entry], rows: Rows) -> list[Entry]:
        worn = any(entry.removed > _MOST_REMOVED * entry.rows for entry in entries)
        if len(entries) == 1 and not rows.ids and not worn:
            return entries
        for entry in entries:
            Segment(self._shelf, entry).read_rows(self._shelf, rows)
            self._shelf.drop(entry.prefix)
        return self._write(rows)

    def _write(self, rows: Rows) -> list[Entry]:
        if not rows.ids:
            return []
        # A name is never used twice, so a searcher may keep what it has read under that name.
        name = os.urandom(8).hex()
        entry = Entry(name, min(rows.numbers), max(rows.numbers), len(rows.ids), rows.characters)
        self._shelf.put_many(blobs_of(entry.prefix, build_segment(rows)))
        return [entry]

    def _no_rows(self) -> Rows:
        return Rows([[] for _ in range(self._layout.width)])


def _should_merge(earlier: int, later: int) -> bool:
    return earlier + later <= SEGMENT_BYTES and earlier <= max(_MERGE_RATIO * later, _TINY_BYTES)
