"""Searching on the page."""

import asyncio
import json
from itertools import islice
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from fuzzydedup.api.collection import stored
from fuzzydedup.api.duplicates.browse import View
from fuzzydedup.search.refine.lists import holds_lists, items_of
from fuzzydedup.web.render import render
from fuzzydedup.web.schemas import SearchOptions
from fuzzydedup.web.service import Named, Served

_MOST_FACETS = 3
_MOST_FACETED = 20_000  # counting reads every match, which must keep up with typing
_FACET_REPEATS = 4  # a column makes a facet if its values come this often, on average

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)


@router.get("/page/{name:quoted}/hits")
async def hits(service: Served, collection: Named, request: Request) -> str:
    options = SearchOptions.of(request.query_params)
    view = await asyncio.to_thread(View, stored(collection))
    sample = view.sample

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
        size=view.info.size,
        shown=await asyncio.to_thread(view.shown, sample.values()),
        names=view.names,
    )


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
