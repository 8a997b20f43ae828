"""Choosing the pairs that are most worth a person's time.

A pair is worth asking about if the model cannot tell, and if no pair before it asks the same thing.
So a doubtful pair is passed over where the rest of its cluster settles it, and each cluster, and
each two clusters, come up only a few times.
"""

from collections import Counter

import numpy as np

from fuzzydedup.dedup.pipeline import Grouping, Pairs

MOST_DOUBTS = 5000  # more than anyone reviews between two runs

_SETTLED = 0.99  # a row this sure of its cluster is not asked about for one weak pair in it
_MOST_OF_A_CLUSTER = 3


def pairs_to_review(grouping: Grouping) -> Pairs:
    """The most doubtful first."""
    labels, sure, pairs = grouping
    is_inner = labels[pairs.left] == labels[pairs.right]
    is_settled = np.minimum(sure[pairs.left], sure[pairs.right]) >= _SETTLED
    open_ = np.flatnonzero(~(is_inner & is_settled))
    order = open_[np.argsort(np.abs(pairs.confidence[open_] - 0.5), kind="stable")]
    ends = labels[pairs.left[order]].tolist(), labels[pairs.right[order]].tolist()

    chosen: list[int] = []
    asked: set[frozenset[int]] = set()
    turns: Counter[int] = Counter()
    for pair, one, other in zip(order.tolist(), *ends, strict=True):
        clusters = frozenset((one, other))
        if clusters in asked or max(turns[one], turns[other]) == _MOST_OF_A_CLUSTER:
            continue
        if one != other:
            asked.add(clusters)
        turns.update(clusters)
        chosen.append(pair)
        if len(chosen) == MOST_DOUBTS:
            break
    return Pairs(pairs.left[chosen], pairs.right[chosen], pairs.confidence[chosen])
