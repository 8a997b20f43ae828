"""Every pair of strings within k edits: each is sought among those that sort after it."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dp.kernels.strings import edit_bound, metric_code
from fuzzydedup.index.kernels.grams import GramIndex
from fuzzydedup.index.kernels.measure import join_strings
from fuzzydedup.index.strings import PARTS, build_strings, natural_order
from fuzzydedup.threads import thread_count

_STRINGS_PER_TASK = 2048  # small enough to share out evenly and to stop soon on Ctrl-C
_PAIRS_AT_ONCE = 1 << 16


def self_join(
    strings: Sequence[str], max_edits: int, metric: str = "osa", workers: int | None = None
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]:
    """The positions (left < right) and edits of the pairs within ``max_edits``.

    Their order does not depend on ``workers``, which defaults to one for each processor.
    """
    code, bound = metric_code(metric), edit_bound(max_edits)
    if not strings:
        return np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.int32)
    # Neighbours in the alphabet share grams, so the filter rules out whole blocks of them at once.
    order = natural_order(strings)
    arrays = build_strings([strings[i] for i in order.tolist()])
    index = GramIndex(*(arrays[part] for part in PARTS))
    bound = min(bound, 2 * index.longest)

    def join_from(start: int) -> list[NDArray[np.int32]]:
        stop = min(start + _STRINGS_PER_TASK, len(strings))
        scratch = np.empty(3 * (len(strings) + _PAIRS_AT_ONCE), np.int32)
        parts = []
        while start < stop:
            start, used = join_strings(index, start, stop, bound, code, scratch)
            left, right, edits = scratch[:used].reshape(-1, 3).T
            left, right = order[left], order[right]
            parts.append(np.stack([np.minimum(left, right), np.maximum(left, right), edits]))
        return parts

    with ThreadPoolExecutor(thread_count(workers)) as pool:
        tasks = pool.map(join_from, range(0, len(strings), _STRINGS_PER_TASK))
        left, right, edits = np.concatenate([part for parts in tasks for part in parts], axis=1)
    return left, right, edits
