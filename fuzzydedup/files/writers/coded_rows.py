"""A result that is still in columns, so that CSV can be written without a string for each cell."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.files.table import Cell
from fuzzydedup.text.column import Column, packed_rows
from fuzzydedup.text.texts import PackedRows, Texts

Part = Sequence[Column | NDArray[Any]]
"""Some rows, as columns of text and arrays of numbers."""


@dataclass(frozen=True)
class CodedRows:
    """To any other writer it is the rows themselves."""

    parts: Callable[[], Iterator[Part]]
    threads: int = 1

    def __iter__(self) -> Iterator[Sequence[Cell]]:
        for part in self.parts():
            cells = (c.cells() if isinstance(c, Column) else c.tolist() for c in part)
            yield from zip(*cells, strict=True)


def packed(part: Part) -> PackedRows:
    return packed_rows([c if isinstance(c, Column) else _spelled(c) for c in part])


def _spelled(numbers: NDArray[Any]) -> Column:
    if numbers.dtype.kind == "i":
        return Column("", Texts.of_integers(numbers), np.arange(len(numbers), dtype=np.int32))
    distinct, codes = np.unique(numbers, return_inverse=True)
    return Column("", list(map(str, distinct.tolist())), codes.astype(np.int32))
