"""Which pairs of rows are worth comparing: each row and the few with which it shares most keys.

The rows that hold one key are a block, and it weighs more the smaller it is. A crowded block is
dropped if its key is a word or q-gram, and otherwise cut into short runs of rows that sort side by
side, so the work is linear in the rows whatever they hold.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.candidates.kernels.grouping import group_rows
from fuzzydedup.dedup.candidates.kernels.neighbours import Neighbourhood
from fuzzydedup.dedup.candidates.keys import Keys, key_makers
from fuzzydedup.dedup.clean.records import Records, Rows
from fuzzydedup.dedup.fields import Plan
from fuzzydedup.dedup.levels import Cells
from fuzzydedup.progress import Progress, silent
from fuzzydedup.threads import each, in_batches

_RUN = 8  # rows in each piece of a crowded block
_SIEVE_BITS = 6  # so that at most one unwanted key in 64 passes
_MOST_SIEVE_BITS = 26


class Candidates(NamedTuple):
    """Pairs in order, each once, with ``left < right``."""

    left: Rows
    right: Rows
    crowded: int = 0
    """How many rows had no key of whole values but crowded ones."""
    cells: Cells | None = None
    """How the first few pairs compare, if that is known."""


class Blocks(NamedTuple):
    """The blocks of one family of keys. The runs cut from crowded keys come last."""

    members: Rows
    sizes: NDArray[np.intp]
    weights: NDArray[np.float32]
    roomy: NDArray[np.bool_]  # for each row: it has a whole key that is not crowded
    cut: Rows


def find_candidates(
    records: Records,
    plan: Plan,
    *,
    groups: Rows | None = None,
    around: NDArray[np.bool_] | None = None,
    threads: int = 1,
    progress: Progress = silent,
) -> Candidates:
    """Pair each row with its nearest rows, leaving out those of its own group.

    With ``around``, a mark for each row, only the pairs that hold a marked row are looked for.
    """
    rows = len(records)
    members, ends, weights, crowded = _all_blocks(records, plan, around, threads, progress)
    groups = np.arange(rows, dtype=np.int32) if groups is None else groups
    search = partial(nearest_pairs, Neighbourhood(members, ends, weights, groups), plan)
    codes = np.concatenate(in_batches(search, rows, threads, "Finding similar rows", progress))
    if around is not None:
        codes = codes[around[codes >> 32] | around[codes.astype(np.int32)]]
    return Candidates(*distinct_pairs(codes), crowded)


def nearest_pairs(neighbourhood: Neighbourhood, plan: Plan, rows: slice) -> NDArray[np.int64]:
    """The codes of the pairs that these rows make with their nearest."""
    return neighbourhood.nearest(rows.start, rows.stop, plan.neighbours, plan.least_shared)


def pair_codes(one: NDArray[np.integer], other: NDArray[np.integer]) -> NDArray[np.int64]:
    """One number for each unordered pair of rows."""
    return np.asarray(np.minimum(one, other).astype(np.int64) << 32 | np.maximum(one, other))


def distinct_pairs(codes: NDArray[np.int64]) -> tuple[Rows, Rows]:
    """The pairs behind some codes, in order and each once."""
    codes.sort()
    is_new = np.ones(len(codes), np.bool_)
    np.not_equal(codes[1:], codes[:-1], out=is_new[1:])
    codes = codes[is_new]
    return (codes >> 32).astype(np.int32), codes.astype(np.int32)


def _all_blocks(
    records: Records, plan: Plan, around: NDArray[np.bool_] | None, threads: int, progress: Progress
) -> tuple[Rows, NDArray[np.int64], NDArray[np.float32], int]:
    def blocks_of(make: Callable[[], Keys]) -> Blocks:
        keys = make() if around is None else _shared_with(make(), around)
        return make_blocks(keys, len(records), plan.largest_block, len(records))

    makers = key_makers(records, plan)
    members, sizes, weights = [np.empty(0, np.int32)], [np.zeros(1, np.intp)], []
    roomy, cut = np.zeros((2, len(records)), np.bool_)
    for done, blocks in enumerate(each(blocks_of, makers, threads), start=1):
        members.append(blocks.members)
        sizes.append(blocks.sizes)
        weights.append(blocks.weights)
        roomy |= blocks.roomy
        cut[blocks.cut] = True
        progress("Indexing", done, len(makers))
    return (
        np.concatenate(members),
        np.cumsum(np.concatenate(sizes)),
        np.concatenate([np.empty(0, np.float32), *weights]),
        int(np.count_nonzero(cut & ~roomy)),
    )


def _shared_with(keys: Keys, marked: NDArray[np.bool_]) -> Keys:
    """Every holder of each key that a marked row holds, and of a few others by accident."""
    own = marked.take(keys.rows)
    bits = min(int(np.count_nonzero(own)).bit_length() + _SIEVE_BITS, _MOST_SIEVE_BITS)
    slots = (keys.hashes >> np.uint64(64 - bits)).view(np.int64)
    sieve = np.zeros(1 << bits, np.bool_)
    sieve[slots[own]] = True
    kept = np.flatnonzero(sieve.take(slots))
    return keys._replace(hashes=keys.hashes[kept], rows=keys.rows[kept])


def make_blocks(keys: Keys, rows: int, largest: int, total: int) -> Blocks:
    """Group by key some ``rows`` of a table that has ``total``."""
    # The row takes the place of the hash's low bits, so that one plain sort groups rows by key.
    row_mask = np.int64((1 << rows.bit_length()) - 1)
    entries = keys.hashes.view(np.int64) & ~row_mask
    entries |= keys.rows
    entries.sort()
    roomy = np.zeros(rows, np.bool_)
    marked = roomy.view(np.uint8)[: rows * keys.is_whole]
    members, sizes, in_crowds, crowds = group_rows(entries, row_mask, largest, marked)
    if not keys.is_whole:
        in_crowds, crowds = in_crowds[:0], crowds[:0]
    runs = crowds // _RUN
    run_sizes = np.full(runs.sum(), _RUN)
    run_sizes[np.cumsum(runs) - 1] += crowds % _RUN
    holders = np.concatenate([sizes, np.repeat(crowds, runs)])
    return Blocks(
        np.concatenate([members, in_crowds]),
        np.concatenate([sizes, run_sizes]),
        (keys.weight * np.log2((total + 1) / holders)).astype(np.float32),
        roomy,
        in_crowds.copy(),
    )
