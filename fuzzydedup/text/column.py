"""A table as columns of distinct values with integer codes."""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import cached_property
from itertools import tee

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.text.kernels.cells import Coder, gather, interleave
from fuzzydedup.text.texts import PackedRows, Texts
from fuzzydedup.threads import each, streamed

Rows = NDArray[np.integer] | slice

_MOST_CODERS = 3  # threads; more would only wait for the one that reads
_BATCHES_AHEAD = 64  # so that the others go on while one coder enlarges its tables


class _Values:
    """Given as strings or packed. The other form is made if it is wanted, and only once."""

    def __init__(self, given: list[str] | Texts) -> None:
        vars(self)["texts" if isinstance(given, Texts) else "strings"] = given

    @cached_property
    def strings(self) -> list[str]:
        return self.texts.tolist()

    @cached_property
    def texts(self) -> Texts:
        return Texts.of(self.strings)

    def take(self, codes: NDArray[np.int32]) -> list[str]:
        if "strings" in vars(self) or len(codes) >= len(self.texts):
            return gather(self.strings, np.ascontiguousarray(codes, np.int32))
        return self.texts.take(codes)


class Column:
    """Row ``i`` holds ``values[codes[i]]``, so work on a value is done only once."""

    def __init__(self, name: str, values: list[str] | Texts, codes: NDArray[np.int32]) -> None:
        self.name, self.codes, self._values = name, codes, _Values(values)

    @property
    def values(self) -> list[str]:
        return self._values.strings

    @property
    def texts(self) -> Texts:
        """The values, packed."""
        return self._values.texts

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, rows: Rows) -> "Column":
        """Some of the rows, with all of the values."""
        part = copy(self)
        part.codes = np.ascontiguousarray(self.codes[rows], np.int32)
        return part

    def compact(self, rows: Rows) -> "Column":
        """Some of the rows, with only the values that they hold."""
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return Column(self.name, self._values.take(used), codes.astype(np.int32))

    def cells(self, rows: Rows = slice(None)) -> list[str]:
        """The text of the given rows."""
        return self._values.take(self.codes[rows])


def encode_columns(
    names: Sequence[str], batches: Iterable[Sequence[Sequence[str]]], threads: int = 1
) -> list[Column]:
    """Turn batches of rows, each as wide as ``names``, into columns."""
    if not names:
        return []
    width = len(names)
    shares = min(threads, width, _MOST_CODERS)
    coders = [Coder(range(first, width, shares), width) for first in range(shares)]
    packed = (PackedRows.of(batch, width).cells for batch in batches if batch)
    copies = tee(((cells.data, cells.offsets) for cells in packed), shares)
    streams = [
        streamed(coder.encode, own, threads > 1, _BATCHES_AHEAD)
        for coder, own in zip(coders, copies, strict=True)
    ]
    parts = list(zip(*streams, strict=True))

    def column(place: int) -> Column:
        own, share = divmod(place, shares)
        codes = np.concatenate([np.empty(0, np.int32), *(part[share][own] for part in parts)])
        return Column(names[place], Texts(*coders[share].values(own)), codes)

    return list(each(column, range(width), shares))


def packed_rows(columns: Sequence[Column]) -> PackedRows:
    """The inverse of ``encode_columns``."""
    cells = interleave([(c.texts.data, c.texts.offsets, c.codes) for c in columns])
    return PackedRows(Texts(*cells), len(columns))


def free_names(ours: Sequence[str], theirs: Iterable[str]) -> list[str]:
    """Names for the columns that we put beside a user's: ours give way, by a leading underscore."""
    taken = {name.casefold() for name in theirs}
    names = []
    for name in ours:
        while name.casefold() in taken:
            name = f"_{name}"
        names.append(name)
    return names
