"""A whole table in memory, from a file or from a collection, for dedup to work on."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.tables.id_column import IdCheck, id_column_of
from fuzzydedup.errors import NotFoundError
from fuzzydedup.files import Table
from fuzzydedup.progress import Progress
from fuzzydedup.text.column import Column, encode_columns

Places = NDArray[np.integer]

_BATCH = 256  # so that the cells are still in the cache when they are used


class MemoryTable(ABC):
    """Rows are known by their places, from 0, in the order in which they were given."""

    label: str
    names: list[str]
    id_column: str | None
    size: int

    @property
    @abstractmethod
    def columns(self) -> list[Column]:
        """Every column, that of the ids too."""

    @abstractmethod
    def ids(self, places: Places) -> list[str]: ...

    @abstractmethod
    def cells(self, places: Places) -> Sequence[Sequence[str]]: ...

    @property
    def data_names(self) -> list[str]:
        """The columns' names, less that of the ids."""
        return [name for name in self.names if name != self.id_column]

    def rows(self, places: Places) -> Iterator[tuple[str, Sequence[str]]]:
        """The ids and cells of any number of rows, made a few at a time."""
        for start in range(0, len(places), _BATCH):
            batch = places[start : start + _BATCH]
            yield from zip(self.ids(batch), self.cells(batch), strict=True)

    def all_cells(self, places: Places) -> Iterator[Sequence[str]]:
        """As ``rows``, without the ids."""
        starts = range(0, len(places), _BATCH)
        return chain.from_iterable(self.cells(places[start : start + _BATCH]) for start in starts)

    def place_of(self, id: str) -> int:
        try:
            return self.ids(np.arange(self.size)).index(id)
        except ValueError:
            raise NotFoundError(f'{self.label} has no record with the id "{id}".') from None


class FileTable(MemoryTable):
    """Without a column of ids, a row's id is its number from 1."""

    def __init__(self, table: Table, id: str | None, progress: Progress) -> None:
        def batches() -> Iterator[list[list[str]]]:
            for batch in table.batches():
                yield batch
                progress(f"Reading {table.label}", *table.progress())

        self.label, self.names = table.label, table.columns
        check = IdCheck(table.label, table.columns, id_column_of(table.columns, id))
        self._columns = encode_columns(table.columns, batches())
        self.size = len(self._columns[0])
        if check.column is not None:
            ids = self._columns[check.column]
            if len(ids.values) < self.size or not all(map(str.strip, ids.values)):
                check.see_ids(ids.cells())
        place = check.settle(required=id is not None, notes=table.notes)
        self._ids = None if place is None else self._columns[place]
        self.id_column = None if self._ids is None else self._ids.name

    @property
    def columns(self) -> list[Column]:
        return self._columns

    def ids(self, places: Places) -> list[str]:
        if self._ids is None:
            return list(map(str, (places + 1).tolist()))
        return self._ids.cells(places)

    def cells(self, places: Places) -> Sequence[Sequence[str]]:
        return list(zip(*(column.cells(places) for column in self._columns), strict=True))
