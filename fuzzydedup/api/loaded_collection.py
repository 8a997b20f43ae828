"""A collection in memory, as one transaction saw it."""

import json
from functools import cached_property

import numpy as np

from fuzzydedup.api.loaded import Loaded, Places
from fuzzydedup.progress import Progress
from fuzzydedup.store import cells
from fuzzydedup.store.faults import DamageError
from fuzzydedup.store.snapshot import BATCH_ROWS, Snapshot
from fuzzydedup.text.column import Column, encode_columns


class LoadedCollection(Loaded):
    """Records stay encoded until they are wanted, as an incremental run wants few of them."""

    def __init__(self, snapshot: Snapshot, progress: Progress) -> None:
        info = snapshot.info
        self.label, self.names = f'"{info.name}"', info.columns
        self.id_column, self.size = info.id_column, info.size
        self._progress = progress
        self._ids: list[str] = []
        self._texts: list[str] = []
        numbers = [np.empty((3, 0), np.int64)]
        for *integers, ids, texts in snapshot.dump():
            numbers.append(np.array([np.fromstring(text, np.int64, sep=",") for text in integers]))
            self._ids += json.loads(ids)
            self._texts += texts.split("\n")
            progress(f"Reading {info.name}", len(self._ids), info.size)
        if len(self._texts) != len(self._ids):
            raise DamageError("a record cannot be read")
        rows, origins, positions = np.concatenate(numbers, axis=1)
        self._order = np.argsort(positions, kind="stable")
        self.row_numbers = rows[self._order]
        self.origins = origins[self._order]

    @cached_property
    def columns(self) -> list[Column]:
        def batch(start: int) -> list[list[str]]:
            self._progress("Unpacking the records", start, self.size)
            return self.cells(np.arange(start, min(start + BATCH_ROWS, self.size)))

        return encode_columns(self.names, map(batch, range(0, self.size, BATCH_ROWS)))

    def ids(self, places: Places) -> list[str]:
        return list(map(self._ids.__getitem__, self._order[places].tolist()))

    def cells(self, places: Places) -> list[list[str]]:
        texts = list(map(self._texts.__getitem__, self._order[places].tolist()))
        return cells.decode(texts, len(self.names))
