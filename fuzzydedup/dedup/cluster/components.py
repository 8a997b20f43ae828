"""Connected components of a graph given as two arrays."""

import numpy as np
from numpy.typing import NDArray


def components(
    count: int, left: NDArray[np.integer], right: NDArray[np.integer]
) -> NDArray[np.int64]:
    """For each of ``count`` nodes, the lowest node that it is connected to.

    Each round hooks every root onto its lowest neighbouring root, then shortens all paths.
    """
    roots = np.arange(count, dtype=np.int64)
    while len(left):
        np.minimum.at(roots, np.maximum(left, right), np.minimum(left, right).astype(np.int64))
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
        left, right = roots[left], roots[right]
        apart = left != right
        left, right = left[apart], right[apart]
    return roots
