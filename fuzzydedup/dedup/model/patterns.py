"""The expectation step, on each pattern of agreement once however many sampled pairs have it."""

from functools import reduce
from operator import iadd

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.kernels.digests import absorb_column, first_equal
from fuzzydedup.dedup.clean.records import mix
from fuzzydedup.dedup.levels import BANDS, CELLS, LEVELS
from fuzzydedup.dedup.model.kernels.likelihood import Mixture
from fuzzydedup.dedup.model.mixture import Floats
from fuzzydedup.dedup.model.pair_sample import PairSample
from fuzzydedup.threads import each

_PARTS = 4
_LEAST_PART = 5000  # patterns
# Each cell, without its band where that changes nothing.
_PLAIN = np.arange(CELLS, dtype=np.uint8)
_PLAIN.reshape(LEVELS, BANDS)[tuning.RARITY_MATTERS == 0] &= CELLS - BANDS


class Patterns:
    def __init__(self, pair_sample: PairSample) -> None:
        cells = _PLAIN.take(pair_sample.cells)
        digests = mix(pair_sample.weights.view(np.uint64))
        for column in cells.T:
            absorb_column(digests, column.astype(np.int32), np.arange(CELLS, dtype=np.uint64))
        copies = np.bincount(first_equal(digests))
        kept = np.flatnonzero(copies)
        self._cells, self._weights = cells[kept], pair_sample.weights[kept]
        self._copies = copies[kept]

    def tally(self, mixture: Mixture, heaviest: Floats, threads: int) -> Floats:
        """The parts are the same for any number of threads, and so is the sum, to the last bit."""
        size = max(-(-len(self._cells) // _PARTS), _LEAST_PART)
        parts = [slice(start, start + size) for start in range(0, max(len(self._cells), 1), size)]

        def tally(part: slice) -> Floats:
            cells = self._cells[part].reshape(-1)
            return mixture.tally(cells, self._weights[part], self._copies[part], heaviest)

        return reduce(iadd, each(tally, parts, min(threads, len(parts))))
