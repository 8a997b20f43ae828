"""Rows in the form that keys and comparisons work on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.kernels.digests import count_codes, first_equal, row_digests
from fuzzydedup.dedup.clean.slots import draw
from fuzzydedup.dedup.clean.stretches import Room, Stretch, encode
from fuzzydedup.dedup.fields import Field, slot_owners
from fuzzydedup.dedup.levels import bands_of
from fuzzydedup.names import find_column
from fuzzydedup.text.column import Column
from fuzzydedup.threads import in_batches, streamed

Rows = NDArray[np.int32]
Hashes = NDArray[np.uint64]


@dataclass(frozen=True)
class Records:
    """Row r holds in slot s the value ``codes[r, s]``. Value 0 is the blank of every field.

    Value v is ``chars[offsets[v]:offsets[v + 1]]``, and its hash is the same in every run.
    """

    codes: NDArray[np.int32]
    chars: NDArray[np.uint32]
    offsets: NDArray[np.int64]
    hashes: Hashes
    counts: NDArray[np.integer]
    """How many distinct rows of the whole table hold each value in its field."""
    owners: tuple[int, ...]
    """The field of each slot. A field's values fill its slots from the first."""
    closest: NDArray[np.float32] | None = None
    """For the whole-row view: how close each row's two best candidates are, in the whole table."""

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def bands(self) -> NDArray[np.uint8]:
        return bands_of(self.counts)

    @cached_property
    def digests(self) -> Hashes:
        """A hash of each row's cleaned values. Ties are broken on it, never on row order."""
        return row_digests(self.codes.reshape(-1), self.codes.shape[1], self.hashes)

    def slots_of(self, field: int) -> list[int]:
        return [slot for slot, owner in enumerate(self.owners) if owner == field]

    def take(self, rows: NDArray[np.integer]) -> "Records":
        """Some of the rows, with the counts of the whole table."""
        closest = None if self.closest is None else self.closest.take(rows, axis=0)
        return replace(self, codes=self.codes.take(rows, axis=0), closest=closest)

    def counted(self) -> "Records":
        """The same rows, taken as the whole table."""
        return replace(self, counts=count_codes(self.codes.reshape(-1), len(self.hashes)))


class Distinct(NamedTuple):
    """A table without its repeated rows, in an order that depends only on what they hold."""

    records: Records
    of_row: Rows
    """Which record each row of the table became."""
    copies: NDArray[np.intp]
    sides: Rows | None
    """When two tables are linked, which of them each record is from."""


def mix(hashes: Hashes) -> Hashes:
    """Scramble hashes, so that their sums are hashes too."""
    hashes = (hashes ^ (hashes >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return hashes ^ (hashes >> np.uint64(32))


def lowest(digests: Hashes, most: int) -> NDArray[np.intp]:
    """The rows of lowest digest, in its order: a uniform sample that row order cannot change."""
    rows = np.argpartition(digests, most)[:most] if len(digests) > most else np.arange(len(digests))
    return rows[np.argsort(digests[rows])]


def prepare(columns: Sequence[Column], fields: Sequence[Field], *, threads: int = 1) -> Records:
    """Clean a table's rows. Every count is 1 until ``collapse`` or the caller sets them."""
    names = [column.name for column in columns]
    sources = [[columns[find_column(name, names)] for name in f.columns] for f in fields]
    room = Room(column for own in sources for column in own)

    def drawn() -> Iterator[Stretch]:
        """This thread does the Python of one field while the others clean those before it."""
        for field, own in zip(fields, sources, strict=True):
            yield room.stretch_for(field, draw(field, own))

    parts = list(streamed(encode, drawn(), threads if threads > 1 else 0))
    slots, offsets, hashes = zip(*parts, strict=True)
    ordered = [own[0] for own in slots] + [slot for own in slots for slot in own[1:]]
    codes = np.empty((len(ordered[0]), len(ordered)), np.int32)
    in_batches(lambda b: np.stack([s[b] for s in ordered], 1, codes[b]), len(codes), threads)
    chars, counts = room.chars(), np.ones(room.values, np.int32)
    ends = np.concatenate([[0], *offsets, [len(chars)]])
    all_hashes = np.concatenate([np.zeros(1, np.uint64), *hashes])
    return Records(codes, chars, ends, all_hashes, counts, slot_owners(fields))


def collapse(records: Records, sides: Rows | None = None, threads: int = 1) -> Distinct:
    """Keep one of each set of rows that are equal once cleaned, and count the values."""
    own = np.concatenate(
        in_batches(
            lambda rows: replace(records, codes=records.codes[rows]).digests, len(records), threads
        )
    )
    digests = own if sides is None else own + sides.astype(np.uint64)
    firsts = first_equal(digests)
    kept = np.flatnonzero(firsts == np.arange(len(firsts), dtype=np.int32))
    keys = in_batches(lambda b: sort_keys(records, kept[b], digests[kept[b]]), len(kept), threads)
    kept = kept[content_order(np.concatenate(keys), digests[kept])]
    places = np.empty(len(firsts), np.int32)
    places[kept] = np.arange(len(kept))
    of_row = places[firsts]
    codes = np.empty((len(kept), records.codes.shape[1]), np.int32)
    in_batches(lambda b: np.copyto(codes[b], records.codes.take(kept[b], 0)), len(kept), threads)
    distinct = replace(records, codes=codes).counted()
    vars(distinct)["digests"] = own[kept]  # known already, so the cache is filled
    return Distinct(distinct, of_row, np.bincount(of_row), None if sides is None else sides[kept])


def sort_keys(records: Records, rows: NDArray[np.intp], digests: Hashes) -> Hashes:
    """These sort by the first two fields, so that rows side by side are likely to be alike."""
    keys = digests >> np.uint64(24)
    for place, codes in enumerate(records.codes.T[:2]):
        keys |= records.hashes[codes[rows]] >> np.uint64(52) << np.uint64(52 - 12 * place)
    return keys


def content_order(keys: Hashes, digests: Hashes) -> NDArray[np.intp]:
    """The order of rows by their sort keys, then by their digests."""
    order = np.argsort(keys)
    is_tied = np.diff(keys[order]) == 0
    tied = np.flatnonzero(np.append(is_tied, False) | np.append(False, is_tied))[: len(order)]
    order[tied] = order[tied][np.lexsort((order[tied], digests[order[tied]], keys[order[tied]]))]
    return order
