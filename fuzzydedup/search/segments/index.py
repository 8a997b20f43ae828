"""One state of a collection's index: its segments, with their rows numbered end to end as slots."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from fuzzydedup.index.pages import Array
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.search.kernels.ranks import few_lowest
from fuzzydedup.search.segments.manifest import Entry
from fuzzydedup.search.segments.segment import Segment

Spans = dict[int, list[tuple[int, int]]]
"""Stretches of the original cells, by field."""

_ROW_BITS = 20
_FEW = 32
_ALL = slice(None)


class Matches(Protocol):
    """What a mode found. Match ``i`` is the row in ``slots[i]``; lower ``keys`` are better."""

    slots: Array
    keys: Array

    def grades(self, matches: Array) -> tuple[list[float], list[int]]:
        """The scores and the edits of some matches."""

    def spans(self, match: int, cells: list[str]) -> Spans:
        """What matched in a row, given its searchable cells."""

    def reasons(self, match: int, fields: list[str]) -> list[str]:
        """Why a match ranks where it does."""

    def reading(self, matches: Array) -> tuple[str | None, list[str]]:
        """How the best of some matches read the query: its correction, and the words dropped."""

    def tiers(self, matches: Array) -> Array:
        """A number for each of some matches that is the same for those of like relevance."""

    def related(self, sought: int) -> "Matches | None":
        """The other records that have some of the query, if the mode knows such: at least the
        best so many, or all for 0.
        """

    def funnel(self) -> dict[str, int]:
        """How many candidates each stage left."""


class Index:
    """Safe to share between threads. It keeps every page that it has read."""

    def __init__(self, shelf: Shelf, entries: list[Entry], earlier: "Index | None" = None) -> None:
        known = {segment.entry.name: segment for segment in earlier.segments} if earlier else {}
        self.segments: list[Segment] = [
            _open(shelf, entry, known.get(entry.name)) for entry in entries
        ]
        self.size = sum(entry.rows - entry.removed for entry in entries)
        self.bases = [0]
        for entry in entries:
            self.bases.append(self.bases[-1] + entry.rows)

    def count(self, shelf: Shelf, term: str) -> int:
        """How often a term occurs."""
        return sum(s.vocabulary(shelf).count(term) for s in self.segments)

    def live_slots(self) -> Array:
        return np.flatnonzero(np.concatenate([[], *(s.alive for s in self.segments)]))

    def split(self, slots: Array) -> Iterator[tuple[Segment, Array | slice, Array]]:
        """For each segment: where its slots are among these, and their rows in it."""
        if len(self.segments) == 1:
            yield self.segments[0], _ALL, slots
            return
        for segment, base in zip(self.segments, self.bases, strict=False):
            places = ((slots >= base) & (slots < base + segment.entry.rows)).nonzero()[0]
            if len(places):
                yield segment, places, slots[places] - base

    def numbers(self, shelf: Shelf, slots: Array) -> Array:
        """The rows' numbers in the store."""
        numbers = np.empty(len(slots), np.int64)
        for segment, places, rows in self.split(slots):
            numbers[places] = segment.arrays["numbers"].take(shelf, rows)
        return numbers

    def best(self, shelf: Shelf, slots: Array, keys: Array, limit: int) -> Array:
        """The places of the lowest keys, in order; of equal ones, the lowest id first."""
        limit = limit or len(slots)
        if len(self.segments) == 1:
            return _lowest(keys, slots, limit)
        ranked: list[tuple[int, int, str, int]] = []
        for segment, places, rows in self.split(slots):
            top = _lowest(keys[places], rows, limit)
            ids, chosen = segment.ids.take(shelf, rows[top]), np.asarray(places)[top]
            ranked += zip(keys[chosen].tolist(), map(len, ids), ids, chosen.tolist(), strict=True)
        return np.array([place for *_, place in sorted(ranked)[:limit]], np.int64)


def _open(shelf: Shelf, entry: Entry, earlier: Segment | None) -> Segment:
    return earlier if earlier and earlier.entry == entry else Segment(shelf, entry, earlier)


def _lowest(keys: Array, rows: Array, limit: int) -> Array:
    """A segment's rows are in the order of their ids."""
    if limit <= _FEW:
        return few_lowest(keys, rows, limit)
    unique: Array = keys << _ROW_BITS | rows
    if len(unique) <= limit:
        return unique.argsort()
    top = unique.argpartition(limit)[:limit]
    return top.take(unique[top].argsort())


def joined(arrays: list[Array]) -> Array:
    """One segment's array after another's."""
    if len(arrays) == 1:
        return arrays[0]
    return np.concatenate(arrays) if arrays else np.empty(0, np.int64)
