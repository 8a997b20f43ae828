"""The page, and the pieces of HTML that its script asks for. These routes are internal.

The pieces come from the templates that the report uses too, so users' text is escaped in one place.
"""

import asyncio
import json
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import HTMLResponse

from fuzzydedup.api.collection import Collection, stored
from fuzzydedup.api.duplicates.browse import cluster_page, first_records, ignored_columns
from fuzzydedup.api.duplicates.review import doubtful_pairs
from fuzzydedup.search.query.parse import LONGEST_QUERY
from fuzzydedup.search.refine.lists import holds_lists, items_of
from fuzzydedup.web.render import MOST_COLUMNS, STATIC, render
from fuzzydedup.web.schemas import MOST_ITEMS, PageOptions, PairOptions, SearchOptions
from fuzzydedup.web.service import Named, Served

_ASSETS = {
    "base.css": "text/css",
    "page.css": "text/css",
    "client.js": "text/javascript",
    "page.js": "text/javascript",
    "icon.svg": "image/svg+xml",
}
_SAMPLE = 300
_MOST_FACETS = 3
_MOST_FACETED = 20_000  # counting reads every match, which must keep up with typing
_FACET_REPEATS = 4  # a column makes a facet if its values come this often, on average

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)


@router.get("/")
async def page(service: Served) -> str:
    return render("page.html", read_only=service.read_only, longest_query=LONGEST_QUERY)


@router.get("/static/{name}")
def static(name: str) -> Response:
    if name not in _ASSETS:
        raise HTTPException(404)
    return Response((STATIC / name).read_bytes(), media_type=_ASSETS[name])


@router.get("/page/{name:quoted}/hits")
async def hits(service: Served, collection: Named, request: Request) -> str:
    options = SearchOptions.of(request.query_params)
    sample = await asyncio.to_thread(first_records, stored(collection), _SAMPLE)

    async def search(facets: list[str]) -> Any:
        arguments = options.arguments() | {"facets": facets}
        return json.loads(await service.searchers.search(collection.name, arguments))

    found = await search([])
    is_counted = not options.offset and 0 < found["total"] <= _MOST_FACETED
    if is_counted and (facets := _facet_columns(sample)):
        found = await search(facets)
    return render(
        "hits.html",
        found=found,
        options=options,
        is_asked=any(
            (options.q.strip(), options.filter, options.sort, options.group, options.boost)
        ),
        sample=dict(islice(sample.items(), options.limit)),
        size=len(collection),
        names=_shown_columns(collection),
    )


@router.get("/page/{name:quoted}/clusters")
def clusters(service: Served, collection: Named, options: Annotated[PageOptions, Query()]) -> str:
    return render(
        "clusters.html",
        page=cluster_page(stored(collection), **options.model_dump()),
        options=options,
        ignored=ignored_columns(stored(collection)),
        names=_shown_columns(collection),
        read_only=service.read_only,
    )


@router.get("/page/{name:quoted}/evidence")
def evidence(service: Served, collection: Named, pair: Annotated[PairOptions, Query()]) -> str:
    found = _compared(collection, pair.left_id, pair.right_id)
    return render("evidence.html", pair=found, has_answers=not service.read_only)


@router.get("/page/{name:quoted}/review")
def review(
    service: Served, collection: Named, skipped: Annotated[int, Query(ge=0, le=MOST_ITEMS)] = 0
) -> str:
    pair = next(islice(doubtful_pairs(stored(collection)), skipped, None), None)
    return render(
        "review.html",
        pair=pair and _compared(collection, pair.left_id, pair.right_id),
        page=cluster_page(stored(collection), limit=0),
        decided=len(collection.decisions()),
        skipped=skipped,
        has_answers=False,
        read_only=service.read_only,
    )


def _compared(collection: Collection, left_id: str, right_id: str) -> dict[str, object]:
    explanation = collection.explain(left_id, right_id)
    return {
        "left_id": left_id,
        "right_id": right_id,
        "left": collection[left_id],
        "right": collection[right_id],
        "names": _shown_columns(collection),
        "explanation": explanation,
        "evidence": {item.column: item for item in explanation.evidence},
    }


def _shown_columns(collection: Collection) -> list[str]:
    info = stored(collection).info()
    return [name for name in info.columns if name != info.id_column][:MOST_COLUMNS]


def _facet_columns(sample: dict[str, dict[str, str]]) -> list[str]:
    """The columns with the fewest different values, if those repeat enough to group by."""
    distinct = {}
    for name in next(iter(sample.values()), {}):
        values = [cell for record in sample.values() if (cell := record[name].strip())]
        if holds_lists(name, values):
            values = [item for cell in values for item in items_of(cell)]
        if 1 < len(set(values)) <= len(values) / _FACET_REPEATS:
            distinct[name] = len(set(values))
    return sorted(distinct, key=distinct.__getitem__)[:_MOST_FACETS]
