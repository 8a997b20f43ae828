"""Many strings as UTF-8 in one array: how a table's cells travel without being Python objects."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.text.kernels import utf8


@dataclass(frozen=True)
class Texts:
    """String ``i`` is ``data[offsets[i]:offsets[i + 1]]``, and ``utf8.PADDING`` bytes follow."""

    data: NDArray[np.uint8]
    offsets: NDArray[np.int64]

    @classmethod
    def of(cls, strings: Sequence[str]) -> "Texts":
        return cls(*utf8.pack(strings))

    @classmethod
    def of_integers(cls, numbers: NDArray[np.integer]) -> "Texts":
        return cls(*utf8.pack_integers(np.ascontiguousarray(numbers, np.int64)))

    @classmethod
    def blank(cls, count: int) -> "Texts":
        return cls(np.empty(utf8.PADDING, np.uint8), np.zeros(count + 1, np.int64))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __add__(self, other: "Texts") -> "Texts":
        end = self.offsets[-1]
        offsets = np.concatenate([self.offsets, other.offsets[1:] + end])
        return Texts(np.concatenate([self.data[:end], other.data]), offsets)

    def tolist(self) -> list[str]:
        return utf8.unpack(self.data, self.offsets)

    def take(self, numbers: NDArray[np.integer]) -> list[str]:
        return utf8.unpack_some(self.data, self.offsets, np.ascontiguousarray(numbers, np.int32))

    def count_blank(self) -> int:
        """How many are empty or all white space."""
        return utf8.count_blank(self.data, self.offsets)

    def has_surrogates(self) -> bool:
        """Whether some string holds half of a character, which no file can."""
        data = self.data[: self.offsets[-1]]
        return bool((data[np.flatnonzero(data == 0xED) + 1] >= 0xA0).any())

    def with_cues(self, cues: Iterable[str]) -> NDArray[np.int32]:
        """The numbers of those that are not ASCII or hold a cue, in which * is any text."""
        return utf8.with_cues(self.data, self.offsets, cues)

    def replaced(self, numbers: NDArray[np.int32], strings: Sequence[str]) -> "Texts":
        """With ``strings`` in the places of these ascending numbers."""
        if len(numbers) != len(strings):
            raise ValueError("There must be one string for each number.")
        if len(strings) == len(self):
            return Texts.of(strings)
        if not strings:
            return self
        return Texts(*utf8.splice(self.data, self.offsets, numbers, *utf8.pack(strings)))


class PackedRows(Sequence[list[str]]):
    """Rows whose cells lie one after another, and become strings only if they are asked for."""

    def __init__(self, cells: Texts, width: int) -> None:
        self.cells, self.width = cells, width

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]], width: int) -> "PackedRows":
        if isinstance(rows, PackedRows):
            return rows
        if set(map(len, rows)) - {width}:
            raise ValueError(f"Every row must have {width} cells.")
        return cls(Texts.of(list(chain.from_iterable(rows))), width)

    @cached_property
    def _rows(self) -> list[list[str]]:
        return utf8.unpack_rows(self.cells.data, self.cells.offsets, self.width)

    def __len__(self) -> int:
        return len(self.cells) // self.width

    def __iter__(self) -> Iterator[list[str]]:
        return iter(self._rows)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[str]]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return self._rows[index]
        return self.cells.take(range(len(self))[index] * self.width + np.arange(self.width))
