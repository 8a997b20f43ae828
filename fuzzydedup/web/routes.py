"""The public routes. Each calls the Python API, and answers in the JSON of the same command."""

import asyncio
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Body, Query, Request, Response
from fastapi.responses import StreamingResponse

from fuzzydedup import __version__
from fuzzydedup.api.collection import Collection, stored
from fuzzydedup.api.duplicates.browse import cluster_page
from fuzzydedup.api.duplicates.decisions import WORDS, Answer, decide
from fuzzydedup.api.options import for_table, settings_from
from fuzzydedup.api.records.files import short_name
from fuzzydedup.api.records.summary import summarise
from fuzzydedup.api.results.explanation import explanation_dict
from fuzzydedup.errors import UsageError, for_request
from fuzzydedup.files import open_table
from fuzzydedup.names import find_column
from fuzzydedup.web import jobs, schemas, uploads
from fuzzydedup.web.access import prefix_of
from fuzzydedup.web.service import Named, Served, Writable

_UNDER = "/collections/{name:quoted}"
_CHUNK = 2**18
_MEANINGS = {word: meaning for meaning, word in WORDS.items()}
_MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "jsonl": "application/jsonl",
    "vcf": "text/vcard",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
_BYTES = {"requestBody": {"required": True, "content": _FILE}}
_DOWNLOAD: dict[str, Any] = {
    "response_class": StreamingResponse,
    "responses": {200: {"content": {kind: {} for kind in _MEDIA_TYPES.values()}}},
}

router = APIRouter(
    responses={
        "4XX": {"model": schemas.Problem, "description": "The request is refused."},
        503: {"model": schemas.Problem, "description": "The store is busy or cannot be used."},
    }
)


@router.get(
    f"{_UNDER}/search",
    response_model=schemas.Hits,
    openapi_extra={"parameters": schemas.SearchOptions.parameters()},
)
async def search(name: str, request: Request) -> Response:
    """Find records despite typos."""
    options = schemas.SearchOptions.of(request.query_params)
    found = await request.app.state.service.searchers.search(name, options.arguments())
    return Response(found, media_type="application/json")


@router.head("/health", include_in_schema=False)
@router.get("/health", response_model=schemas.Health)
async def health(service: Served) -> Any:
    """Whether the service is up and its store can be read. It needs no token."""
    await asyncio.to_thread(list, service.live.store())
    return {"status": "ok", "version": __version__, "read_only": service.read_only}


@router.get("/collections", response_model=list[schemas.Summary], response_model_exclude_unset=True)
async def collections(service: Served) -> Any:
    """Every collection as `info` describes it, less the names of its files."""
    store = service.live.store()
    return await asyncio.to_thread(lambda: [summarise(stored(store[name])) for name in store])


@router.put(
    f"{_UNDER}/files/{{filename:quoted}}", response_model=schemas.Ingested, openapi_extra=_BYTES
)
async def put_file(
    service: Writable,
    request: Request,
    name: str,
    filename: str,
    options: Annotated[schemas.UploadOptions, Query()],
) -> Any:
    """Ingest a file, all of it or none. A file of the same name is its earlier version."""
    async with uploads.received(request, filename) as upload:
        return await service.ingest(name, upload, options)


@router.delete(f"{_UNDER}/files/{{filename:quoted}}", response_model=schemas.Removed)
async def delete_file(service: Writable, collection: Named, filename: str) -> Any:
    """Take a file's rows out again."""

    def remove() -> dict[str, int]:
        return {"removed": collection.delete(file=filename), "records": len(collection)}

    return await service.write(remove)


@router.post(f"{_UNDER}/records", response_model=schemas.Added)
async def add_records(
    service: Writable,
    collection: Named,
    records: Annotated[schemas.Records, Body()],
    options: Annotated[schemas.AddOptions, Query()],
) -> Any:
    """Add one record or a list of them, all or none. Records without an id are given one."""

    def add() -> dict[str, Any]:
        _refuse_new_columns(collection, records)
        return asdict(collection.add(records, update=options.update, readmit=options.readmit))

    return await service.write(add)


