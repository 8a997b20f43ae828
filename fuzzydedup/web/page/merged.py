"""The cleaned list before it is downloaded: each merged row beside its sources."""

from functools import partial
from pathlib import PurePosixPath
from typing import Annotated, Any

from fastapi import APIRouter, Query
from fastapi.responses import HTMLResponse
from pydantic import Field

from fuzzydedup.api.collection import Collection, stored
from fuzzydedup.api.duplicates.browse import cluster_page
from fuzzydedup.api.duplicates.dedup_collection import clusters_now
from fuzzydedup.api.records.summary import summarise
from fuzzydedup.api.results.clusters import arrays_of, merge_settings, merged_part, shown_for
from fuzzydedup.progress import Progress
from fuzzydedup.web.render import remarks_on, render
from fuzzydedup.web.schemas import DroppedOptions, PageSize
from fuzzydedup.web.service import Named, Served

_FORMATS = {".xlsx": "xlsx", ".xlsm": "xlsx", ".xls": "xlsx", ".ods": "xlsx", ".vcf": "vcf"}

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)


class Previewing(DroppedOptions):
    offset: int = Field(default=0, ge=0)
    limit: PageSize = 10


@router.get("/page/{name:quoted}/merged")
async def merged(
    service: Served, collection: Named, options: Annotated[Previewing, Query()]
) -> str:
    work = partial(_preview, options=options, read_only=service.read_only)
    html: str = await service.on_whole(collection.name, work)
    return html


def _preview(
    collection: Collection, progress: Progress, *, options: Previewing, read_only: bool
) -> str:
    if not cluster_page(stored(collection), limit=0).has_run:
        return render("merged.html", has_run=False, read_only=read_only)
    clusters = clusters_now(stored(collection), progress)
    arrays, asked = arrays_of(clusters), (options.rules(), options.survivor)
    merging = merge_settings(clusters, *asked)
    chosen = arrays.duplicated[options.offset : options.offset + options.limit]
    listed, merged = (
        list(arrays.listed(chosen)),
        merged_part(clusters, chosen, *asked),
    )
    endings = (
        PurePosixPath(file).suffix.lower() for file in summarise(stored(collection))["files"]
    )
    said: dict[str, Any] = remarks_on([*merged.notes, *clusters.notes])
    return render(
        "merged.html",
        has_run=True,
        options=options,
        keep=merging.keep,
        survivor=merging.survivor,
        rules=merged.rules,
        columns=[
            c.name
            for c in arrays.table.columns
            if c.name not in arrays.table.own_id_columns and any(c.values)
        ],
        entities=list(zip(merged, listed, strict=True)),
        shown=shown_for(clusters, listed),
        total=len(clusters),
        rows=arrays.table.size,
        left=len(arrays.ids),
        format=next(filter(None, map(_FORMATS.get, endings)), "csv"),
        **said,
    )
