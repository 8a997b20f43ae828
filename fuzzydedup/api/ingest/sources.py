"""Recognising a table as a new version of one that was ingested before."""

import os
from contextlib import suppress
from itertools import chain
from pathlib import Path

from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.files import Table
from fuzzydedup.files.formats import is_url
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Source


def untracked_source(editor: Editor) -> Source:
    """The holder of records that belong to no file, and that nothing but a delete removes."""
    known = (source for source in editor.sources() if source.digest is None)
    return next(known, None) or editor.add_source(None, None, None)


def sources_of(
    editor: Editor, spool: Spool, folder: Path, *, update: bool
) -> tuple[Source, Source]:
    """The table's source, and the one whose rows it is most like: itself, unless it is a copy.

    A table is known by its path and sheet, or else by its content.
    """
    table, known = spool.table, editor.sources()
    path, section = place_of(table, folder), table.section
    same_file = [source for source in known if path and source.path == path]
    same_content = [source for source in known if source.digest == spool.digest]
    candidates = chain(
        (source for source in same_file if source.section == section),
        (source for source in same_file if source.section not in table.sections),  # renamed
        (source for source in same_content if _is_gone(source, folder)),  # moved or piped
    )
    last = next(candidates, None)
    if last and update and last.digest != spool.digest:
        editor.save_source(Source(last.key, None, None, None))
        last = None
    if last is None:
        source = editor.add_source(path, section, spool.digest)
        return source, next(iter(same_content), source)
    if (source := Source(last.key, path, section, spool.digest)) != last:
        editor.save_source(source)
    return source, source


def _is_gone(source: Source, folder: Path) -> bool:
    return not (source.path and (is_url(source.path) or (folder / source.path).exists()))


def place_of(table: Table, folder: Path) -> str | None:
    """A file's path from the store's folder, which stays the same when both are moved."""
    path = table.path
    if path is None or not (path.is_file() or path.is_dir()):
        return table.address
    with suppress(ValueError):  # on another drive
        return Path(os.path.relpath(path.resolve(), folder)).as_posix()
    return path.resolve().as_posix()
