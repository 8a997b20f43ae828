"""A table as columns of distinct values with integer codes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.text.kernels.cells import Coder, gather


@dataclass(frozen=True)
class Column:
    """Row ``i`` holds ``values[codes[i]]``, so work on a value is done only once."""

    name: str
    values: list[str]
    codes: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.codes)

    def cells(self, rows: NDArray[np.integer] | slice = slice(None)) -> list[str]:
        """The text of the given rows."""
        return gather(self.values, np.ascontiguousarray(self.codes[rows], np.int32))


def encode_columns(
    names: Sequence[str], batches: Iterable[Sequence[Sequence[str]]]
) -> list[Column]:
    """Turn batches of rows, each as wide as ``names``, into columns."""
    coders = [Coder() for _ in names]
    parts = [[np.empty(0, np.int32)] for _ in names]
    for batch in filter(None, batches):
        for coder, part, cells in zip(coders, parts, zip(*batch, strict=True), strict=True):
            part.append(coder.encode(cells))
    # Each coder is freed as soon as its values are out.
    return [Column(name, coders.pop(0).values(), np.concatenate(parts.pop(0))) for name in names]


def free_names(ours: Sequence[str], theirs: Iterable[str]) -> list[str]:
    """Names for the columns that we put beside a user's: ours give way, by a leading underscore."""
    taken = {name.casefold() for name in theirs}
    names = []
    for name in ours:
        while name.casefold() in taken:
            name = f"_{name}"
        names.append(name)
    return names
