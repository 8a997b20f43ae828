"""How well one clustering of some rows agrees with the true one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fuzzydedup.errors import UsageError


class Scores(NamedTuple):
    precision: float
    recall: float
    f1: float


class Evaluation(NamedTuple):
    """``pairwise`` counts each pair of rows, so large clusters rule it; ``bcubed`` each row."""

    pairwise: Scores
    bcubed: Scores


def evaluate(found: ArrayLike, truth: ArrayLike) -> Evaluation:
    """Score two arrays with a label for each row. Claiming no pairs has precision 1."""
    _, ours, our_sizes = np.unique(found, return_inverse=True, return_counts=True)
    _, true, true_sizes = np.unique(truth, return_inverse=True, return_counts=True)
    if len(ours) != len(true):
        raise UsageError(f"There are {len(ours):,} labels to score but {len(true):,} true ones.")
    _, both, both_sizes = np.unique(
        ours * len(true_sizes) + true, return_inverse=True, return_counts=True
    )
    right = _pairs(both_sizes)
    overlap = both_sizes[both]
    return Evaluation(
        _scores(_share(right, _pairs(our_sizes)), _share(right, _pairs(true_sizes))),
        _scores(
            _share((overlap / our_sizes[ours]).sum(), len(ours)),
            _share((overlap / true_sizes[true]).sum(), len(ours)),
        ),
    )


def _pairs(sizes: NDArray[np.intp]) -> int:
    return int((sizes * (sizes - 1) // 2).sum())


def _share(part: float, whole: float) -> float:
    return float(part / whole) if whole else 1.0


def _scores(precision: float, recall: float) -> Scores:
    total = precision + recall
    return Scores(precision, recall, 2 * precision * recall / total if total else 0.0)
