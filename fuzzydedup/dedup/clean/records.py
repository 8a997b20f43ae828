"""Rows in the form that keys and comparisons work on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.kernels.cleaner import room_for
from fuzzydedup.dedup.clean.kernels.digests import count_codes, first_equal, row_digests
from fuzzydedup.dedup.clean.slots import draw, fill_slots
from fuzzydedup.dedup.clean.values import pack_clean
from fuzzydedup.dedup.fields import Field, slot_owners
from fuzzydedup.dedup.levels import bands_of
from fuzzydedup.names import find_column
from fuzzydedup.text.column import Column
from fuzzydedup.threads import each, in_batches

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
    drawn = list(each(lambda f: draw(fields[f], sources[f]), range(len(fields)), threads))
    texts = [values.texts for values in drawn]
    # Each field has a stretch of every array. One unused value takes up the room that it leaves.
    char_starts = np.cumsum([0, *(room_for(t.data, t.offsets) + 1 for t in texts)])
    value_starts = np.cumsum([1, *(len(values) + 1 for values in texts)])
    chars = np.zeros(char_starts[-1], np.uint32)
    offsets = np.zeros(value_starts[-1] + 1, np.int64)
    offsets[-1] = len(chars)
    hashes = np.zeros(value_starts[-1], np.uint64)

    def encode(f: int) -> list[Rows]:
        cleaned = pack_clean(fields[f], texts[f], chars[char_starts[f] : char_starts[f + 1]])
        offsets[value_starts[f] : value_starts[f + 1]] = cleaned.offsets + char_starts[f]
        hashes[value_starts[f] : value_starts[f + 1] - 1] = cleaned.hashes
        recoded = first_equal(cleaned.hashes) + np.int32(value_starts[f])
        recoded[cleaned.hashes == 0] = 0
        return fill_slots(fields[f], [recoded.take(places) for places in drawn[f].places])

    slots = list(each(encode, range(len(fields)), threads))
    ordered = [own[0] for own in slots] + [slot for own in slots for slot in own[1:]]
    codes = np.empty((len(ordered[0]), len(ordered)), np.int32)
    in_batches(lambda b: np.stack([s[b] for s in ordered], 1, codes[b]), len(codes), threads)
    counts = np.ones(len(hashes), np.int32)
    return Records(codes, chars, offsets, hashes, counts, slot_owners(fields))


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
    distinct = records.take(kept).counted()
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
