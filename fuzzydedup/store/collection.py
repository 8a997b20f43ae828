"""One collection of a store, and transactions on it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.database import Database
from fuzzydedup.store.snapshot import Snapshot

if TYPE_CHECKING:
    from fuzzydedup.store.editor import Editor


class StoredCollection(NamedTuple):
    database: Database
    name: str

    @contextmanager
    def reading(self) -> Iterator[Snapshot]:
        with self.database.reading() as connection:
            yield Snapshot(connection, self.name)

    @contextmanager
    def writing(self, work: str) -> Iterator["Editor"]:
        from fuzzydedup.store.editor import Editor

        with self.database.writing(work) as connection:
            yield Editor(connection, self.name)

    def info(self) -> CollectionInfo:
        with self.reading() as snapshot:
            return snapshot.info

    def files(self) -> list[Path]:
        """The files that no output may overwrite: the store, and those that it was filled from."""
        file = self.database.file
        with self.reading() as snapshot:
            return [file, *(file.parent / s.path for s in snapshot.sources() if s.path)]
