"""A weighted sample that stands for every pair of rows in the table.

Candidates alone would mislead: they were chosen for agreeing, so in them everything goes with
everything. Random pairs alone hold no duplicates. So pairs are drawn three ways: candidates, pairs
that share a value (for each field), and pairs at random. Each is weighted by one over its chance of
being drawn in any of these ways, and sums over the sample estimate sums over all pairs.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.candidates.blocking import Candidates, pair_codes
from fuzzydedup.dedup.clean.records import Records, Rows
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.levels import BAND_LIMITS, BANDS, Cells

RANDOM_PAIRS = 20_000
_SHARING_PAIRS = 30_000  # over all fields
_CANDIDATE_PAIRS = 80_000


class PairSample(NamedTuple):
    cells: Cells
    weights: NDArray[np.float64]
    """How many of the table's pairs each stands for."""
    rarity: NDArray[np.float64]
    rows: int
    pairs: float
    is_across: bool
    """Whether the pairs are of a row from each of two tables."""
    scale: float
    """How many of the table's candidates each sampled one stands for."""


def sample_pairs(
    records: Records,
    fields: Sequence[Field],
    candidates: Candidates,
    sample: NDArray[np.intp],
    *,
    rows: int,
    repeated: NDArray[np.bool_],
    sides: Rows | None = None,
    threads: int = 1,
) -> PairSample:
    """Sample the pairs of a table of so many distinct ``rows``.

    ``sample`` is a uniform sample of the table as ``lowest`` gives it. ``records`` need hold only
    those rows and their candidates. ``repeated`` marks the records that stand for several equal
    rows. With ``sides``, only pairs from different sides count.
    """
    drawer = _Drawer(records, sample, rows)
    candidates = _touching(candidates, sample, len(records))
    near, near_rate = drawer.candidates(candidates)
    drawn = [drawer.sharing(f, _SHARING_PAIRS // len(fields)) for f in range(len(fields))]
    far, far_rate = drawer.at_random(RANDOM_PAIRS)
    codes = np.concatenate([near, far, *(pairs for pairs, _ in drawn)])
    left, right = (codes >> 32).astype(np.int32), codes.astype(np.int32)
    # The slots by which pairs were drawn.
    one, other, own = (
        records.codes.take(r, axis=0)[:, : len(fields)] for r in (left, right, sample)
    )
    same = (one == other) & (one != 0)
    known = pair_codes(candidates.left, candidates.right)
    is_near = np.append(known, -1)[np.searchsorted(known, codes)] == codes
    weights = 1 / (far_rate + same @ np.array([rate for _, rate in drawn]) + is_near * near_rate)
    pairs = rows * (rows - 1) / 2
    if sides is None:
        twice = sample[repeated[sample] & records.codes[sample].any(axis=1)].astype(np.int32)
        left, right = np.append(left, twice), np.append(right, twice)
        weights = np.append(weights, np.full(len(twice), rows / max(len(sample), 1)))
    else:
        across = sides[left] != sides[right]
        left, right, weights = left[across], right[across], weights[across]
        pairs = float(np.prod(np.bincount(sides, minlength=2), dtype=float))
    cells = compare(comparer_for(records, fields), left, right, threads=threads)
    rarity = np.array([_rarity(records, codes) for codes in own.T])
    return PairSample(cells, weights, rarity, rows, pairs, sides is not None, 1 / near_rate)


def _touching(candidates: Candidates, sample: NDArray[np.intp], records: int) -> Candidates:
    is_sampled = np.zeros(records, np.bool_)
    is_sampled[sample] = True
    kept = is_sampled.take(candidates.left) | is_sampled.take(candidates.right)
    return Candidates(candidates.left[kept], candidates.right[kept])


class _Drawer:
    """Each way of drawing gives pair codes, and how often it draws any one of the table's pairs."""

    def __init__(self, records: Records, sample: NDArray[np.intp], rows: int) -> None:
        self._records, self._sample = records, sample
        self._row_share = len(sample) / rows if rows else 1.0
        self._random = np.random.default_rng(0)

    def candidates(self, candidates: Candidates) -> tuple[NDArray[np.int64], float]:
        """Those whose row of higher digest is among the sample's first few."""
        place = np.full(len(self._records), len(self._sample))
        place[self._sample] = np.arange(len(self._sample))
        left, right, digests = candidates.left, candidates.right, self._records.digests
        # Which end decides must not depend on being sampled, which goes by the digest's high bits.
        is_left = (digests[left] ^ digests[right]) & 1 == (digests[left] < digests[right])
        places = place[np.where(is_left, left, right)]
        in_sample = max(int(np.count_nonzero(places < len(self._sample))), 1)
        first = max(int(len(self._sample) * min(_CANDIDATE_PAIRS / in_sample, 1)), 1)
        taken = places < first
        return pair_codes(left[taken], right[taken]), self._row_share * min(
            first / max(len(self._sample), 1), 1
        )

    def sharing(self, field: int, most: int) -> tuple[NDArray[np.int64], float]:
        hashes = self._records.hashes[self._records.codes[self._sample, field]]
        order = np.argsort(hashes, kind="stable")[np.count_nonzero(hashes == 0) :]
        later = np.searchsorted(hashes[order], hashes[order], "right") - np.arange(len(order)) - 1
        return self._draw(self._sample[order], later, most)

    def at_random(self, most: int) -> tuple[NDArray[np.int64], float]:
        return self._draw(self._sample, np.arange(len(self._sample))[::-1], most)

    def _draw(
        self, rows: NDArray[np.intp], later: NDArray[np.intp], most: int
    ) -> tuple[NDArray[np.int64], float]:
        """Draw evenly from the pairs of each row with the ``later`` rows that follow it."""
        ends, total = np.cumsum(later), int(later.sum())
        picks = np.arange(total) if total <= most else self._random.integers(total, size=most)
        first = np.searchsorted(ends, picks, "right")
        codes = pair_codes(rows[first], rows[first + ends[first] - picks])
        return codes, self._row_share**2 * min(most / max(total, 1), 1)


def _rarity(records: Records, codes: Rows) -> NDArray[np.float64]:
    """For each band: the other rows that hold a usual repeated value, over those for this band."""
    codes = codes[(codes != 0) & (records.counts[codes] > 1)]
    bands, others = records.bands[codes], records.counts[codes] - 1.0
    middles = np.append(BAND_LIMITS, 4 * BAND_LIMITS[-1]) * 0.75 - 0.5
    of_band = (np.bincount(bands, others, BANDS) + middles) / (np.bincount(bands, None, BANDS) + 1)
    return np.asarray((others.sum() + 1) / (len(others) + 1) / of_band)