@router.get(f"{_UNDER}/records/{{id:quoted}}", response_model=schemas.Record)
def get_record(collection: Named, id: str) -> Any:
    """One record."""
    return {"id": id, "record": collection[id]}


@router.get(f"{_UNDER}/records/{{id:quoted}}/file", response_model=schemas.Origin)
def get_file(collection: Named, id: str) -> Any:
    """The name of the file that a record came from; null if it was added."""
    file = collection.file_of(id)
    return {"id": id, "file": file and short_name(file)}


@router.delete(f"{_UNDER}/records/{{id:quoted}}", status_code=204)
async def delete_record(service: Writable, collection: Named, id: str) -> None:
    """Remove one record."""
    await service.write(lambda: collection.delete([id]))


@router.post(f"{_UNDER}/forget", response_model=schemas.Erased)
async def forget(service: Writable, collection: Named, asked: schemas.Forgetting) -> Any:
    """Erase a record's whole cluster from the store's files, and keep it from coming back."""
    return await service.on_whole(collection.name, partial(jobs.forget, id=asked.id))


@router.post(f"{_UNDER}/match", response_model=schemas.Candidates)
def match(
    collection: Named,
    record: Annotated[schemas.Values, Body()],
    options: Annotated[schemas.MatchOptions, Query()],
) -> Any:
    """Whether a record is here already: the likeliest candidates. Nothing is stored."""
    found = collection.match(record, limit=options.limit).to_dict()
    return found | {"notes": list(map(for_request, found["notes"]))}


@router.post(f"{_UNDER}/dedup", status_code=202, response_model_exclude_none=True)
async def start_dedup(
    service: Writable,
    collection: Named,
    request: Request,
    response: Response,
    options: schemas.DedupOptions | None = None,
) -> schemas.DedupStatus:
    """Start to find the duplicates. GET on the same path tells how far it is."""
    options = options or schemas.DedupOptions()
    info = await asyncio.to_thread(stored(collection).info)
    how = options.model_dump(include={"retrain", "save", "reset"})
    asked = settings_from(**options.model_dump(exclude=set(how), exclude_unset=True))
    if "threshold" in options.model_fields_set:  # null asks for the default
        asked = replace(asked, stated=asked.stated | {"threshold"})
    for_table(asked, info.columns, info.id_column)  # refuses wrong names now
    service.start_dedup(collection.name, partial(jobs.dedup, asked=asked, **how))
    response.headers["Location"] = (
        f"{prefix_of(request.headers)}/collections/{quote(collection.name, safe='')}/dedup"
    )
    return service.dedup_status(collection.name)


@router.get(f"{_UNDER}/dedup", response_model_exclude_none=True)
async def dedup_status(service: Served, collection: Named) -> schemas.DedupStatus:
    """The state of the last dedup that this service started."""
    return service.dedup_status(collection.name)


@router.get(f"{_UNDER}/clusters", response_model=schemas.ClusterPage)
def clusters(collection: Named, options: Annotated[schemas.PageOptions, Query()]) -> Any:
    """A page of the last dedup's clusters of two or more records."""
    page = cluster_page(stored(collection), **options.model_dump())
    listed = [cluster.to_dict() for cluster in page.clusters]
    return {"clusters": listed, "total": page.total, "current": page.is_current}


@router.get(f"{_UNDER}/clusters/{{cluster_id}}", response_model=schemas.Cluster)
def cluster(collection: Named, cluster_id: int) -> Any:
    """One cluster. For a retired id, the cluster that took it over."""
    return collection.cluster(cluster_id).to_dict()


