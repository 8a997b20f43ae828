"""Making a list: its files, and what its columns are taken for."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from fuzzydedup.api.collection import stored
from fuzzydedup.api.duplicates.browse import View
from fuzzydedup.api.records.select import first_records
from fuzzydedup.api.results.leading import shown_columns
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.profile.profiler import profile, sample_rows
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import silent
from fuzzydedup.text.column import encode_columns
from fuzzydedup.web import jobs, uploads
from fuzzydedup.web.render import render
from fuzzydedup.web.schemas import UploadOptions
from fuzzydedup.web.service import Named, Served, Writable

_ROWS_PROFILED = 2000
_EXAMPLES = 3
_KIND_NAMES = {
    "name": "Person's full name",
    "given": "First name",
    "surname": "Last name",
    "email": "E-mail address",
    "phone": "Phone number",
    "organisation": "Company or organisation",
    "street": "Street address",
    "place": "Town, region or country",
    "unique": "Tax number, barcode or the like",
    "identifier": "Other code",
    "job": "Job title",
    "title": "Title, such as Mrs",
    "suffix": "Suffix, such as Jr",
    "quantity": "Amount",
    "text": "Other text",
}

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)


@router.put("/page/preview/{filename:quoted}")
async def preview(
    service: Writable, request: Request, filename: str, options: Annotated[UploadOptions, Query()]
) -> str:
    async with uploads.received(request, filename) as upload:
        found = await jobs.run_apart(
            partial(uploads.preview, upload=upload, options=options), silent
        )
    return render("preview.html", name=upload.name, options=options, **found)


@router.delete("/page/{name:quoted}", status_code=204)
async def delete(service: Writable, collection: Named) -> None:
    await service.write(lambda: service.live.drop(collection.name))


@router.get("/page/{name:quoted}/columns")
def columns(service: Served, collection: Named) -> str:
    view = View(stored(collection))
    rows = list(first_records(stored(collection), _ROWS_PROFILED).values())
    uses = view.learned.columns if view.learned else []
    if rows and view.names and not uses:
        cells = encode_columns(view.names, [[[row[name] for name in view.names] for row in rows]])
        uses = list(profile(sample_rows(cells), Settings()).decisions)
    shown = shown_columns(view.names, rows, {use.column: use.kind for use in uses})
    return render(
        "columns.html",
        names=shown.names,
        blank=[name for name in view.names if name not in shown.names],
        uses={use.column: use for use in uses},
        examples={
            n: list(dict.fromkeys(r[n] for r in rows if r[n]))[:_EXAMPLES] for n in shown.names
        },
        kinds=_KIND_NAMES
        | {kind: kind.capitalize() for kind in sorted(KINDS.keys() - _KIND_NAMES)},
        settings=view.settings,
        size=view.info.size,
        read_only=service.read_only,
    )
