"""Checking the clusters: looking through them, the evidence on a pair, and changes to them."""

from itertools import islice
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query
from fastapi.responses import HTMLResponse, JSONResponse
from pydantic import BaseModel, Field

from fuzzydedup.api.collection import Collection, stored
from fuzzydedup.api.duplicates import edits
from fuzzydedup.api.duplicates.browse import View, borderline_pairs, cluster_page
from fuzzydedup.api.duplicates.decisions import WORDS
from fuzzydedup.api.duplicates.review import doubtful_pairs
from fuzzydedup.api.duplicates.saved_clusters import SavedClusters
from fuzzydedup.dedup.explain.rules import deciding_rule
from fuzzydedup.errors import UsageError
from fuzzydedup.search.query.parse import LONGEST_QUERY
from fuzzydedup.web.render import remarks_on, render
from fuzzydedup.web.schemas import LARGEST_PAGE, MOST_ITEMS, PageOptions, PairOptions
from fuzzydedup.web.service import Named, Served, Writable

_BORDERLINE = 4
_MOST_FOUND = 50

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)


class Looking(PageOptions):
    q: str = Field(default="", max_length=LONGEST_QUERY)


class Edit(BaseModel):
    """Clusters are named by a member, as their own ids change with them."""

    action: Literal["accept", "join", "take-out"]
    ids: list[str] = Field(min_length=1, max_length=LARGEST_PAGE)


@router.get("/page/{name:quoted}/clusters")
def clusters(service: Served, collection: Named, options: Annotated[Looking, Query()]) -> str:
    view, found = View(stored(collection)), None
    if options.q.strip():
        found = [hit.id for hit in collection.search(options.q, limit=_MOST_FOUND, related=False)]
    page = cluster_page(stored(collection), holding=found, **options.model_dump(exclude={"q"}))
    borderline = borderline_pairs(stored(collection), _BORDERLINE)
    records = [member.record for cluster in page.clusters for member in cluster.members]
    return render(
        "clusters.html",
        page=page,
        options=options,
        threshold=view.threshold,
        borderline=borderline,
        shown=view.shown([*records, *(record for pair in borderline for record in pair.records)]),
        ignored={name for name in view.names if not view.kinds.get(name)},
        read_only=service.read_only,
        **remarks_on(view.learned.notes if view.learned else ()),
    )


@router.post("/page/{name:quoted}/edit", response_class=JSONResponse)
async def edit(service: Writable, collection: Named, asked: Edit) -> Any:
    """Gives the decisions that would undo it."""

    def change() -> list[dict[str, str]]:
        with stored(collection).writing("review") as editor:
            groups = SavedClusters(editor).groups(editor, asked.ids)
            if sum(map(len, groups)) > MOST_ITEMS // 2:
                raise UsageError(
                    f"These clusters hold over {MOST_ITEMS // 2:,} records. Take fewer."
                )
            if asked.action == "take-out":
                undo = edits.take_out(editor, asked.ids[0], groups[0][1:])
            else:
                whole = list(dict.fromkeys(id for group in groups for id in group))
                undo = edits.confirm(editor, groups if asked.action == "accept" else [whole])
        return [{"left_id": a, "right_id": b, "decision": WORDS[same]} for a, b, same, _ in undo]

    return await service.write(change)


@router.get("/page/{name:quoted}/evidence")
def evidence(service: Served, collection: Named, pair: Annotated[PairOptions, Query()]) -> str:
    found = _compared(collection, View(stored(collection)), pair.left_id, pair.right_id)
    return render("evidence.html", pair=found, has_answers=not service.read_only)


@router.get("/page/{name:quoted}/review")
def review(
    service: Served, collection: Named, skipped: Annotated[int, Query(ge=0, le=MOST_ITEMS)] = 0
) -> str:
    view = View(stored(collection))
    pair = next(islice(doubtful_pairs(stored(collection)), skipped, None), None)
    return render(
        "review.html",
        pair=pair and _compared(collection, view, pair.left_id, pair.right_id),
        page=cluster_page(stored(collection), limit=0),
        decided=len(collection.decisions()),
        skipped=skipped,
        has_answers=False,
        read_only=service.read_only,
        **remarks_on(view.learned.notes if view.learned else ()),
    )


def _compared(collection: Collection, view: View, left_id: str, right_id: str) -> dict[str, object]:
    explanation = collection.explain(left_id, right_id)
    left, right = collection[left_id], collection[right_id]
    return {
        "left_id": left_id,
        "right_id": right_id,
        "left": left,
        "right": right,
        "names": view.shown([left, right]).names,
        "explanation": explanation,
        "rule": deciding_rule(explanation),
        "evidence": {item.column: item for item in explanation.evidence},
    }
