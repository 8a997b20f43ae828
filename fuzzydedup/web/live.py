"""A store that is kept open, with its collections warm, for as long as a process runs."""

from contextlib import suppress
from pathlib import Path

from fuzzydedup.api.collection import Collection
from fuzzydedup.api.store import Store

WAIT_SECONDS = 5.0  # for the store's lock; a client that is refused can try again


class LiveStore:
    """It follows its path: if the file is replaced, writes to the old one would be lost."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._store: Store | None = None
        self._file: int | None = None
        self._collections: dict[str, Collection] = {}

    def store(self) -> Store:
        file = None
        with suppress(OSError):
            file = self._path.stat().st_ino
        if self._store is None or file != self._file:
            self.close()
            self._store, self._file = Store(self._path, create=False, wait=WAIT_SECONDS), file
        return self._store

    def collection(self, name: str) -> Collection:
        store = self.store()
        if name not in self._collections:
            self._collections[name] = store[name]
        return self._collections[name]

    def close(self) -> None:
        if self._store is not None:
            self._store.close()
        self._store, self._collections = None, {}
