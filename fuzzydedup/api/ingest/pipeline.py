"""One ingest: any number of tables into one collection, in one transaction."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from itertools import chain, islice, repeat
from tempfile import SpooledTemporaryFile

from fuzzydedup.api.ingest.assign_ids import earlier_ids, new_ids
from fuzzydedup.api.ingest.layout import absent_places, arranged, fit
from fuzzydedup.api.ingest.sources import sources_of, untracked_source
from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.api.ingest.upsert import Upsert
from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.api.results.changes import Changes
from fuzzydedup.api.tables.id_column import id_column_of
from fuzzydedup.files import ReadOptions, Table, TableSource, open_tables, refuse_overwrite
from fuzzydedup.progress import Progress
from fuzzydedup.store import catalogue
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.database import Database
from fuzzydedup.store.editor import Editor

_SPOOLED_IN_MEMORY = 32 << 20


@dataclass(kw_only=True)
class Ingest:
    """One ingest's options and tally. ``track`` looks for each table's earlier version."""

    database: Database
    collection: str | None
    id: str | None
    fields: Sequence[str] | None
    update: bool
    track: bool
    progress: Progress
    lists_ids: bool = False
    changes: Changes = field(default_factory=Changes)

    def run(self, sources: Sequence[TableSource], options: ReadOptions) -> str:
        """Ingest the sources, and give the collection's name."""
        if options.rejects is not None:
            refuse_overwrite(options.rejects, [self.database.path])
        with ExitStack() as stack:
            with open_tables(sources, options) as tables:
                name = tables[0].name if self.collection is None else self.collection
                info = self._info_of(name)
                spools = [self._spool(table, info, stack) for table in tables]
            self.changes.notes += chain.from_iterable(table.notes for table in tables)
            with self.database.writing("ingest", create=True) as connection:
                if name not in catalogue.names(connection):
                    catalogue.create(connection, name)
                editor = Editor(connection, name)
                for spool in spools:
                    # A column asked for may come with any of the files.
                    self._store(editor, spool, self.fields if spool is spools[-1] else None)
        return name

    def _info_of(self, collection: str) -> CollectionInfo:
        if self.database.exists():
            with self.database.reading() as connection:
                if collection in catalogue.names(connection):
                    return catalogue.load(connection, collection)
        return CollectionInfo(0, collection)

    def _spool(self, table: Table, info: CollectionInfo, stack: ExitStack) -> Spool:
        file = SpooledTemporaryFile(_SPOOLED_IN_MEMORY)  # noqa: SIM115
        stack.callback(_discard, file)
        return Spool(table, self._id_place(table, info), file, self.progress)

    def _id_place(self, table: Table, info: CollectionInfo) -> int | None:
        """Added records do not make the id of a column that the collection holds as data."""
        usual = (c for c in table.columns if c.casefold() == (info.id_column or "").casefold())
        named = self.id or next(usual, None)
        holds_as_data = info.size and id_column_of(info.columns, None) is not None
        if named is None and holds_as_data and not self.track:
            return None
        return id_column_of(table.columns, named)

    def _store(self, editor: Editor, spool: Spool, fields: Sequence[str] | None) -> None:
        info, notes = editor.info, self.changes.notes
        is_usual = (info.id_column or "").casefold() == (spool.ids.name or "").casefold()
        id_column = spool.ids.settle(required=bool(self.id) or is_usual, notes=notes)
        if self.track:
            source, like = sources_of(editor, spool, self.database.file.parent, update=self.update)
        else:
            source = like = untracked_source(editor)
        mirror, last_id_column = self.track and not self.update, info.id_column
        earlier = editor.rows_from(source) if mirror else set()
        replaces_all = mirror and len(earlier) == info.size
        rebuild = fit(editor, spool, fields, replaces_all=replaces_all, notes=notes)

        def batches() -> Iterator[list[list[str]]]:
            return arranged(spool.batches(), spool.table.columns, info.columns)

        known: list[str | None] = []
        if self.track and info.size and (id_column is None or info.id_column != last_id_column):
            known = earlier_ids(editor, like if mirror else None, batches)
        if id_column is not None:
            ids = (row[id_column] for batch in spool.batches() for row in batch)
        else:
            fresh = new_ids(editor)
            ids = (id or next(fresh) for id in chain(known, repeat(None)))
            if self.track and self.update and info.size:
                notes.append(f"{spool.table.label} has no ids, so --update only adds its new rows.")
        upsert = Upsert(
            records=IndexedEditor(editor, self.progress, rebuild=rebuild),
            source=source,
            label=spool.table.label,
            changes=self.changes,
            update=self.update,
            mirror=mirror,
            absent=absent_places(spool.table.columns, info.columns) if self.track else [],
            unseen=earlier,
            is_known=any(known),
        )
        done = 0
        for rows in batches():
            batch_ids = list(islice(ids, len(rows)))
            if id_column is None and info.id_column and not self.track:
                place = info.columns.index(info.id_column)
                for id, row in zip(batch_ids, rows, strict=True):
                    row[place] = id
            upsert.take(batch_ids, rows)
            if self.lists_ids:
                self.changes.ids += batch_ids
            done += len(rows)
            self.progress(f"Storing {spool.table.label}", done, spool.size)
        upsert.finish()


def _discard(file: "SpooledTemporaryFile[bytes]") -> None:
    with suppress(OSError):  # closing flushes, which fails again on a full disk
        file.close()
