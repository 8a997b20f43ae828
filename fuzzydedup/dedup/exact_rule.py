"""The exact rule: a self-join of a column's distinct values, handed back to their rows."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.cluster.components import components
from fuzzydedup.index.join import self_join
from fuzzydedup.text.column import Column, encode_columns
from fuzzydedup.text.normalize import normalize

Rows = NDArray[np.int64]

_PAIRS_AT_ONCE = 1 << 16


class EditRule:
    """Rows match if their normalised values are within ``max_edits``. A blank matches nothing.

    Several columns count as one, joined by spaces.
    """

    def __init__(
        self, columns: Sequence[Column], max_edits: int, metric: str, workers: int | None
    ) -> None:
        texts = map(normalize, map(" ".join, zip(*(c.cells() for c in columns), strict=True)))
        # The blank is made value 0, and then left out of the join.
        (values,) = encode_columns([""], [[("",)], list(zip(texts))])
        self._codes = values.codes[1:]
        self._count = len(values.values)
        left, right, _ = self_join(values.values[1:], max_edits, metric, workers)
        self._left, self._right = left + 1, right + 1

    def labels(self) -> Rows:
        """One label for all the rows that a chain of matches connects."""
        roots = components(self._count, self._left, self._right)[self._codes]
        return np.where(self._codes == 0, -1 - np.arange(len(roots)), roots)

    def pairs(self) -> Iterator[tuple[Rows, Rows]]:
        """Every matching pair of rows, the earlier on the left, in batches of bounded size."""
        copies = np.bincount(self._codes, minlength=self._count)
        rows, starts = np.argsort(self._codes, kind="stable"), np.cumsum(copies) - copies
        repeated = np.flatnonzero(copies[1:] > 1) + 1
        left: Rows = np.concatenate([repeated, self._left])
        right: Rows = np.concatenate([repeated, self._right])
        counts = copies[left] * copies[right]
        ends = np.cumsum(counts)
        for start in range(0, counts.sum(), _PAIRS_AT_ONCE):
            numbers = np.arange(start, min(start + _PAIRS_AT_ONCE, ends[-1]))
            match = np.searchsorted(ends, numbers, side="right")
            i, j = np.divmod(numbers - ends[match] + counts[match], copies[right[match]])
            one, other = rows[starts[left[match]] + i], rows[starts[right[match]] + j]
            kept = (left[match] != right[match]) | (i < j)
            yield np.minimum(one, other)[kept], np.maximum(one, other)[kept]
