"""From scored pairs to clusters.

Pairs only *propose* merges, the likeliest first. Each is judged on the two clusters as wholes: a
dozen rows of one are compared with a dozen of the other, each field's likelihood ratios are
averaged over the pairs that have it, and the model scores the averages as it would one pair. So a
cluster knows what any of its rows knows. "J. Smith" may join John or Jane, but having joined John
it is John's name that Jane is compared with, and no chain forms.

Only rows joined by a path of proposed pairs affect each other, and ties are broken on the rows'
digests, so a connected component can be clustered alone with the same result.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.candidates.blocking import pair_codes
from fuzzydedup.dedup.clean.records import Records, Rows
from fuzzydedup.dedup.cluster.kernels.union_find import Merger
from fuzzydedup.dedup.compare.pairs import comparer_for
from fuzzydedup.dedup.levels import BANDS, LEVELS, Level, Method
from fuzzydedup.dedup.model.mixture import Model, confidence, odds
from fuzzydedup.dedup.model.score import Scored
from fuzzydedup.dedup.threads import in_batches

NO_PAIRS = np.empty((0, 2), np.int32)


class Belonging(NamedTuple):
    """For each record, the odds in bits that it is one entity with..."""

    own: NDArray[np.float32]
    """...the rest of its cluster; minus infinity if it is alone."""
    other: NDArray[np.float32]
    """...the likeliest other cluster."""

    def confidence(self) -> NDArray[np.float32]:
        """That each record is where it belongs. One that fits two clusters is sure of neither."""
        elsewhere = np.logaddexp2(0, self.other)
        return confidence(np.where(self.own > -np.inf, self.own - elsewhere, -self.other))


class Clustering:
    """Clusters of records that grow as pairs are proposed.

    ``must_link`` and ``cannot_link`` hold a pair of records in each row, and bind through third
    records too. Where they contradict each other, ``must_link`` wins.
    """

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
        says[[f.method in (Method.GIVEN, Method.NAME) for f in fields], Level.PART] = (
            tuning.SAY_OF_INITIALS
        )
        comparer = comparer_for(records, fields)
        self._merger = Merger(
            comparer, model.mixture, says.reshape(-1), tuning.CLUSTER_POWER, records.digests
        )
        self._digests, self._least = records.digests, odds(threshold)
        self._by_columns = model.row_view is None
        self._apart = np.ascontiguousarray(cannot_link, np.int32).reshape(-1)
        self._merger.unite(*np.ascontiguousarray(must_link.T, np.int32))

    def grow(self, pairs: Scored) -> int:
        """Merge along these pairs, and count the merges."""
        order = np.lexsort((self._digests[pairs.left] ^ self._digests[pairs.right], -pairs.bits))
        left, right, bits = (array[order] for array in pairs)
        total = 0
        for _ in range(tuning.MOST_PASSES):
            merges = self._merger.grow(
                left, right, bits, self._least, self._apart, self._by_columns
            )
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
        """For each record, the first record of its cluster."""
        return self._merger.labels()

    def belonging(self, pairs: Scored, threads: int = 1) -> Belonging:
        """How well each record fits its own cluster, and the best other that ``pairs`` propose."""
        labels = self.labels()
        if not self._by_columns:
            return _by_best_pairs(labels, pairs)

        def judge(batch: slice) -> NDArray[np.float32]:
            return self._merger.belonging(batch.start, batch.stop)

        own = np.concatenate(in_batches(judge, len(labels), threads))
        across = np.flatnonzero(labels[pairs.left] != labels[pairs.right])
        rows = np.concatenate([pairs.left[across], pairs.right[across]])
        others = np.concatenate([pairs.right[across], pairs.left[across]])
        order = np.lexsort((self._digests[others], -np.tile(pairs.bits[across], 2)))
        best = order[np.unique(rows[order], return_index=True)[1]]
        other = np.full(len(labels), -np.inf, np.float32)

        def attraction(batch: slice) -> NDArray[np.float32]:
            return self._merger.attraction(rows[best[batch]], others[best[batch]])

        other[rows[best]] = np.concatenate(in_batches(attraction, len(best), threads))
        return Belonging(own, other)


def _by_best_pairs(labels: Rows, pairs: Scored) -> Belonging:
    """Each record's best pair within its cluster, and its best with any other."""
    own, other = np.full((2, len(labels)), -np.inf, np.float32)
    own[np.bincount(labels)[labels] > 1] = tuning.HOPELESS  # a decision may have joined them
    is_inner = labels[pairs.left] == labels[pairs.right]
    for bits, chosen in ((own, is_inner), (other, ~is_inner)):
        for end in (pairs.left, pairs.right):
            np.maximum.at(bits, end[chosen], pairs.bits[chosen])
    return Belonging(own, other)