@router.get(f"{_UNDER}/changes", response_model=schemas.ClusterChanges)
async def changes(
    service: Served, collection: Named, options: Annotated[schemas.ChangesOptions, Query()]
) -> Response:
    """Each record whose cluster in the last dedup differs from that in an earlier one."""
    found = await service.on_whole(collection.name, partial(jobs.changes, since=options.since))
    return Response(found, media_type="application/json")


@router.get(f"{_UNDER}/explain", response_model=schemas.Explanation)
def explain(collection: Named, pair: Annotated[schemas.PairOptions, Query()]) -> Any:
    """Why two records are, or are not, taken for one."""
    return pair.model_dump() | explanation_dict(collection.explain(pair.left_id, pair.right_id))


@router.get(f"{_UNDER}/decisions", response_model=list[schemas.SavedDecision])
def list_decisions(collection: Named) -> Any:
    """The decisions, oldest first."""
    return [decision.to_dict() for decision in collection.decisions()]


@router.post(f"{_UNDER}/decisions", response_model=schemas.Decided)
async def add_decisions(
    service: Writable, collection: Named, decisions: Annotated[schemas.Decisions, Body()]
) -> Any:
    """Save one decision or a list of them, all or none. They bind every later dedup."""

    def save() -> list[dict[str, str]]:
        answers = [Answer(d.left_id, d.right_id, _MEANINGS[d.decision], d.note) for d in decisions]
        with stored(collection).writing("review") as editor:
            overturned = decide(editor, answers)
        return [{"left_id": a, "right_id": b, "decision": WORDS[same]} for a, b, same in overturned]

    return {"saved": len(decisions), "reversed": await service.write(save)}


@router.get(f"{_UNDER}/merged", **_DOWNLOAD)
async def merged(
    service: Served, collection: Named, options: Annotated[schemas.MergedOptions, Query()]
) -> Response:
    """The cleaned list, with one row for each entity."""
    return await _download("merged", service, collection, options)


@router.get(f"{_UNDER}/dropped", **_DOWNLOAD)
async def dropped(
    service: Served, collection: Named, options: Annotated[schemas.DroppedOptions, Query()]
) -> Response:
    """The values that the cleaned list does not keep, with one row for each."""
    return await _download("dropped", service, collection, options)


@router.get(f"{_UNDER}/id-map", **_DOWNLOAD)
async def id_map(
    service: Served, collection: Named, options: Annotated[schemas.IdMapOptions, Query()]
) -> Response:
    """The id of each record that goes away in a merge, and the id that lives on."""
    return await _download("id-map", service, collection, options)


async def _download(
    what: str, service: Served, collection: Collection, options: schemas.IdMapOptions
) -> Response:
    keep = options.rules() if isinstance(options, schemas.DroppedOptions) else {}
    folder = TemporaryDirectory(prefix="fuzzydedup-")
    file = Path(folder.name, what)

    def chunks() -> Iterator[bytes]:
        with folder, file.open("rb") as written:
            yield from iter(lambda: written.read(_CHUNK), b"")

    try:
        chosen: dict[str, Any] = {
            "format": options.format,
            "survivor": options.survivor,
            "for_excel": options.excel,
        }
        work = partial(jobs.write_merged, file=file, keep=keep, what=what, **chosen)
        await service.on_whole(collection.name, work)
    except BaseException:
        folder.cleanup()
        raise
    name = quote(f"{collection.name}-{what}.{options.format}", safe="")
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
    return StreamingResponse(chunks(), headers=headers, media_type=_MEDIA_TYPES[options.format])


def _refuse_new_columns(collection: Collection, records: list[dict[str, Any]]) -> None:
    """An ingest may bring new columns, but one client's misspelt key must not."""
    known = collection.columns
    with open_table(records) as table:
        places = [find_column(name, known) for name in table.columns]
    if repeated := [known[place] for place in places if places.count(place) > 1]:
        raise UsageError(f'The column "{repeated[0]}" is spelt in two ways. Choose one.')
