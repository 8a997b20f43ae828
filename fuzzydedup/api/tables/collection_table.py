"""A collection in memory, as one transaction saw it."""

import json
from functools import cached_property
from itertools import chain

import numpy as np

from fuzzydedup.api.tables.id_column import row_counters
from fuzzydedup.api.tables.memory_table import MemoryTable, Places
from fuzzydedup.api.tables.saved_look import saved_look
from fuzzydedup.progress import Progress
from fuzzydedup.store import cells
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.faults import DamageError
from fuzzydedup.store.snapshot import BATCH_ROWS, Snapshot, Source
from fuzzydedup.text.column import Column, encode_columns


class CollectionTable(MemoryTable):
    """Records stay encoded until they are wanted, as an incremental run wants few."""

    def __init__(self, snapshot: Snapshot, progress: Progress) -> None:
        info = snapshot.info
        self.label, self.names = f'"{info.name}"', info.columns
        self.id_column, self.size = info.id_column, info.size
        self.look = saved_look(info)
        self._progress = progress
        self._id_arrays: list[str] = []
        self._texts = _Lines()
        numbers = [np.empty((3, 0), np.int64)]
        done = 0
        for *integers, ids, texts in snapshot.dump():
            numbers.append(np.array([np.fromstring(text, np.int64, sep=",") for text in integers]))
            count = numbers[-1].shape[1]
            self._id_arrays.append(ids)
            self._texts.add(texts, count)
            done += count
            progress(f"Reading {info.name}", done, info.size)
        rows, origins, positions = np.concatenate(numbers, axis=1)
        self._order = np.argsort(positions, kind="stable")
        self.row_numbers = rows[self._order]
        self.origins = origins[self._order]
        self.files = Source.first_holders(positions[self._order])
        self.seniority = self.origins.copy
        self._row_counters = row_counters(info)

    @cached_property
    def own_id_columns(self) -> list[str]:
        return [name for name in super().own_id_columns if name not in self._row_counters]

    @property
    def unfit(self) -> list[str]:
        return [*super().unfit, *self._row_counters]

    @cached_property
    def columns(self) -> list[Column]:
        def batch(start: int) -> list[list[str]]:
            self._progress("Unpacking the records", start, self.size)
            return self.cells(np.arange(start, min(start + BATCH_ROWS, self.size)))

        return encode_columns(self.names, map(batch, range(0, self.size, BATCH_ROWS)))

    @cached_property
    def _ids(self) -> list[str]:
        return list(chain.from_iterable(map(json.loads, self._id_arrays)))

    def ids(self, places: Places) -> list[str]:
        return list(map(self._ids.__getitem__, self._order[places].tolist()))

    def cells(self, places: Places) -> list[list[str]]:
        return cells.decode(self._texts.take(self._order[places]), len(self.names))

    def columns_at(self, places: Places) -> list[Column]:
        return encode_columns(self.names, [self.cells(places)])


class _Lines:
    """Lines of UTF-8 in one buffer: a string for each would cost more than reading them does."""

    def __init__(self) -> None:
        self._data = bytearray()
        self._starts = [np.zeros(1, np.int64)]

    def add(self, lines: bytes, count: int) -> None:
        ends = np.append(np.flatnonzero(np.frombuffer(lines, np.uint8) == ord("\n")), len(lines))
        if len(ends) != count:
            raise DamageError("a record cannot be read")
        self._starts.append(ends + len(self._data) + 1)
        self._data += lines
        self._data += b"\n"

    def take(self, numbers: Places) -> list[str]:
        starts, data = self._all_starts, self._data
        spans = zip(starts[numbers].tolist(), starts[numbers + 1].tolist(), strict=True)
        try:
            return [data[start:end].decode() for start, end in spans]
        except UnicodeDecodeError as error:
            raise DamageError("a record cannot be read") from error

    @cached_property
    def _all_starts(self) -> Places:
        return np.concatenate(self._starts)


def load_table(collection: StoredCollection, progress: Progress) -> CollectionTable:
    with collection.reading() as snapshot:
        return CollectionTable(snapshot, progress)
