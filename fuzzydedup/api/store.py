"""A store: named collections of records in one SQLite file."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fuzzydedup.api.collection import Collection
from fuzzydedup.errors import NotFoundError, UsageError, listed
from fuzzydedup.names import several
from fuzzydedup.progress import Progress, silent
from fuzzydedup.store import catalogue
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.database import Database
from fuzzydedup.store.faults import no_store

if TYPE_CHECKING:
    from fuzzydedup.files import TableSource


class Store:
    """Named collections of records in one SQLite file. Safe to share between threads.

    The file is made by the first ingest; with ``create=False`` it must exist already. A writer
    waits up to ``wait`` seconds for another to finish.
    """

    def __init__(self, path: str | PathLike[str], *, create: bool = True, wait: float = 30) -> None:
        if re.match(r"[a-z][\w+]+:/(/|.*@)", os.fspath(path)):  # a Path folds the two slashes
            raise UsageError("A store is a file, not a URL. To read a database, ingest its URL.")
        self.path = Path(path)
        self._database = Database(self.path, wait=wait)
        self._collections: dict[str, Collection] = {}
        if not self._database.exists() and not create:
            self.close()
            raise no_store(self.path)

    def ingest(
        self,
        *sources: "TableSource",
        collection: str | None = None,
        id: str | None = None,
        fields: Sequence[str] | None = None,
        update: bool = False,
        replace: bool = False,
        replaces: str | PathLike[str] | None = None,
        dry_run: bool = False,
        max_removed: float | None = None,
        mapping: Mapping[str, str] | None = None,
        progress: Progress = silent,
        **reading: Any,
    ) -> Collection:
        """Store and index files, databases' tables, dicts or data frames, all of them or none.

        ``collection`` defaults to the first file's stem, ``id`` to a column called id, and the
        searchable ``fields`` to the text columns. A file that was ingested before is mirrored: its
        edits, new rows and removals are applied. With ``update``, rows replace those with their
        id, whichever file they came from, and none is removed. ``reading`` overrules guesses:
        format, encoding, delimiter, header, sheet, table, query, rejects. The columns of another
        system's export are paired with the collection's, by ``mapping`` from those if it is given.

        With ``replace`` the table is the next version of the collection's file, whatever its name;
        of several, ``replaces`` names it. A version that removes more than ``max_removed`` percent
        is refused, and a ``dry_run`` changes nothing.

        The counts and notes are in the collection's ``changes``.
        """
        from fuzzydedup.api.ingest.pipeline import Ingest
        from fuzzydedup.files import ReadOptions

        if not sources:
            raise UsageError("Give a file, dicts or a data frame to ingest.")
        if any(isinstance(source, list | tuple) and _is_file(*source[:1]) for source in sources):
            raise UsageError("That is a list of files. Give each as an argument: ingest(*paths).")
        ingest = Ingest(
            database=self._database,
            collection=collection,
            id=id,
            fields=None if fields is None else several("fields", fields),
            update=update,
            mapping=mapping or {},
            replace=replace,
            replaces=replaces,
            dry_run=dry_run,
            max_removed=max_removed,
            progress=progress,
        )
        name = ingest.run(sources, ReadOptions(**reading)).name
        ingested = Collection(self._database, name) if dry_run else self[name]
        ingested.changes = ingest.changes
        return ingested

    def collection(self, name: str | None = None) -> Collection:
        """The collection of that name, or the only one."""
        if name is not None:
            return self[name]
        names = list(self)
        if not names:
            raise NotFoundError(
                f"{self.path} has no collections. Add one with `fuzzydedup ingest`."
            )
        if len(names) > 1:
            raise UsageError(
                f"{self.path} has several collections: {listed(names)}. Choose one with -c NAME."
            )
        return self[names[0]]

    def check(self, *, rebuild: bool = False, progress: Progress = silent) -> list[str]:
        """What is wrong with the file or its indexes, after rebuilding those if asked."""
        from fuzzydedup.api.records.check import check

        return check(self._database, rebuild=rebuild, progress=progress)

    def close(self) -> None:
        self._collections.clear()
        self._database.close()

    def __getitem__(self, name: str) -> Collection:
        with self._database.reading() as connection:
            catalogue.load(connection, name)
        return self._collections.setdefault(name, Collection(self._database, name))

    def __delitem__(self, name: str) -> None:
        with StoredCollection(self._database, name).writing("delete") as editor:
            editor.drop_collection()
        self._collections.pop(name, None)

    def __iter__(self) -> Iterator[str]:
        """The collections' names."""
        if not self._database.exists():
            return iter(())
        with self._database.reading() as connection:
            return iter(catalogue.names(connection))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Store({str(self.path)!r})"


def database_of(store: Store) -> Database:
    """For the service. It is a function, to stay off the public class."""
    return store._database


def _is_file(value: object = None) -> bool:
    return isinstance(value, str | PathLike) and os.path.isfile(value)  # noqa: PTH113 (never raises)
