"""A collection in memory, as one transaction saw it."""

import json
from collections.abc import Callable
from functools import cached_property
from threading import Lock

import numpy as np

from fuzzydedup.api.loaded import Loaded, Places
from fuzzydedup.progress import Progress
from fuzzydedup.store import cells
from fuzzydedup.store.faults import DamageError
from fuzzydedup.store.snapshot import BATCH_ROWS, Snapshot
from fuzzydedup.text.column import Column, encode_columns


class LoadedCollection(Loaded):
    """Records stay in a few long texts until they are wanted, as an incremental run wants few."""

    def __init__(self, snapshot: Snapshot, progress: Progress) -> None:
        info = snapshot.info
        self.label, self.names = f'"{info.name}"', info.columns
        self.id_column, self.size = info.id_column, info.size
        self._progress = progress
        numbers, ids, texts = [np.empty((3, 0), np.int64)], [], []
        done = 0
        for *integers, some_ids, some_texts in snapshot.dump():
            numbers.append(np.array([np.fromstring(text, np.int64, sep=",") for text in integers]))
            ids.append(some_ids)
            texts.append(some_texts)
            done += numbers[-1].shape[1]
            progress(f"Reading {info.name}", done, info.size)
        starts = np.cumsum([batch.shape[1] for batch in numbers])
        self._ids = _Batches(ids, starts, json.loads)
        self._texts = _Batches(texts, starts, lambda text: text.split("\n"))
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
        return self._ids.take(self._order[places])

    def cells(self, places: Places) -> list[list[str]]:
        return cells.decode(self._texts.take(self._order[places]), len(self.names))


class _Batches:
    """Strings that come many to a text. Each text is cut up when it is first needed."""

    def __init__(self, texts: list[str], starts: Places, cut: Callable[[str], list[str]]) -> None:
        self._texts, self._starts, self._cut = dict(enumerate(texts)), starts, cut
        self._strings = np.empty(starts[-1], object)
        self._lock = Lock()

    def take(self, places: Places) -> list[str]:
        with self._lock:
            if self._texts:
                asked = np.flatnonzero(np.bincount(self._starts.searchsorted(places, "right") - 1))
                for batch in self._texts.keys() & asked.tolist():
                    self._open(batch)
        strings: list[str] = self._strings[places].tolist()
        return strings

    def _open(self, batch: int) -> None:
        start, stop = self._starts[batch : batch + 2]
        if len(strings := self._cut(self._texts[batch])) != stop - start:
            raise DamageError("a record cannot be read")
        self._strings[start:stop] = strings
        del self._texts[batch]
