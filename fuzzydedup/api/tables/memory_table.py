"""A whole table in memory, from a file or from a collection, for dedup to work on."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.tables.id_column import IdCheck, id_column_of, own_id_column
from fuzzydedup.errors import NotFoundError
from fuzzydedup.files import Table
from fuzzydedup.files.look import NO_LOOK, Look
from fuzzydedup.files.sheets.cells import NUMBERS, ColumnStyles, SheetCell
from fuzzydedup.files.table import Batch
from fuzzydedup.progress import Progress
from fuzzydedup.text.column import Column, encode_columns

if TYPE_CHECKING:
    from fuzzydedup.files.frames import DataFrame

Places = NDArray[np.integer]

_BATCH = 256  # so that the cells are still in the cache when they are used


class MemoryTable(ABC):
    """Rows are known by their places, from 0, in the order in which they were given."""

    label: str
    names: list[str]
    id_column: str | None
    size: int
    source_column: str | None = None
    """In a list of several tables, the column that names each row's."""
    frame: "DataFrame | None" = None
    """The caller's data frame, if the rows are from one."""
    files: Places | None = None
    """In a list of several tables, a number for each row's."""
    seniority: Callable[[], Places] | None = None
    """Gives a lasting rank for each row, where a row's place may be another next time."""
    look: Look = NO_LOOK

    @property
    @abstractmethod
    def columns(self) -> list[Column]:
        """Every column, that of the ids too."""

    @abstractmethod
    def ids(self, places: Places) -> list[str]: ...

    def cells(self, places: Places) -> Sequence[Sequence[str]]:
        return list(zip(*(column.cells(places) for column in self.columns), strict=True))

    def typed(self, place: int, cells: Sequence[str]) -> Sequence[str]:
        """A row's cells, each as a ``SheetCell`` if its own type and format are known."""
        styles, row = self.styles_at(place)
        if not styles:
            return cells
        return [
            own.cell(row, cell) if own else cell for own, cell in zip(styles, cells, strict=True)
        ]

    def has_number(self, column: int, place: int) -> bool:
        """Whether a cell was a number in its workbook."""
        styles, row = self.styles_at(place)
        if not (styles and (own := styles[column])):
            return False
        texts = self.columns[column]
        cell = own.cell(row, texts.values[texts.codes[place]])
        return isinstance(cell, SheetCell) and cell.style.type in NUMBERS

    def styles_at(self, place: int) -> tuple[Sequence[ColumnStyles | None], int]:
        """The columns of the sheet that a row is from, if any, and its place in them."""
        return (), place

    def columns_at(self, places: Places) -> list[Column]:
        return [column.take(places) for column in self.columns]

    @property
    def data_names(self) -> list[str]:
        """The columns' names, less that of the ids."""
        return [name for name in self.names if name != self.id_column]

    @property
    def unfit(self) -> list[str]:
        """The columns that are no evidence, whatever they hold."""
        return [] if self.id_column is None else [self.id_column]

    @cached_property
    def own_id_columns(self) -> list[str]:
        """Those in which the exporting system numbers its records, whatever ``id_column`` is."""
        name = self.id_column or (own_id_column(self.columns) if self.size else None)
        return [name] if name else []

    def own_ids(self, places: Places) -> list[str]:
        """The rows' ids in that system. A row that has none there is #17."""
        ids = self.ids(places)
        if self.own_id_columns in ([], [self.id_column]):
            return ids
        own = self.columns[self.names.index(self.own_id_columns[0])].cells(places)
        return [cell if cell.strip() else f"#{id}" for cell, id in zip(own, ids, strict=True)]

    def has_own_id(self, places: Places) -> list[bool]:
        if not self.own_id_columns:
            return [False] * len(places)
        own = self.columns[self.names.index(self.own_id_columns[0])].cells(places)
        return [bool(cell.strip()) for cell in own]

    def rows(self, places: Places) -> Iterator[tuple[str, Sequence[str]]]:
        """The ids and cells of any number of rows, made a few at a time."""
        for start in range(0, len(places), _BATCH):
            batch = places[start : start + _BATCH]
            yield from zip(self.ids(batch), self.cells(batch), strict=True)

    def place_of(self, id: str) -> int:
        try:
            return self.ids(np.arange(self.size)).index(id)
        except ValueError:
            raise NotFoundError(f'{self.label} has no record with the id "{id}".') from None


class FileTable(MemoryTable):
    """Without a column of ids, a row's id is its number from 1."""

    def __init__(self, table: Table, id: str | None, progress: Progress, threads: int = 1) -> None:
        def batches() -> Iterator[Batch]:
            for batch in table.batches():
                yield batch
                progress(f"Reading {table.label}", *table.progress())

        self.label, self.names = table.label, table.columns
        self.look, self.styles = Look.of(table), table.styles
        check = IdCheck(table.label, table.columns, id_column_of(table.columns, id))
        self._columns = encode_columns(table.columns, batches(), threads)
        self.size, self.frame = len(self._columns[0]), table.frame()
        if check.column is not None:
            ids = self._columns[check.column]
            if len(ids.texts) < self.size or ids.texts.count_blank():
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

    def styles_at(self, place: int) -> tuple[Sequence[ColumnStyles | None], int]:
        return self.styles, place
