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
from fuzzydedup.dedup.cluster.components import components
from fuzzydedup.dedup.cluster.kernels.union_find import Merger
from fuzzydedup.dedup.cluster.rules import RuleKeys, differ, together_links
from fuzzydedup.dedup.compare.pairs import comparer_for
from fuzzydedup.dedup.levels import BANDS, LEVELS, Level, Method
from fuzzydedup.dedup.model.mixture import Model, confidence, odds
from fuzzydedup.dedup.model.score import Scored, joined
from fuzzydedup.threads import each, in_batches

NO_PAIRS = np.empty((0, 2), np.int32)
_WORTH_THREADS = 2000  # pairs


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
    records too. The ``keys`` for staying apart win over all else; then come ``must_link``,
    ``cannot_link``, and the keys that join.
    """

    def __init__(
        self,
        records: Records,
        model: Model,
        threshold: float,
        *,
        must_link: Rows = NO_PAIRS,
        cannot_link: Rows = NO_PAIRS,
        keys: RuleKeys | None = None,
    ) -> None:
        fields = model.scheme.fields
        says = np.ones((len(fields), LEVELS, BANDS), np.float32)
        says[:, Level.BLANK] = 0
        says[[f.method in (Method.GIVEN, Method.NAME) for f in fields], Level.PART] = (
            tuning.SAY_OF_INITIALS
        )
        comparer = comparer_for(records, fields)
        self._keys = keys or RuleKeys(*np.zeros((2, len(records), 0), np.uint64))
        self._held = self._keys.apart.copy()  # the merger keeps each cluster's in its first record
        self._merger = Merger(
            comparer,
            model.mixture,
            says.reshape(-1),
            tuning.CLUSTER_POWER,
            records.digests,
            self._held.reshape(-1),
        )
        self._digests, self._least = records.digests, odds(threshold)
        self._by_columns = model.row_view is None
        self._apart = np.ascontiguousarray(cannot_link, np.int32).reshape(-1)
        self._joined = together_links(self._keys)
        for pairs, apart in ((must_link, self._apart[:0]), (self._joined, self._apart)):
            if len(pairs):
                left, right = np.ascontiguousarray(pairs.T, np.int32)
                bits, refused_at = np.zeros(len(left), np.float32), np.zeros_like(left)
                self._merger.grow(left, right, bits, refused_at, -np.inf, apart, True)

    def grow(self, pairs: Scored, threads: int = 1) -> int:
        """Merge along these pairs, and count the merges."""
        if threads == 1 or len(self._apart) or len(pairs.left) < _WORTH_THREADS:
            return self._grow(pairs)
        labels = self.labels()
        left, right = labels[pairs.left], labels[pairs.right]
        shares = components(len(labels), left, right)[left] % threads
        parts = (Scored(*(column[shares == n] for column in pairs)) for n in range(threads))
        return sum(each(self._grow, parts, threads))

    def _grow(self, pairs: Scored) -> int:
        order = np.lexsort((self._digests[pairs.left] ^ self._digests[pairs.right], -pairs.bits))
        left, right, bits = (array[order] for array in pairs)
        total, refused_at = 0, np.zeros_like(left)
        for _ in range(tuning.MOST_PASSES):
            merges = self._merger.grow(
                left, right, bits, refused_at, self._least, self._apart, self._by_columns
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

    def joinable(self, pairs: Scored) -> Scored:
        """The pairs less those between clusters whose keys differ."""
        if not self._held.size:
            return pairs
        held = self._held[self.labels()]
        kept = ~differ(held[pairs.left], held[pairs.right]).any(axis=1)
        return Scored(pairs.left[kept], pairs.right[kept], pairs.bits[kept])

    def bound(self, repeated: Rows) -> Rows:
        """The records that a rule has joined to another or, if ``repeated``, to themselves."""
        ends = self.labels()[self._joined] if len(self._joined) else self._joined
        own = repeated[self._keys.together[repeated].any(axis=1)]
        return np.append(self._joined[ends[:, 0] == ends[:, 1]], own)

    def labels(self) -> Rows:
        """For each record, the first record of its cluster."""
        return self._merger.labels()

    def belonging(self, pairs: Scored, threads: int = 1) -> Belonging:
        """How well each record fits its own cluster, and the best other that ``pairs`` propose."""
        labels = self.labels()
        is_inner = labels[pairs.left] == labels[pairs.right]
        inner, across = (
            Scored(*(part[chosen] for part in pairs)) for chosen in (is_inner, ~is_inner)
        )
        rows, others, bits = joined([across, Scored(across.right, across.left, across.bits)])
        is_free = ~differ(self._keys.apart[rows], self._held[labels[others]]).any(axis=1)
        rows, others, bits = rows[is_free], others[is_free], bits[is_free]
        if not self._by_columns:
            return _by_best_pairs(labels, inner, rows, bits)

        def judge(batch: slice) -> NDArray[np.float32]:
            return self._merger.belonging(batch.start, batch.stop)

        own = np.concatenate(in_batches(judge, len(labels), threads))
        order = np.lexsort((self._digests[others], -bits))
        best = order[np.unique(rows[order], return_index=True)[1]]
        other = np.full(len(labels), -np.inf, np.float32)

        def attraction(batch: slice) -> NDArray[np.float32]:
            return self._merger.attraction(rows[best[batch]], others[best[batch]])

        other[rows[best]] = np.concatenate(in_batches(attraction, len(best), threads))
        return Belonging(own, other)


def _by_best_pairs(labels: Rows, inner: Scored, rows: Rows, bits: NDArray[np.float32]) -> Belonging:
    """Each record's best pair within its cluster, and the best of its ``bits`` with any other."""
    own, other = np.full((2, len(labels)), -np.inf, np.float32)
    own[np.bincount(labels)[labels] > 1] = tuning.HOPELESS  # a decision may have joined them
    for end in (inner.left, inner.right):
        np.maximum.at(own, end, inner.bits)
    np.maximum.at(other, rows, bits)
    return Belonging(own, other)
