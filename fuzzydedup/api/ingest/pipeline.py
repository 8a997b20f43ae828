"""One ingest: any number of tables into one collection, in one transaction."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import islice
from numbers import Real
from os import PathLike, fspath
from tempfile import SpooledTemporaryFile

from fuzzydedup.api.ingest import cautions
from fuzzydedup.api.ingest.assign_ids import Assignment, assign_ids
from fuzzydedup.api.ingest.layout import fit, follow_renamed, places_in, refuse_unrelated
from fuzzydedup.api.ingest.other_exports import PAIRED, Pairings, id_prefix
from fuzzydedup.api.ingest.recognise import Recognition, recognise
from fuzzydedup.api.ingest.sources import (
    lineage_of,
    place_of,
    replaced_source,
    source_by_name,
    untracked_source,
)
from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.api.ingest.upsert import Upsert
from fuzzydedup.api.ingest.version import Version
from fuzzydedup.api.records.departures import depart
from fuzzydedup.api.records.files import file_names, find_file
from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.api.results.changes import Changes
from fuzzydedup.api.tables.id_column import NOT_IDS, id_column_of
from fuzzydedup.api.tables.pairing import SAMPLE_ROWS, check_mapping
from fuzzydedup.api.tables.saved_look import save_look
from fuzzydedup.errors import (
    Caution,
    DataError,
    Message,
    NotFoundError,
    UsageError,
    counted,
    listed,
)
from fuzzydedup.files import ReadOptions, Table, TableSource, open_tables, refuse_overwrite
from fuzzydedup.progress import Progress, silent
from fuzzydedup.store import catalogue
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.connections.driver import Connection
from fuzzydedup.store.database import Database
from fuzzydedup.store.editor import Editor, create_collection
from fuzzydedup.store.snapshot import Snapshot, Source

_SPOOLED_IN_MEMORY = 32 << 20
# A file that lost this many rows and kept none is another file under an old name, not an edit.
_TOO_MANY_TO_LOSE = 10


class ForgottenError(DataError):
    """An added record is of someone who was forgotten."""


class _DryRunError(Exception):
    """Rolls the transaction back."""


@dataclass(kw_only=True)
class Ingest:
    """One ingest's options and tally. ``track`` looks for each table's earlier version."""

    database: Database
    collection: str | None
    track: bool = True
    id: str | None = None
    fields: Sequence[str] | None = None
    update: bool = False
    replace: bool = False
    replaces: str | PathLike[str] | None = None
    dry_run: bool = False
    max_removed: float | None = None
    readmit: bool = False
    lists_ids: bool = False
    own_ids: bool = False
    mapping: Mapping[str, str] = field(default_factory=dict)
    progress: Progress = silent
    changes: Changes = field(default_factory=Changes)

    def __post_init__(self) -> None:
        self.replace = self.replace or self.replaces is not None
        if self.replace and self.update:
            raise UsageError("--update removes no row and --replace does. Choose one of them.")
        most = self.max_removed
        if most is not None and not (isinstance(most, Real) and 0 <= most <= 100):
            raise UsageError(f"--max-removed is a percentage from 0 to 100, not {most!r}.")
        self._folder = self.database.file.parent
        self._is_guess = False  # whether the collection to replace a file in was not named

    def run(self, sources: Sequence[TableSource], options: ReadOptions) -> CollectionInfo:
        """Ingest the sources, and describe the collection as they leave it."""
        if self.replace and len(sources) > 1:
            raise UsageError("One file replaces another, so give them one at a time.")
        if options.rejects is not None:
            refuse_overwrite(options.rejects, [self.database.path])
        with ExitStack() as stack:
            with open_tables(sources, options) as tables:
                name = self._name_for(tables[0])
                info, pairings = self._state_of(name, tables)
                spools, keys = [], []
                for table in tables:
                    key = None
                    if pairings:
                        table, key = pairings.fit(table, may_guess=not self.update)
                    spools.append(self._spool(table, info, stack))
                    keys.append(key)
            self.changes.notes += (note for table in tables for note in table.notes)
            with suppress(_DryRunError), self.database.writing("ingest", create=True) as connection:
                if name not in catalogue.names(connection):
                    if self.replace:
                        said = f'There was no collection "{name}", so nothing is replaced.'
                        self.changes.notes.append(
                            Caution(said) if catalogue.names(connection) else said
                        )
                    create_collection(connection, name)
                editor = Editor(connection, name)
                lapsed = cautions.count_lapsed(editor) if self.track else 0
                for spool, key in zip(spools, keys, strict=True):
                    if pairings and key:
                        editor.info.settings.setdefault(PAIRED, {})[key] = pairings.saved[key]
                        editor.save_info()
                    # A column asked for may come with any of the files.
                    fields = self.fields if spool is spools[-1] else None
                    self._store(connection, editor, spool, fields, is_paired=key is not None)
                if self.track:
                    lapsed = cautions.count_lapsed(editor) - lapsed
                    self.changes.notes += cautions.on_decisions(lapsed)
                if self.dry_run:
                    raise _DryRunError
        return editor.info

    def _name_for(self, table: Table) -> str:
        """The collection asked for; else, of a replacement, the one that it can be for."""
        if self.collection is not None or not (self.replace and self.database.exists()):
            return table.name if self.collection is None else self.collection
        with self.database.reading() as connection:
            names = catalogue.names(connection)
            snapshots = [Snapshot(connection, name) for name in names]
            if self.replaces is None:
                holders = [s for s in snapshots if source_by_name(s, table, self._folder)]
            else:
                holders = [snapshot for snapshot in snapshots if self._holds_replaced(snapshot)]
        self._is_guess = not holders and table.name not in names
        likely = [snapshot.info.name for snapshot in holders] or names
        if not likely or table.name in likely:
            return table.name
        if len(likely) > 1:
            raise UsageError(
                f"{self.database.path} has several collections: {listed(likely)}. "
                f"Say with -c NAME in which of them {table.label} replaces a file."
            )
        return likely[0]

    def _holds_replaced(self, snapshot: Snapshot) -> bool:
        with suppress(NotFoundError):
            return bool(find_file(snapshot, fspath(self.replaces or ""), self._folder))
        return False

    def _replaced(self, snapshot: Snapshot, table: Table) -> Source | None:
        asked = None if self.replaces is None else fspath(self.replaces)
        return replaced_source(snapshot, table, self._folder, asked) if self.replace else None

    def _state_of(self, name: str, tables: list[Table]) -> tuple[CollectionInfo, Pairings | None]:
        """No columns are paired for added records, nor for a table that is the only file."""
        info, samples, is_alone = CollectionInfo(0, name), [], len(tables) == 1
        if self.database.exists():
            with self.database.reading() as connection:
                if name in catalogue.names(connection):
                    snapshot, table = Snapshot(connection, name), tables[0]
                    info = snapshot.info
                    if self.track and info.size:
                        samples = [(info.columns, next(snapshot.scan(batch=SAMPLE_ROWS)).cells)]
                        own = self._replaced(snapshot, table)
                        mine = {place_of(table, self._folder), *([own.path] if own else [])}
                        places = {source.path for source in file_names(snapshot)}
                        is_named = bool(own or mine != {None})
                        is_alone = is_alone and is_named and bool(places) and places <= mine
        if is_alone or not self.track:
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
        place = id_column_of(table.columns, named)
        unfit = map(str.casefold, info.settings.get(NOT_IDS, ()))
        is_unfit = place is not None and table.columns[place].casefold() in unfit
        return None if is_unfit and not self.id else place

    def _store(
        self,
        connection: Connection,
        editor: Editor,
        spool: Spool,
        fields: Sequence[str] | None,
        *,
        is_paired: bool,
    ) -> None:
        info, notes, mirror = editor.info, self.changes.notes, self.track and not self.update
        version, rebuild, is_new = self._prepare(editor, spool, fields, is_paired=is_paired)
        held = editor.count_from(version.source) if mirror else 0
        save_look(editor, spool.table, version.places, is_whole=held == info.size)
        if mirror and version.is_first:
            notes += cautions.on_twins(connection, editor, version)

        known = recognise(editor, version, self.progress, readmit=self.readmit)
        self._tell_forgotten(version, known)
        # Taking a record out of the index costs as much as putting one in.
        rebuild |= mirror and 2 * known.count_stale() > info.size
        records = IndexedEditor(editor, self.progress, rebuild=rebuild)
        ids = assign_ids(records, version, known, notes, is_new_column=is_new)
        if self.track and self.update and info.size and version.id_place is None and not known.key:
            notes.append(f"{version.label} has no ids, so --update only adds its new rows.")
        gone, kept = self._upsert(records, version, known, ids)
        if not (kept or ids.origins or ids.supplanted) and len(gone) >= _TOO_MANY_TO_LOSE:
            self._refuse_stranger(version, info.name, len(gone))
        notes += cautions.on_removals(version, len(gone), ids.supplanted, held, self.max_removed)
        depart(records, gone)
        records.finish()
        self.changes.added -= ids.supplanted  # to a program, the record under that id was updated
        self.changes.updated += ids.supplanted
        self.changes.removed += len(gone)
        if ids.origins:
            notes.append(f"Returned, each with its id: {counted(len(ids.origins), 'record')}.")

    def _prepare(
        self, editor: Editor, spool: Spool, fields: Sequence[str] | None, *, is_paired: bool
    ) -> tuple[Version, bool, bool]:
        """Find the table's source, and fit the collection's columns to its own.

        Also gives whether the index must be made anew, and whether the column of ids is new.
        """
        info, notes, mirror = editor.info, self.changes.notes, self.track and not self.update
        if self.track:
            replaced = self._replaced(editor, spool.table)
            lineage = lineage_of(editor, spool, self._folder, replaced, update=self.update)
        else:
            lineage = untracked_source(editor)
        before = deepcopy(info)
        if mirror and not lineage.is_first:
            follow_renamed(editor, spool, lineage.source, notes, is_id_named=bool(self.id))
        if self.replace and info.size:
            refuse_unrelated(info, spool)
        last_columns, last_id_column = info.columns, info.id_column
        is_usual = (info.id_column or "").casefold() == (spool.ids.name or "").casefold()
        id_place = spool.ids.settle(required=bool(self.id) or is_usual, notes=notes)
        is_all = mirror and editor.count_from(lineage.source) == info.size
        rebuild = fit(editor, spool, fields, before, replaces_all=is_all, notes=notes)
        places = places_in(spool.table.columns, info.columns)
        version = Version(
            spool=spool,
            **lineage._asdict(),
            mirror=mirror,
            track=self.track,
            names=info.columns,
            places=places,
            new_columns=[i for i, name in enumerate(info.columns) if name not in last_columns],
            id_place=None if id_place is None else places.index(id_place),
            is_id_named=bool(self.id),
            prefix="",
        )
        if prefix := id_prefix(editor, version, is_paired=is_paired):
            version.prefix = prefix
            notes.append(f'The ids of {version.label} were taken, so they begin with "{prefix}".')
        return version, rebuild, info.id_column != last_id_column

    def _upsert(
        self, records: IndexedEditor, version: Version, known: Recognition, assigned: Assignment
    ) -> tuple[list[int], int]:
        """Store the rows. Gives the records that are to go, and the number that stay."""
        info, done = records.editor.info, 0
        upsert = Upsert(records, version, known, assigned.origins, self.changes, self.update)
        for rows in version.batches():
            ids = list(islice(assigned.ids, len(rows)))
            if version.id_place is None and info.id_column and not self.track:
                place = info.columns.index(info.id_column)
                for id, row in zip(ids, rows, strict=True):
                    row[place] = str(id)
            upsert.take(ids, rows)
            if self.lists_ids:
                self.changes.ids += filter(None, ids)
            done += len(rows)
            self.progress(f"Storing {version.label}", done, version.spool.size)
        return upsert.missing(), upsert.kept

    def _tell_forgotten(self, version: Version, known: Recognition) -> None:
        if not known.forgotten:
            return
        rows = listed(f"{row + 1}" for row in sorted(known.forgotten))
        if not self.track:
            raise ForgottenError(
                Message(
                    f"Nothing was added, as these rows are of someone who was forgotten: {rows}.",
                    "If they have asked to come back, give readmit=True.",
                    request="If they have asked to come back, add readmit=true to the query.",
                )
            )
        self.changes.notes.append(
            f"These rows of {version.label}, counted from below its header, are of someone who was "
            f"forgotten, and are left out: {rows}. Erase them where the file comes from, too."
        )

    def _refuse_stranger(self, version: Version, name: str, gone: int) -> None:
        """Refuse a version with none of the old rows, unless it was said to replace them."""
        if not self.replace:
            raise DataError(
                f"{version.label} has none of the {gone:,} rows that it had when it was last "
                "ingested, so nothing was changed. To add its rows to those, give --update. To "
                "replace them, give --replace."
            )
        if self._is_guess:
            raise DataError(
                f'{version.label} has none of the {gone:,} rows of "{name}", so nothing was '
                "changed. If it is to replace them, name that collection with -c."
            )


def _discard(file: "SpooledTemporaryFile[bytes]") -> None:
    with suppress(OSError):  # closing flushes, which fails again on a full disk
        file.close()
