"""Connected components of a graph given as two arrays."""

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.cluster.kernels.union_find import lowest_connected


def components(
    count: int, left: NDArray[np.integer], right: NDArray[np.integer]
) -> NDArray[np.int64]:
    """For each of ``count`` nodes, the lowest node that it is connected to."""
    ends = (np.ascontiguousarray(end, np.int32) for end in (left, right))
    return lowest_connected(count, *ends).astype(np.int64)
