"""From scored pairs to clusters."""

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.candidates import pair_codes
from fuzzydedup.dedup.compare import comparer_for
from fuzzydedup.dedup.kernels.merge import Merger
from fuzzydedup.dedup.levels import BANDS, LEVELS, Level, Method
from fuzzydedup.dedup.model import Model, odds
from fuzzydedup.dedup.records import Records, Rows
from fuzzydedup.dedup.score import Scored

_POWER = 0.5
_MOST_PASSES = 4
NO_PAIRS = np.empty((0, 2), np.int32)


class Clustering:
    def __init__(
        self,
        records: Records,
        model: Model,
        threshold: float,
        *,
        must_link: Rows = NO_PAIRS,
        cannot_link: Rows = NO_PAIRS,
    ) -> None:
        fields = model.scheme.fields
        says = np.ones((len(fields), LEVELS, BANDS), np.float32)
        says[:, Level.BLANK] = 0
        says[[field.method != Method.WORDS for field in fields], Level.PART] = 1e-4
        comparer = comparer_for(records, fields)
        self._merger = Merger(comparer, model.mixture, says.reshape(-1), _POWER, records.digests)
        self._digests, self._least = records.digests, odds(threshold)
        self._apart = np.ascontiguousarray(cannot_link, np.int32).reshape(-1)
        self._merger.unite(*np.ascontiguousarray(must_link.T, np.int32))

    def grow(self, pairs: Scored) -> int:
        """Merge along these pairs, the likeliest first, and count the merges."""
        ties = self._digests[pairs.left] ^ self._digests[pairs.right]
        order = np.lexsort((ties, -pairs.bits))
        left, right, bits = (array[order] for array in pairs)
        total = 0
        for _ in range(_MOST_PASSES):
            merges = self._merger.grow(left, right, bits, self._least, self._apart)
            total += merges
            if not merges:
                break
        return total

    def unbarred(self, pairs: Scored) -> Scored:
        """The pairs less those between clusters that must stay apart."""
        if not len(self._apart):
            return pairs
        labels = self.labels()
        barred = pair_codes(labels[self._apart[::2]], labels[self._apart[1::2]])
        kept = ~np.isin(pair_codes(labels[pairs.left], labels[pairs.right]), barred)
        return Scored(pairs.left[kept], pairs.right[kept], pairs.bits[kept])

    def labels(self) -> Rows:
        return self._merger.labels()

    def belonging(self) -> NDArray[np.float32]:
        return self._merger.belonging()
