"""One ingest: any number of tables into one collection, in one transaction."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from itertools import chain, islice, repeat
from pathlib import Path
from tempfile import SpooledTemporaryFile

from fuzzydedup.api.changes import Changes
from fuzzydedup.api.ids import id_column_of
from fuzzydedup.api.indexing import IndexedEditor
from fuzzydedup.api.ingest.assign import earlier_ids, new_ids
from fuzzydedup.api.ingest.layout import arranged, fit
from fuzzydedup.api.ingest.merge import Merge
from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.files import ReadOptions, Table, TableSource, open_tables, refuse_overwrite
from fuzzydedup.progress import Progress
from fuzzydedup.store import catalogue
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.database import Database
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Source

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
                    self._merge(editor, spool, self.fields if spool is spools[-1] else None)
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

    def _merge(self, editor: Editor, spool: Spool, fields: Sequence[str] | None) -> None:
        info, notes = editor.info, self.changes.notes
        is_usual = (info.id_column or "").casefold() == (spool.ids.name or "").casefold()
        id_column = spool.ids.settle(required=bool(self.id) or is_usual, notes=notes)
        last, source = self._sources(editor, spool)
        earlier = editor.rows_from(source) if self.track and not self.update else None
        rebuild = fit(
            editor, spool, fields, replaces_all=len(earlier or ()) == info.size, notes=notes
        )

        def batches() -> Iterator[list[list[str]]]:
            return arranged(spool.batches(), spool.table.columns, info.columns)

        if id_column is not None:
            ids = (row[id_column] for batch in spool.batches() for row in batch)
        else:
            known = (
                earlier_ids(editor, last, batches, edits=not self.update) if last else repeat(None)
            )
            fresh = new_ids(editor)
            ids = (id or next(fresh) for id in known)
        records = IndexedEditor(editor, self.progress, rebuild=rebuild)
        merge = Merge(records, source, spool.table.label, self.changes, self.update, earlier)
        done = 0
        for rows in batches():
            batch_ids = list(islice(ids, len(rows)))
            if id_column is None and info.id_column and not self.track:
                place = info.columns.index(info.id_column)
                for id, row in zip(batch_ids, rows, strict=True):
                    row[place] = id
            merge.take(batch_ids, rows)
            if self.lists_ids:
                self.changes.ids += batch_ids
            done += len(rows)
            self.progress(f"Storing {spool.table.label}", done, spool.size)
        merge.finish()

    def _sources(self, editor: Editor, spool: Spool) -> tuple[Source | None, Source]:
        """The table's earlier version, by its path or else its content, and its version now."""
        known = editor.sources()
        if not self.track:
            untracked = next((source for source in known if source.digest is None), None)
            return None, untracked or editor.add_source(None, None)
        path = self._relative(spool.table.path)
        same_path = (source for source in known if path and source.path == path)
        same_content = (source for source in known if source.digest == spool.digest)
        if (last := next(chain(same_path, same_content), None)) is None:
            return None, editor.add_source(path, spool.digest)
        if last.path and (not path or (self.database.file.parent / last.path).exists()):
            path = last.path  # the same file, or a copy whose original is still in its place
        if self.update and last.digest != spool.digest:
            # Rows that only the earlier version had now belong to no file, so nothing removes them.
            editor.save_source(Source(last.key, None, None))
            return last, editor.add_source(path, spool.digest)
        if (source := Source(last.key, path, spool.digest)) != last:
            editor.save_source(source)
        return last, source

    def _relative(self, path: Path | None) -> str | None:
        """A file's path from the store's folder, which stays the same when both are moved."""
        if path is None or not path.is_file():
            return None
        with suppress(ValueError):  # on another drive
            return Path(os.path.relpath(path.resolve(), self.database.file.parent)).as_posix()
        return path.resolve().as_posix()


def _discard(file: "SpooledTemporaryFile[bytes]") -> None:
    with suppress(OSError):  # closing flushes, which fails again on a full disk
        file.close()
