"""The distance from each of many strings to each of many others."""

import operator
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import product

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dp.bulk.kernels.batch import fill_block
from fuzzydedup.dp.kernels.strings import edit_bound, metric_code
from fuzzydedup.dp.memory import require_memory
from fuzzydedup.errors import UsageError
from fuzzydedup.text.packed import Packed, pack
from fuzzydedup.threads import thread_count

_BLOCK_ROWS = 512  # enough queries to repay laying the choices out in lanes
_BLOCK_CELLS = 1 << 31  # table cells in a block: Ctrl-C is seen within a fraction of a second
_LANE_CHARS = 64
_VECTOR_LANES = 32


def distance_matrix(
    queries: Iterable[str],
    choices: Iterable[str],
    *,
    metric: str = "levenshtein",
    max_edits: int | None = None,
    workers: int = 1,
) -> NDArray[np.int32]:
    """`distance` for every pair, with a row for each query. `workers=-1` uses every processor.

    >>> distance_matrix(["meier"], ["maier", "mayer"]).tolist()
    [[1, 2]]
    """
    bound, code, threads = edit_bound(max_edits), metric_code(metric), _threads(workers)
    rows, columns = _packed(queries, "queries"), _packed(choices, "choices")
    require_memory(len(rows.offsets) - 1, len(columns.offsets) - 1, cell_bytes=4)
    if _lanes_filled(rows) > _lanes_filled(columns):
        return np.ascontiguousarray(_matrix(columns, rows, bound, code, threads).T)
    return _matrix(rows, columns, bound, code, threads)


def _threads(workers: int) -> int:
    if operator.index(workers) == -1:
        return thread_count(None)
    if workers < 1:
        raise UsageError(f"workers is 1 or more, or -1 for every processor, not {workers}.")
    return workers


def _packed(strings: Iterable[str], name: str) -> Packed:
    if isinstance(strings, str | bytes):
        raise TypeError(f"{name} is a list of strings; put a single string in a list.")
    items = list(strings)
    try:
        return pack(items)
    except TypeError:
        at, item = next(pair for pair in enumerate(items) if not isinstance(pair[1], str))
        raise TypeError(f"{name}[{at}] is {type(item).__name__}, not str.") from None


def _lanes_filled(strings: Packed) -> int:
    """How much of one vector these strings would fill as the choices."""
    return min(int(np.count_nonzero(np.diff(strings.offsets) <= _LANE_CHARS)), _VECTOR_LANES)


def _matrix(
    queries: Packed, choices: Packed, bound: int, metric: int, threads: int
) -> NDArray[np.int32]:
    height, width = len(queries.offsets) - 1, len(choices.offsets) - 1
    out = np.empty(height * width, np.int32)
    if not out.size:
        return out.reshape(height, width)
    pair_cells = (len(queries.chars) // height + 1) * (len(choices.chars) // width + 1)
    pairs = max(_BLOCK_CELLS // pair_cells, 1)
    tall = min(_BLOCK_ROWS, pairs, -(-height // threads))
    wide = min(pairs // tall, width if height >= threads else -(-width // threads))

    def fill(top: int, left: int) -> None:
        fill_block(
            queries.chars,
            queries.offsets[top : top + tall + 1],
            choices.chars,
            choices.offsets[left : left + wide + 1],
            bound,
            metric,
            out[top * width + left :],
            width,
        )

    _run(fill, product(range(0, height, tall), range(0, width, wide)), threads)
    return out.reshape(height, width)


def _run(fill: Callable[[int, int], None], blocks: Iterable[tuple[int, int]], threads: int) -> None:
    if threads == 1:
        for block in blocks:
            fill(*block)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        for future in [pool.submit(fill, *block) for block in blocks]:
            # A signal that lands on another thread does not end a wait, so no wait is long.
            while not wait([future], timeout=0.1).done:
                pass
            future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
