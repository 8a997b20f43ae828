"""One ingest: any number of tables into one collection, in one transaction."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import chain, islice, repeat
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any

from fuzzydedup.api.ingest.assign_ids import earlier_ids, new_ids
from fuzzydedup.api.ingest.layout import absent_places, arranged, fit
from fuzzydedup.api.ingest.other_exports import PAIRED, Pairings
from fuzzydedup.api.ingest.sources import place_of, sources_of, untracked_source
from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.api.ingest.upsert import Upsert
from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.api.results.changes import Changes
from fuzzydedup.api.tables.id_column import id_column_of
from fuzzydedup.api.tables.pairing import SAMPLE_ROWS, check_mapping
from fuzzydedup.errors import UsageError
from fuzzydedup.files import ReadOptions, Table, TableSource, open_tables, refuse_overwrite
from fuzzydedup.progress import Progress
from fuzzydedup.store import catalogue
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.database import Database
from fuzzydedup.store.editor import Editor, create_collection
from fuzzydedup.store.snapshot import Snapshot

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
    own_ids: bool = False
    mapping: Mapping[str, str] = field(default_factory=dict)
    changes: Changes = field(default_factory=Changes)

    def run(self, sources: Sequence[TableSource], options: ReadOptions) -> str:
        """Ingest the sources, and give the collection's name."""
        if options.rejects is not None:
            refuse_overwrite(options.rejects, [self.database.path])
        with ExitStack() as stack:
            with open_tables(sources, options) as tables:
                name = tables[0].name if self.collection is None else self.collection
                info, pairings = self._state_of(name, tables)
                spools, keys = [], []
                for table in tables:
                    key = None
                    if pairings:
                        table, key = pairings.fit(table, may_guess=not self.update)
                    spools.append(self._spool(table, info, stack))
                    keys.append(key)
            self.changes.notes += chain.from_iterable(table.notes for table in tables)
            with self.database.writing("ingest", create=True) as connection:
                if name not in catalogue.names(connection):
                    create_collection(connection, name)
                editor = Editor(connection, name)
                for spool, key in zip(spools, keys, strict=True):
                    prefix = (
                        _saved(editor, spool, key, pairings.saved[key], self.database.file.parent)
                        if pairings and key
                        else ""
                    )
                    # A column asked for may come with any of the files.
                    self._store(editor, spool, self.fields if spool is spools[-1] else None, prefix)
        return name

    def _state_of(self, name: str, tables: list[Table]) -> tuple[CollectionInfo, Pairings | None]:
        """No columns are paired for added records, nor for a table that is all there is."""
        info, samples, places = CollectionInfo(0, name), [], set()
        if self.database.exists():
            with self.database.reading() as connection:
                if name in catalogue.names(connection):
                    snapshot = Snapshot(connection, name)
                    info = snapshot.info
                    if self.track and info.size:
                        samples = [(info.columns, next(snapshot.scan(batch=SAMPLE_ROWS)).cells)]
                        places = {source.path or "" for source in snapshot.sources()}
        places |= {place_of(table, self.database.file.parent) or table.label for table in tables}
        if not self.track or max(len(places), len(tables)) == 1:
            if self.mapping:
                raise UsageError("--map pairs a file's columns with another's, but it is alone.")
            return info, None
        check_mapping(self.mapping, tables)
        return info, Pairings(
            deepcopy(info.settings.get(PAIRED, {})), list(samples), self.mapping, self.own_ids
        )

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

    def _store(
        self, editor: Editor, spool: Spool, fields: Sequence[str] | None, prefix: str
    ) -> None:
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
            if prefix:
                notes.append(
                    f'The ids of {spool.table.label} were taken, so they begin with "{prefix}".'
                )
            ids = (prefix + row[id_column] for batch in spool.batches() for row in batch)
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


def _saved(editor: Editor, spool: Spool, key: str, pairing: dict[str, Any], folder: Path) -> str:
    """Save how an export was paired. Gives what goes before its ids, if others had them first."""
    if "prefix" not in pairing:
        place = None if spool.ids.fault else spool.ids.column
        ids = () if place is None else (row[place] for rows in spool.batches() for row in rows)
        name = spool.table.path.name if spool.table.path else spool.table.name
        own = {s.key for s in editor.sources() if s.path == place_of(spool.table, folder)}
        holders = (stored.source for stored in map(editor.stored, ids) if stored)
        pairing["prefix"] = "" if all(holder in own for holder in holders) else f"{name}:"
    editor.info.settings.setdefault(PAIRED, {})[key] = pairing
    editor.save_info()
    return str(pairing["prefix"])


def _discard(file: "SpooledTemporaryFile[bytes]") -> None:
    with suppress(OSError):  # closing flushes, which fails again on a full disk
        file.close()
