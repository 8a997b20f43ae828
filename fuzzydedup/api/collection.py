"""A collection: one table of records in a store."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from os import PathLike, fspath
from typing import TYPE_CHECKING

from fuzzydedup.api.records.select import fetch_all, select_rows
from fuzzydedup.api.results.changes import Changes
from fuzzydedup.errors import UsageError
from fuzzydedup.progress import Progress, silent
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.database import Database
from fuzzydedup.store.snapshot import Snapshot

if TYPE_CHECKING:
    from fuzzydedup.api.duplicates.decisions import SavedDecision
    from fuzzydedup.api.duplicates.model_cache import ModelCache
    from fuzzydedup.api.forget import Erasure
    from fuzzydedup.api.options import Fields as ComparedFields
    from fuzzydedup.api.records.searcher import Searcher
    from fuzzydedup.api.results.candidates import Candidates
    from fuzzydedup.api.results.clusters import Cluster, Clusters
    from fuzzydedup.dedup.explain.evidence import Explanation
    from fuzzydedup.files import TableSource
    from fuzzydedup.search.hits import Hits
    from fuzzydedup.search.query.fields import Fields


class Collection:
    """One table of records, got from a ``Store``. Every call sees the latest committed state.

    A record is a dict of its cells' text: ``collection[id]`` gives one and ``items()`` all.
    """

    def __init__(self, database: Database, name: str) -> None:
        self.name = name
        self.changes = Changes()
        """What the last ``Store.ingest`` into this collection did."""
        self._stored = StoredCollection(database, name)
        self._searcher: Searcher | None = None

    @property
    def columns(self) -> list[str]:
        return self._stored.info().columns

    @property
    def fields(self) -> list[str]:
        """The searchable columns."""
        return self._stored.info().fields

    @property
    def synonyms(self) -> list[list[str]]:
        """Groups of words or phrases that find each other. Assign to it to save new ones."""
        return list(self._stored.info().settings.get("synonyms", []))

    @synonyms.setter
    def synonyms(self, groups: Iterable[Iterable[str]]) -> None:
        from fuzzydedup.search.query.synonyms import checked_groups

        with self._stored.writing("synonyms") as editor:
            editor.info.settings["synonyms"] = checked_groups(groups)
            editor.save_info()

    def search(
        self,
        query: str,
        *,
        mode: str = "words",
        max_edits: int | None = None,
        metric: str = "osa",
        fields: "Fields | None" = None,
        filters: Iterable[str] | str = (),
        sort: Iterable[str] | str | None = None,
        facets: Iterable[str] | str = (),
        limit: int = 10,
        explain: bool = False,
        offset: int = 0,
        group: str | None = None,
        boost: str | None = None,
        related: bool = True,
    ) -> "Hits":
        """The records that best match a query, typos and all. ``limit=0`` gives every match.

        The options are those of the ``search`` command: ``fields=["name^3", "brand"]``,
        ``filters=["price<20"]``, ``sort="-price"``, ``facets=["brand"]``. If the matches do not
        fill ``limit``, hits that are only ``related`` follow them.
        """
        from fuzzydedup.api.records.searcher import Request, Searcher

        asked = query, mode, max_edits, metric, fields, filters, sort, facets, limit, explain
        request = Request(*asked, offset, group, boost, related)
        database, name = self._stored
        while True:
            with database.reading() as connection:
                snapshot = Snapshot.shared(connection, name)
                if searcher := Searcher.of(snapshot, self._searcher, is_writable=database.writable):
                    self._searcher = searcher
                    return searcher.search(snapshot, request)
            from fuzzydedup.api.records.indexing import rebuild_index

            with self._stored.writing("reindex") as editor:
                rebuild_index(editor, silent)

    def dedup(
        self,
        *,
        fields: "ComparedFields" = (),
        ignore: Iterable[str] = (),
        threshold: float | None = None,
        apart: Iterable[str] = (),
        together: Iterable[str] = (),
        max_edits: int | None = None,
        metric: str = "osa",
        keep: Mapping[str, str] | None = None,
        survivor: str | None = None,
        retrain: bool = False,
        save: bool = False,
        reset: bool = False,
        workers: int | None = None,
        progress: Progress = silent,
    ) -> "Clusters":
        """Find the duplicates, with the options of ``fuzzydedup.dedup``.

        The model and the clusters are saved: clusters keep their ids, and a later call with the
        same options works only on what changed, unless ``retrain`` is set. The exact rule of
        ``max_edits`` saves nothing. ``keep`` and ``survivor`` are the defaults of the result's
        ``merged``.

        ``save`` keeps the options with the collection, as the defaults of every later call.
        ``reset`` does without those, and an empty list without one of them.
        """
        from fuzzydedup.api.duplicates.dedup_collection import dedup_collection
        from fuzzydedup.api.options import settings_from
        from fuzzydedup.api.saved_options import no_settings, saved_settings

        asked = settings_from(
            fields=fields,
            ignore=ignore,
            threshold=threshold,
            apart=apart,
            together=together,
            max_edits=max_edits,
            metric=metric,
            keep=keep,
            survivor=survivor,
            workers=workers,
        )
        defaults = no_settings if reset else saved_settings
        return dedup_collection(
            self._stored, asked, progress, defaults=defaults, retrain=retrain, save_options=save
        )

    def cluster(self, cluster_id: int) -> "Cluster":
        """A cluster of the last dedup. For a retired id, the cluster that took it over."""
        from fuzzydedup.api.duplicates.saved_clusters import SavedClusters

        with self._stored.reading() as snapshot:
            return SavedClusters(snapshot).cluster(snapshot, cluster_id)

    def explain(self, left_id: str, right_id: str) -> "Explanation":
        """The evidence on two records: by column in ``evidence``, and in all as ``confidence``."""
        from fuzzydedup.api.duplicates.match_record import explain_stored

        with self._stored.reading() as snapshot:
            return explain_stored(snapshot, self._model_cache, [str(left_id), str(right_id)])

    def match(self, record: Mapping[str, str], *, limit: int = 10) -> "Candidates":
        """The stored records that may be this one, the likeliest first. Nothing is stored.

        Any of the columns will do. Each candidate has ``id``, ``confidence``, ``cluster_id``,
        ``record`` and ``evidence``. ``limit=0`` gives all that were found.
        """
        from fuzzydedup.api.duplicates.match_record import match

        with self._stored.reading() as snapshot:
            return match(snapshot, self._model_cache, record, limit)

    def decide(
        self, left_id: str, right_id: str, *, same: bool | None, note: str | None = None
    ) -> None:
        """Bind every later dedup to keep two records together, or apart. None withdraws that."""
        from fuzzydedup.api.duplicates.decisions import Answer, decide

        with self._stored.writing("review") as editor:
            decide(editor, [Answer(str(left_id), str(right_id), same, note)])

    def decisions(self) -> list["SavedDecision"]:
        """The decisions, oldest first, each as ``left_id``, ``right_id`` and ``same``.

        Each also has its ``time`` and ``note``, and is ``lapsed`` while one of its records is gone.
        """
        from fuzzydedup.api.duplicates.decisions import saved_decisions

        with self._stored.reading() as snapshot:
            return saved_decisions(snapshot)

    def add(
        self, records: "TableSource", *, update: bool = False, readmit: bool = False
    ) -> Changes:
        """Add records. With ``update``, they replace those that have their ids.

        Unlike ``Store.ingest`` this keeps no track of where they came from: records without an id
        are added however often they are given. For a list, the result has their ``ids``.
        Someone who was forgotten is refused, unless it is to ``readmit`` them.
        """
        from fuzzydedup.api.ingest.pipeline import Ingest
        from fuzzydedup.files import ReadOptions

        if isinstance(records, list | tuple) and not records:
            return Changes()
        ingest = Ingest(
            database=self._stored.database,
            collection=self.name,
            readmit=readmit,
            update=update,
            track=False,
            lists_ids=isinstance(records, list | tuple),
        )
        ingest.run([records], ReadOptions())
        return ingest.changes

    def delete(
        self,
        ids: Iterable[str] | str = (),
        *,
        filters: Iterable[str] | str = (),
        file: str | PathLike[str] | None = None,
    ) -> int:
        """Remove the records with these ids, that meet all filters, or of a file, and count them.

        A record that comes again gets its id back. ``forget`` is for one that must not.
        """
        from fuzzydedup.api.records.departures import depart
        from fuzzydedup.api.records.files import find_file, take_out
        from fuzzydedup.api.records.indexing import IndexedEditor

        if file is not None and (ids or filters):
            raise UsageError("Give ids, filters or a file, not several of them.")
        with self._stored.writing("delete") as editor:
            records, size = IndexedEditor(editor, silent), editor.info.size
            if file is None:
                depart(records, select_rows(editor, ids, filters))
            else:
                for source in find_file(editor, fspath(file), self._stored.database.file.parent):
                    take_out(records, source)
            records.finish()
        return size - editor.info.size

    def forget(self, id: str, *, progress: Progress = silent) -> "Erasure":
        """Erase a record's whole cluster from the store's files, and keep it from coming back.

        The result has the ``ids`` that were erased, and ``notes`` on what may be left.
        """
        from fuzzydedup.api.forget import erase, find_person

        return erase(self._stored, find_person(self._stored, str(id), progress), progress)

    def file_of(self, id: str) -> str | None:
        """The name of the file that a record came from; None if it was added."""
        from fuzzydedup.api.records.files import files_of

        with self._stored.reading() as snapshot:
            return files_of(snapshot, fetch_all(snapshot, [str(id)]).numbers)[0]

    def keys(self) -> Iterator[str]:
        """The records' ids."""
        return (id for id, _ in self.items())

    def items(self) -> Iterator[tuple[str, dict[str, str]]]:
        """Every record with its id, in the order of the files that they came from."""
        with self._stored.reading() as snapshot:
            for rows in snapshot.scan(as_given=True):
                for id, cells in zip(rows.ids, rows.cells, strict=True):
                    yield id, dict(zip(snapshot.info.columns, cells, strict=True))

    def __getitem__(self, id: str) -> dict[str, str]:
        with self._stored.reading() as snapshot:
            (cells,) = fetch_all(snapshot, [str(id)]).cells
            return dict(zip(snapshot.info.columns, cells, strict=True))

    def __contains__(self, id: object) -> bool:
        with self._stored.reading() as snapshot:
            return bool(snapshot.fetch_ids([str(id)]).ids)

    def __iter__(self) -> Iterator[str]:
        return self.keys()

    def __len__(self) -> int:
        return self._stored.info().size

    def __repr__(self) -> str:
        return f"<Collection {self.name!r} in {self._stored.database.path}>"

    @cached_property
    def _model_cache(self) -> "ModelCache":
        from fuzzydedup.api.duplicates.model_cache import ModelCache

        return ModelCache()


def stored(collection: Collection) -> StoredCollection:
    """What the jobs and front ends work on. It is a function, to stay off the public class."""
    return collection._stored
