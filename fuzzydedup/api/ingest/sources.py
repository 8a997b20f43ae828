"""Recognising a table as a new version of one that was ingested before."""

import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.api.records.files import TAKEN_OUT, file_names, find_file, short_name, take_out
from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.errors import Message, UsageError, listed
from fuzzydedup.files import Table
from fuzzydedup.files.formats import is_url
from fuzzydedup.progress import silent
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Snapshot, Source


class Lineage(NamedTuple):
    """As the fields of a ``Version``."""

    source: Source
    like: Source
    is_first: bool


def untracked_source(editor: Editor) -> Lineage:
    """The holder of records that belong to no file, and that only a file's own row can remove."""
    known = (source for source in editor.sources() if not (source.path or source.digest))
    source = next(known, None) or editor.add_source(None, None, None)
    return Lineage(source, source, is_first=False)


def source_by_name(snapshot: Snapshot, table: Table, folder: Path) -> Source | None:
    """The source that has the table's path and sheet, or a database's table and login."""
    path = place_of(table, folder)
    same_file = [s for s in snapshot.sources() if path and s.path == path and s.digest is not None]
    by_section = {source.section: source for source in reversed(same_file)}
    if table.login:  # earlier releases kept none
        return by_section.get(table.login) or by_section.get(None)
    renamed = (source for source in same_file if source.section not in table.sections)
    return by_section.get(table.section) or next(renamed, None)


def replaced_source(
    snapshot: Snapshot, table: Table, folder: Path, asked: str | None
) -> Source | None:
    """The file that a table is said to replace: the one ``asked`` for, or else the only one."""
    if asked is not None:
        return max(find_file(snapshot, asked, folder), key=lambda s: (bool(s.digest), s.key))
    files = {source: name for source, name in file_names(snapshot).items() if source.digest}
    own = source_by_name(snapshot, table, folder)
    if len(files) > 1 and own not in files:
        names = listed(map(short_name, files.values()))
        raise UsageError(
            Message(
                f'"{snapshot.info.name}" has several files: {names}.',
                f"Say which of them {table.label} replaces, with --replaces OLD.",
                request=f"Say which of them {table.label} replaces, with replaces=OLD.",
            )
        )
    return own if own in files else next(iter(files), None)


def lineage_of(
    editor: Editor, spool: Spool, folder: Path, replaced: Source | None, *, update: bool
) -> Lineage:
    """Find or make the table's source. It is known by its name, or else by its content."""
    table, own = spool.table, source_by_name(editor, spool.table, folder)
    if replaced and own and own.key != replaced.key:  # it was first added as another file
        records = IndexedEditor(editor, silent)
        take_out(records, own)
        records.finish()
        editor.save_source(Source(own.key, None, None, TAKEN_OUT))
    same_content = [source for source in editor.sources() if source.digest == spool.digest]
    last = replaced or own or next((s for s in same_content if _is_gone(s, folder)), None)
    if last and update and last.digest != spool.digest:
        editor.save_source(last._replace(digest=last.digest and None))
        last = None
    described = place_of(table, folder), table.login or table.section, spool.digest
    if last is None:
        source = editor.add_source(*described)
        return Lineage(source, next(iter(same_content), source), is_first=True)
    if (source := Source(last.key, *described)) != last:
        editor.save_source(source)
    return Lineage(source, source, is_first=False)


def _is_gone(source: Source, folder: Path) -> bool:
    """Whether a file was moved, or never had a name."""
    return not (source.path and (is_url(source.path) or (folder / source.path).exists()))


def place_of(table: Table, folder: Path) -> str | None:
    """A file's path from the store's folder, which stays the same when both are moved."""
    path = table.path
    if path is None or not (path.is_file() or path.is_dir()):
        return table.address
    with suppress(ValueError):  # on another drive
        return Path(os.path.relpath(path.resolve(), folder)).as_posix()
    return path.resolve().as_posix()
