"""Work on a whole collection, each piece in a process of its own.

In a thread it would hold the interpreter's lock against every request, and the memory that it took
would stay with the service.
"""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from fuzzydedup.api.collection import Collection, stored
from fuzzydedup.api.duplicates.dedup_collection import clusters_now, dedup_collection
from fuzzydedup.api.duplicates.history import changes_since
from fuzzydedup.api.results.clusters import arrays_of
from fuzzydedup.api.results.id_map import IdChange
from fuzzydedup.api.results.merged import Dropped, flat_columns, flat_row
from fuzzydedup.api.results.typed import typed_entities
from fuzzydedup.api.saved_options import no_settings, standing_settings
from fuzzydedup.api.store import Store
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import DataError, Error, for_request
from fuzzydedup.files import write_json, write_table
from fuzzydedup.progress import Progress
from fuzzydedup.web.processes import Parent, child

_RESULTS = {
    "merged": "The merged list",
    "dropped": "The list of dropped values",
    "id-map": "The id map",
}

Work = Callable[[Collection, Progress], Any]


async def run_apart(job: Callable[[Progress], Any], progress: Progress) -> Any:
    """The job's result, or its error. If this is cancelled, the process is ended.

    A job must pickle, as a module's function does, with or without ``functools.partial``.
    """
    async with child(partial(_run, job)) as worker:
        while True:
            is_result, value = await worker.receive()
            if is_result:
                return value
            progress(*value)


def dedup(
    collection: Collection,
    progress: Progress,
    *,
    asked: Settings,
    retrain: bool,
    save: bool,
    reset: bool,
) -> dict[str, Any]:
    """Deduplicate with the standing options, as far as no others are ``asked`` for."""
    defaults = no_settings if reset else standing_settings
    clusters = dedup_collection(
        stored(collection), asked, progress, defaults=defaults, retrain=retrain, save_options=save
    )
    return {
        "run": clusters.run,
        "records": arrays_of(clusters).table.size,
        "clusters": len(clusters),
        "entities": len(arrays_of(clusters).ids),
        "notes": list(map(for_request, clusters.notes)),
    }


def write_merged(
    collection: Collection,
    progress: Progress,
    *,
    file: Path,
    format: str,
    keep: dict[str, str],
    survivor: str | None,
    what: str,
    for_excel: str | None,
) -> None:
    """Write one of ``_RESULTS`` as of now. The store stays as it is."""
    clusters = clusters_now(stored(collection), progress)
    table = arrays_of(clusters).table
    look = table.look if what == "merged" else table.look.plain
    write = partial(write_table, file, format, for_excel=for_excel, look=look)
    try:
        if what == "id-map":
            write(IdChange._fields, clusters.id_map(survivor))
            return
        merged = clusters.merged(keep, survivor=survivor)
        if what == "dropped":
            write(Dropped._fields, (v for e in merged for v in e.dropped))
        elif format in ("json", "jsonl"):
            write_json(file, format, (entity.to_dict() for entity in merged))
        elif format == "vcf":
            write(merged.columns, (list(e.record.values()) for e in merged))
        else:
            entities = typed_entities(merged, table, merged.rules) if format == "xlsx" else merged
            write(flat_columns(merged.columns), map(flat_row, entities))
    except DataError as error:
        raise DataError(str(error).replace(str(file), _RESULTS[what])) from error


def changes(collection: Collection, progress: Progress, *, since: int | None) -> str:
    """As JSON, since a million of them would keep the service busy for seconds."""
    with stored(collection).reading() as snapshot:
        since, run, found = changes_since(snapshot, since)
    return json.dumps({"since": since, "run": run, "changes": [each._asdict() for each in found]})


def forget(collection: Collection, progress: Progress, *, id: str) -> dict[str, Any]:
    erased = collection.forget(id)
    return {"ids": erased.ids, "notes": list(map(for_request, erased.notes))}


def on_collection(path: Path, name: str, work: Work, progress: Progress) -> Any:
    with Store(path, create=False) as store:
        return work(store[name], progress)


def _run(job: Callable[[Progress], Any], parent: Parent) -> None:
    try:
        result = job(lambda *step: parent.send((False, step)))
    except Error as error:
        parent.send(error)
    else:
        parent.send((True, result))
