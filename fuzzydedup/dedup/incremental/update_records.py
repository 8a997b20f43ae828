"""Adding rows to a cleaned table and taking rows from it, without cleaning the others again.

New records and values go at the end, so that what was saved of the old ones stays as it is. What
no row holds any longer is cut out, so nothing of a deleted row is kept.

Characters are most of such a table, and an update compares few of them. So they are held in the
narrowest type that fits, and ``comparable`` widens those of the records that are needed.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.kernels.digests import first_equal
from fuzzydedup.dedup.clean.records import Distinct, Hashes, Records, Rows, mix
from fuzzydedup.dedup.fields import Plan

NEW = -1
"""The earlier place of a row that had none."""

_SIEVE_BITS = 22


def update_records(old: Distinct, before: Rows, added: Records) -> Distinct:
    """The table whose row r was the old one's ``before[r]``, or else is the next of ``added``."""
    records, is_new = old.records, before == NEW
    of_row = old.of_row[before]
    if len(added):
        records, of_row[is_new] = _extended(records, trimmed(added.counted()))
    copies = np.bincount(of_row, minlength=len(records))
    if not copies.all():
        is_held = copies > 0
        counts = records.counts - _tally(records.codes[~is_held], len(records.counts))
        records = trimmed(replace(records.take(np.flatnonzero(is_held)), counts=counts))
        of_row, copies = _new_places(is_held)[of_row], copies[is_held]
    return Distinct(records, of_row, copies, None)


def trimmed(records: Records) -> Records:
    """The same records without the values that have a count of 0, and with narrow characters."""
    is_kept = records.counts > 0
    is_kept[0] = True
    lengths = np.diff(records.offsets)
    chars = records.chars[records.offsets[0] : records.offsets[-1]][np.repeat(is_kept, lengths)]
    return Records(
        _new_places(is_kept).take(records.codes),
        chars.astype(np.min_scalar_type(chars.max(initial=0)), copy=False),
        _offsets(lengths[is_kept]),
        records.hashes[is_kept],
        records.counts[is_kept],
        records.owners,
    )


def comparable(records: Records, rows: NDArray[np.integer] | None = None) -> Records:
    """Some of the records, or all, in the form that the kernels take."""
    if rows is None:
        return replace(records, chars=np.append(records.chars, np.uint32(0)))
    values, places = np.unique(np.append(0, records.codes[rows]), return_inverse=True)
    starts = records.offsets[values]
    lengths = records.offsets[values + 1] - starts
    offsets = _offsets(lengths)
    chars = records.chars[np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])]
    codes = places[1:].astype(np.int32).reshape(-1, records.codes.shape[1])
    part = replace(
        records.take(rows),
        codes=codes,
        chars=chars,
        offsets=offsets,
        hashes=records.hashes[values],
        counts=records.counts[values],
    )
    return comparable(part)


def keyable(records: Records, plan: Plan) -> Records:
    """All of the records, ready for their keys to be made. Whole values need no characters."""
    return comparable(records) if plan.by_words or plan.by_grams else records


def value_keys(hashes: Hashes, fields: NDArray[np.integer] | int) -> Hashes:
    """A hash of each value together with its field."""
    return mix(hashes + np.asarray(fields, np.uint64))


def _extended(records: Records, added: Records) -> tuple[Records, Rows]:
    """The records with those of ``added`` that they lack, and the record of each added row."""
    known = _known_values(records, added)
    is_fresh = known == NEW
    fresh = trimmed(replace(added, codes=added.codes[:0], counts=is_fresh.astype(np.int32)))
    known[is_fresh] = len(records.hashes) + np.arange(len(fresh.hashes) - 1)
    codes, hashes = known[added.codes], np.concatenate([records.hashes, fresh.hashes[1:]])

    alike = _made_of(records, known[~is_fresh])
    both = replace(records, codes=np.concatenate([records.codes[alike], codes]), hashes=hashes)
    firsts = first_equal(both.digests)[len(alike) :]
    is_first = firsts == np.arange(len(alike), len(both))
    places = np.concatenate([alike, len(records) + _new_places(is_first)]).astype(np.int32)

    counts = _tally(codes[is_first], len(hashes))
    counts[: len(records.counts)] += records.counts
    extended = Records(
        np.concatenate([records.codes, codes[is_first]]),
        np.concatenate([records.chars, fresh.chars]),
        np.concatenate([records.offsets, fresh.offsets[2:] + records.offsets[-1]]),
        hashes,
        counts,
        records.owners,
    )
    return extended, places[firsts]


def _known_values(records: Records, added: Records) -> Rows:
    """For each value of ``added``, the code of that value in the same field of ``records``."""
    sieve = np.zeros(1 << _SIEVE_BITS, np.bool_)
    sieve[added.hashes >> np.uint64(64 - _SIEVE_BITS)] = True
    is_wanted = sieve.take((records.hashes >> np.uint64(64 - _SIEVE_BITS)).view(np.int64))
    wanted = np.flatnonzero(is_wanted & (records.counts > 0)).astype(np.int32)
    keys = [
        value_keys(records.hashes[wanted], _owners(records)[wanted]),
        value_keys(added.hashes, _owners(added)),
    ]
    firsts = first_equal(np.concatenate(keys))[len(wanted) :]
    known: Rows = np.append(wanted, np.int32(NEW))[np.minimum(firsts, len(wanted))]
    known[0] = 0
    return known


def _owners(records: Records) -> NDArray[np.uint8]:
    """The field that each value belongs to."""
    owners = np.zeros(len(records.hashes), np.uint8)
    owners[records.codes] = records.owners
    return owners


def _made_of(records: Records, values: Rows) -> NDArray[np.intp]:
    """The records that hold none but these values."""
    is_allowed = np.zeros(len(records.hashes), np.bool_)
    is_allowed[values] = True
    rows = np.arange(len(records))
    for codes in records.codes.T:
        rows = rows[is_allowed[codes[rows]]]
    return rows


def _tally(codes: Rows, values: int) -> Rows:
    counts = np.zeros(values, np.int32)
    np.add.at(counts, codes.reshape(-1), np.int32(1))
    return counts


def _offsets(lengths: NDArray[np.int64]) -> NDArray[np.int64]:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def _new_places(is_kept: NDArray[np.bool_]) -> Rows:
    return np.cumsum(is_kept, dtype=np.int32) - np.int32(1)
