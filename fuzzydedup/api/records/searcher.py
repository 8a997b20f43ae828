"""One search, from the query to the records: match, refine, order, fetch."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from fuzzydedup.errors import Message, UsageError
from fuzzydedup.index.pages import Array, damaged
from fuzzydedup.search.hits import Hit, Hits, Source, fill
from fuzzydedup.search.query.fields import Fields, field_weights
from fuzzydedup.search.query.synonyms import synonym_table
from fuzzydedup.search.ranking.modes import Everything, Method, find_matches, whole_number
from fuzzydedup.search.refine.dates import Dates
from fuzzydedup.search.refine.refinement import Cells, Refinement
from fuzzydedup.search.segments.index import Index, Matches
from fuzzydedup.search.segments.manifest import MANIFEST_KEY, parse_manifest
from fuzzydedup.store.snapshot import Snapshot


class Request(NamedTuple):
    """The arguments of ``Collection.search``."""

    query: str
    mode: str
    max_edits: int | None
    metric: str
    fields: Fields | None
    filters: Iterable[str] | str
    sort: str | None
    facets: Iterable[str] | str
    limit: int
    explain: bool


class Searcher:
    """One state of a collection's index, and all that has been read of it. Threads may share it."""

    def __init__(self, snapshot: Snapshot, manifest: bytes, earlier: "Searcher | None") -> None:
        self._manifest = manifest
        self._groups = snapshot.info.settings.get("synonyms", [])
        self._synonyms = synonym_table(self._groups)
        entries = parse_manifest(manifest) or []
        self._index: Index = Index(snapshot.shelf, entries, earlier._index if earlier else None)
        self._cells: Cells = Cells(self._index, earlier._cells if earlier else None)

    @classmethod
    def of(cls, snapshot: Snapshot, earlier: "Searcher | None") -> "Searcher | None":
        """The searcher for a snapshot, reusing what holds; None if the index is out of date."""
        manifest = snapshot.shelf.get(MANIFEST_KEY) or b""
        groups = snapshot.info.settings.get("synonyms", [])
        if earlier and earlier._manifest == manifest and earlier._groups == groups:
            return earlier
        if snapshot.info.size and parse_manifest(manifest) is None:
            return None
        return cls(snapshot, manifest, earlier)

    def search(self, snapshot: Snapshot, request: Request) -> Hits:
        info, shelf = snapshot.info, snapshot.shelf
        if not isinstance(request.query, str):
            raise UsageError(f"The query must be text, not {request.query!r}.")
        limit = whole_number("limit", request.limit)
        weights = field_weights(request.fields, info.fields, info.columns)
        method = Method(
            request.mode,
            request.max_edits,
            request.metric,
            weights,
            self._synonyms,
            not request.sort,
        )
        refinement = Refinement.parse(request.filters, request.sort, request.facets, info.columns)

        matches, excluded = find_matches(self._index, shelf, request.query, method)
        if matches is None:
            if not excluded and (request.query.strip() or not refinement.columns):
                return Hits(request.query, note=_nothing_asked(request.query))
            matches = Everything(self._index)
        hits = Hits(request.query)
        counts = matches.funnel() if request.explain else {}
        kept, slots, keys = np.arange(len(matches.slots)), matches.slots, matches.keys
        dates = {column: self._dates(snapshot, column) for column in refinement.columns}
        if excluded or refinement.columns:
            kept = self._narrow(snapshot, slots, excluded, refinement, dates, counts)
            slots, keys = slots[kept], keys[kept]
        for column in refinement.facets:
            hits.facets[info.columns[column]] = self._cells.facet(slots, column)
        if refinement.sort:
            keys = self._cells.sort_keys(
                slots, refinement.sort, keys, dates[refinement.sort.column]
            )
        if dates:
            hits.note = _guess_made(dates.values())
        hits.total, hits.candidates = len(kept), counts if request.explain else {}
        if len(kept):
            best = kept[self._index.best(shelf, slots, keys, limit)]
            found = self._fetch(snapshot, matches, best, explain=request.explain)
            fill(hits, found, partial(matches.reading, kept))
        return hits

    def _dates(self, snapshot: Snapshot, column: int) -> Dates:
        votes = partial(self._cells.votes, snapshot.shelf, partial(_cells_of, snapshot), column)
        return Dates(snapshot.info.columns[column], votes)

    def _narrow(
        self,
        snapshot: Snapshot,
        slots: Array,
        excluded: list[Array],
        refinement: Refinement,
        dates: dict[int, Dates],
        counts: dict[str, int],
    ) -> Array:
        """The places of the slots that are not excluded and pass the filters, noting the counts."""
        kept = np.arange(len(slots))
        if excluded:
            kept = kept[~np.isin(slots, np.concatenate(excluded))]
            counts["without the excluded words"] = len(kept)
        if refinement.columns:
            self._cells.fetch(
                snapshot.shelf,
                partial(_cells_of, snapshot),
                slots[kept],
                refinement.columns,
            )
        for condition in refinement.filters:
            kept = kept[self._cells.passing(slots[kept], condition, dates[condition.column])]
            counts[f"with {condition.text}"] = len(kept)
        return kept

    def _fetch(
        self, snapshot: Snapshot, matches: Matches, best: Array, *, explain: bool
    ) -> list[Hit]:
        numbers = self._index.numbers(snapshot.shelf, matches.slots[best])
        _, ids, rows = snapshot.fetch(numbers.tolist())
        if len(ids) != len(best):
            raise damaged(MANIFEST_KEY)
        columns, source = snapshot.info.columns, Source(matches, snapshot.info.fields, explain)
        found = zip(ids, *matches.grades(best), rows, best.tolist(), strict=True)
        return [
            Hit(id, score, edits, dict(zip(columns, cells, strict=True)), match, source)
            for id, score, edits, cells, match in found
        ]


def _cells_of(snapshot: Snapshot, numbers: list[int]) -> list[list[str]]:
    return snapshot.fetch(numbers).cells


def _guess_made(columns: Iterable[Dates]) -> str | None:
    doubts = (f"{dates.doubt} It was read as the first." for dates in columns if dates.doubt)
    return " ".join(doubts) or None


def _nothing_asked(query: str) -> str:
    if query.strip():
        return Message(
            "The query has no letters or digits.",
            "To find punctuation, use --mode substring.",
            request="To find punctuation, use mode=substring.",
        )
    return "The query is empty. Give some words to look for, or a filter."
