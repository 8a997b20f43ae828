"""Verifying a store, and rebuilding what can be derived from its records."""

from collections.abc import Iterator

from fuzzydedup.api.records.indexing import layout_of, rebuild_index
from fuzzydedup.api.records.scrub import scrub, unscrubbed
from fuzzydedup.dedup.incremental.saved_state import STATE_PREFIX
from fuzzydedup.progress import Progress
from fuzzydedup.search.segments.manifest import MANIFEST_KEY
from fuzzydedup.search.segments.verify import verify_index
from fuzzydedup.search.segments.writer import index_is_current
from fuzzydedup.store import catalogue
from fuzzydedup.store.database import Database
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Rows, Snapshot

_MOST_FAULTS = 5
_REBUILD = "`fuzzydedup check --rebuild` makes it anew from the records."


def check(database: Database, *, rebuild: bool, progress: Progress) -> list[str]:
    """One line for each problem. A file whose pages are damaged is never written to."""
    progress("Checking the file", 0, None)
    with database.reading() as connection:
        faults = connection.driver.execute(f"PRAGMA integrity_check({_MOST_FAULTS})").fetchall()
    if faults != [("ok",)]:
        return [
            f"{database.path} is damaged: {' '.join(faults[0][0].split())[:200]}. "
            "Restore a copy, or export what can be read and ingest it into a new store."
        ]
    if rebuild:
        with database.writing("check --rebuild") as connection:
            for name in catalogue.names(connection):
                editor = Editor(connection, name)
                editor.info.size = editor.count()
                rebuild_index(editor, progress)
                editor.shelf.drop(STATE_PREFIX)
        scrub(database)
    with database.reading() as connection:
        problems = [
            f'The index of "{name}" is faulty: {problem.rstrip(".")}. {_REBUILD}'
            for name in catalogue.names(connection)
            for problem in _problems(Snapshot(connection, name), progress)
        ]
    return problems + [
        f'The file may still hold bytes of someone who was forgotten in "{name}". '
        "`fuzzydedup check --rebuild` wipes them."
        for name in unscrubbed(database)
    ]


def _problems(snapshot: Snapshot, progress: Progress) -> list[str]:
    info = snapshot.info

    def batches() -> Iterator[Rows]:
        done = 0
        for rows in snapshot.scan():
            yield rows
            done += len(rows.ids)
            progress(f"Checking {info.name}", done, info.size)

    if damaged := snapshot.shelf.damaged_keys():
        return [f"{key} fails its checksum" for key in damaged[:_MOST_FAULTS]]
    if (count := snapshot.count()) != info.size:
        return [f"it knows of {info.size:,} records, but there are {count:,}"]
    if snapshot.shelf.get(MANIFEST_KEY) is None:
        return ["it is missing"]
    if not index_is_current(snapshot.shelf):  # of another release; the next search makes it anew
        return []
    return verify_index(snapshot.shelf, layout_of(snapshot), batches())[:_MOST_FAULTS]
