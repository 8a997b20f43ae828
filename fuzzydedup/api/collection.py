"""A collection: one table of records in a store."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from fuzzydedup.api.changes import Changes
from fuzzydedup.api.lookup import fetch_all
from fuzzydedup.progress import silent
from fuzzydedup.store import catalogue
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.database import Database
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Snapshot

if TYPE_CHECKING:
    from fuzzydedup.api.search import Searcher
    from fuzzydedup.files import TableSource
    from fuzzydedup.search.fields import Fields
    from fuzzydedup.search.hits import Hits


class Collection:
    """One table of records, got from a ``Store``. Every call sees the latest committed state.

    A record is a dict of its cells' text: ``collection[id]`` gives one and ``items()`` all.
    """

    def __init__(self, database: Database, name: str) -> None:
        self.name = name
        self.changes = Changes()
        """What the last ``Store.ingest`` into this collection did."""
        self._database = database
        self._searcher: Searcher | None = None

    @property
    def columns(self) -> list[str]:
        return self._info().columns

    @property
    def fields(self) -> list[str]:
        """The searchable columns."""
        return self._info().fields

    @property
    def synonyms(self) -> list[list[str]]:
        """Groups of words or phrases that find each other. Assign to it to save new ones."""
        return list(self._info().settings.get("synonyms", []))

    @synonyms.setter
    def synonyms(self, groups: Iterable[Iterable[str]]) -> None:
        from fuzzydedup.search.synonyms import checked_groups

        with self._writing("synonyms") as editor:
            editor.info.settings["synonyms"] = checked_groups(groups)
            catalogue.save(editor.connection, editor.info)

    def search(
        self,
        query: str,
        *,
        mode: str = "words",
        max_edits: int | None = None,
        metric: str = "osa",
        fields: "Fields | None" = None,
        filters: Iterable[str] | str = (),
        sort: str | None = None,
        facets: Iterable[str] | str = (),
        limit: int = 10,
        explain: bool = False,
    ) -> "Hits":
        """The records that best match a query, typos and all. ``limit=0`` gives every match.

        The options are those of the ``search`` command: ``fields=["name^3", "brand"]``,
        ``filters=["price<20"]``, ``sort="-price"``, ``facets=["brand"]``.
        """
        from fuzzydedup.api.search import Request, Searcher

        request = Request(
            query, mode, max_edits, metric, fields, filters, sort, facets, limit, explain
        )
        while True:
            with self._reading() as snapshot:
                if searcher := Searcher.of(snapshot, self._searcher):
                    self._searcher = searcher
                    return searcher.search(snapshot, request)
            from fuzzydedup.api.indexing import rebuild_index

            with self._writing("reindex") as editor:
                rebuild_index(editor, silent)

    def add(self, records: "TableSource", *, update: bool = False) -> Changes:
        """Add records. With ``update``, they replace those that have their ids.

        Unlike ``Store.ingest`` this keeps no track of where they came from: records without an id
        are added however often they are given.
        """
        from fuzzydedup.api.ingest.run import Ingest
        from fuzzydedup.files import ReadOptions

        ingest = Ingest(
            database=self._database,
            collection=self.name,
            id=None,
            fields=None,
            update=update,
            track=False,
            progress=silent,
        )
        ingest.run([records], ReadOptions())
        return ingest.changes

    def delete(self, ids: Iterable[str] | str = ()) -> int:
        """Remove the records with these ids, and count them."""
        from fuzzydedup.api.indexing import IndexedEditor

        wanted = list(dict.fromkeys([ids] if isinstance(ids, str) else map(str, ids)))
        with self._writing("delete") as editor:
            numbers = fetch_all(editor, wanted).numbers
            records = IndexedEditor(editor, silent)
            records.remove(sorted(numbers))
            records.finish()
        return len(numbers)

    def items(self) -> Iterator[tuple[str, dict[str, str]]]:
        """Every record with its id, in the order of the files that they came from."""
        with self._reading() as snapshot:
            for rows in snapshot.scan(as_given=True):
                for id, cells in zip(rows.ids, rows.cells, strict=True):
                    yield id, dict(zip(snapshot.info.columns, cells, strict=True))

    def __getitem__(self, id: str) -> dict[str, str]:
        with self._reading() as snapshot:
            (cells,) = fetch_all(snapshot, [str(id)]).cells
            return dict(zip(snapshot.info.columns, cells, strict=True))

    def __contains__(self, id: object) -> bool:
        with self._reading() as snapshot:
            return bool(snapshot.fetch_ids([str(id)]).ids)

    def __iter__(self) -> Iterator[str]:
        """The records' ids."""
        return (id for id, _ in self.items())

    def __len__(self) -> int:
        return self._info().size

    def __repr__(self) -> str:
        return f"<Collection {self.name!r} in {self._database.path}>"

    def _info(self) -> CollectionInfo:
        with self._reading() as snapshot:
            return snapshot.info

    def _inputs(self) -> list[Path]:
        """The files that no output may overwrite: the store, and those that it was filled from."""
        file = self._database.file
        with self._reading() as snapshot:
            return [file, *(file.parent / s.path for s in snapshot.sources() if s.path)]

    @contextmanager
    def _reading(self) -> Iterator[Snapshot]:
        with self._database.reading() as connection:
            yield Snapshot(connection, self.name)

    @contextmanager
    def _writing(self, work: str) -> Iterator[Editor]:
        with self._database.writing(work) as connection:
            yield Editor(connection, self.name)
