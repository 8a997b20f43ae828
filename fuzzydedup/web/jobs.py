"""Work on a whole collection, each piece in a process of its own.

In a thread it would hold the interpreter's lock against the searches, and the memory that it took
would stay with the service.
"""

import asyncio
import multiprocessing
import signal
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from fuzzydedup.api.collection import Collection
from fuzzydedup.api.merged import flat_columns
from fuzzydedup.api.resolve import last_settings, resolve
from fuzzydedup.api.store import Store
from fuzzydedup.errors import Error, StoreError
from fuzzydedup.files import write_json, write_table
from fuzzydedup.progress import Progress

Work = Callable[[Collection, Progress], Any]
"""It must pickle, as a module's function does, with or without ``functools.partial``."""


async def run_apart(store: Path, name: str, work: Work, progress: Progress) -> Any:
    """The work's result, or its error. If this is cancelled, the process is ended."""
    context = multiprocessing.get_context("spawn")  # a fork would share SQLite's connections
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(store, name, work, theirs), daemon=True)
    with theirs:
        process.start()
    try:
        while True:
            kind, value = await asyncio.to_thread(ours.recv)
            if kind == "result":
                return value
            if kind == "error":
                raise value
            progress(*value)
    except EOFError:
        raise StoreError(
            "The work stopped before it was done, perhaps for lack of memory. Nothing was changed."
        ) from None
    finally:
        process.kill()
        await asyncio.to_thread(process.join)


def dedup(collection: Collection, progress: Progress, **options: Any) -> dict[str, Any]:
    """Deduplicate with the last run's options, as far as no others are given."""
    last = last_settings(collection)
    kept: dict[str, Any] = {"fields": last.fields, "ignore": last.ignore, "threshold": last.threshold}
    clusters = collection.dedup(**kept | options, progress=progress)
    return {
        "records": clusters._table.size,
        "clusters": len(clusters),
        "entities": len(clusters._ids),
        "notes": clusters.notes,
    }


def write_merged(
    collection: Collection, progress: Progress, *, file: Path, format: str, keep: dict[str, str]
) -> None:
    """Write the cleaned list as of now, and leave the store as it is."""
    clusters = resolve(collection, last_settings(collection), progress, save=False)
    entities = clusters.merged(keep)
    if format in ("json", "jsonl"):
        write_json(file, format, (entity.to_dict() for entity in entities))
    else:
        write_table(file, format, flat_columns(clusters), (entity._flat() for entity in entities))


def _run(path: Path, name: str, work: Work, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the service's to act on
    with suppress(BrokenPipeError):  # the service is gone, so the work stops here
        try:
            with Store(path, create=False) as store:
                result = work(store[name], lambda *step: pipe.send(("progress", step)))
        except Error as error:
            pipe.send(("error", error))
        else:
            pipe.send(("result", result))
