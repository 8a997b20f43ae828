"""A store that is kept open, with its collections warm, for as long as a process runs."""

from pathlib import Path

from fuzzydedup.api.collection import Collection
from fuzzydedup.api.store import Store, database_of
from fuzzydedup.names import unknown

WAIT_SECONDS = 5.0  # for the store's lock; a client that is refused can try again


class OpenStore:
    """It is opened on first use, so that a fault of the store is some request's answer.

    One that has never been there is empty. One that has gone is a fault.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._was_there = path.exists()
        self._store: Store | None = None
        self._collections: dict[str, Collection] = {}

    def store(self) -> Store:
        if self._store is None or not database_of(self._store).exists():
            self.close()
            self._store = Store(self._path, create=not self._was_there, wait=WAIT_SECONDS)
        self._was_there = self._was_there or self._path.exists()
        return self._store

    def collection(self, name: str) -> Collection:
        store = self.store()
        if not self._was_there:
            raise unknown("collection", name, [])
        if name not in self._collections:
            self._collections[name] = store[name]
        return self._collections[name]

    def drop(self, name: str) -> None:
        del self.store()[name]
        self._collections.pop(name, None)

    def close(self) -> None:
        if self._store is not None:
            self._store.close()
        self._store, self._collections = None, {}
