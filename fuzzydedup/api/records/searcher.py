"""One search, from the query to the records: match, refine, order, fetch."""

from collections.abc import Iterable
from functools import partial
from itertools import repeat
from typing import NamedTuple

from fuzzydedup.api.records.refining import Refiner, Tables
from fuzzydedup.errors import Message, UsageError
from fuzzydedup.index.pages import Array, damaged
from fuzzydedup.index.shelf import MemoryShelf, Shelf
from fuzzydedup.progress import silent
from fuzzydedup.search.costs import INHERITED_WEIGHT
from fuzzydedup.search.hits import Hit, Hits, Source, fill
from fuzzydedup.search.query.fields import Fields, field_weights, is_prose, title_of
from fuzzydedup.search.query.languages import Language, language_of
from fuzzydedup.search.query.synonyms import synonym_table
from fuzzydedup.search.ranking.modes import Everything, Method, find_matches, whole_number
from fuzzydedup.search.refine.refinement import Cells, Refinement
from fuzzydedup.search.segments.index import Index, joined
from fuzzydedup.search.segments.manifest import MANIFEST_KEY, parse_manifest
from fuzzydedup.search.segments.variants import Variants
from fuzzydedup.store.snapshot import Snapshot


class Request(NamedTuple):
    """The arguments of ``Collection.search``."""

    query: str
    mode: str
    max_edits: int | None
    metric: str
    fields: Fields | None
    filters: Iterable[str] | str
    sort: Iterable[str] | str | None
    facets: Iterable[str] | str
    limit: int
    explain: bool
    offset: int
    group: str | None
    boost: str | None
    related: bool


class Searcher:
    """One state of a collection's index, and all that has been read of it. Threads may share it."""

    def __init__(
        self, snapshot: Snapshot, earlier: "Searcher | None", own: MemoryShelf | None = None
    ) -> None:
        """``own`` holds the index, if the store's is out of date and cannot be written."""
        shelf, self._own, self._fields = own or snapshot.shelf, own, snapshot.info.fields
        self._state = _state_of(snapshot, snapshot.shelf.get(MANIFEST_KEY), is_own=bool(own))
        self._holds_for = snapshot
        self._synonyms = synonym_table(snapshot.info.settings.get("synonyms", []))
        entries = parse_manifest(shelf.get(MANIFEST_KEY)) or []
        self._index: Index = Index(shelf, entries, earlier._index if earlier else None)
        cells = Cells(self._index, earlier._tables.cells if earlier else None)
        self._tables: Tables = Tables(self._index, cells, Variants.load(shelf), {})
        self._prose = tuple(map(is_prose, self._fields))
        self._weights = field_weights(None, self._fields, []) if self._fields else ()
        self._language: Language | None = None

    @classmethod
    def of(
        cls, snapshot: Snapshot, earlier: "Searcher | None", *, is_writable: bool
    ) -> "Searcher | None":
        """The searcher for a snapshot, reusing what holds; None if the index must be rebuilt."""
        if earlier and earlier._holds_for is snapshot:
            return earlier
        manifest = snapshot.shelf.get(MANIFEST_KEY)
        if earlier and earlier._state == _state_of(snapshot, manifest, is_own=bool(earlier._own)):
            earlier._holds_for = snapshot
            return earlier
        if not snapshot.info.size or parse_manifest(manifest) is not None:
            return cls(snapshot, earlier)
        if is_writable:
            return None
        from fuzzydedup.api.records.indexing import build_index

        build_index(snapshot, own := MemoryShelf(), silent)
        return cls(snapshot, None, own)

    def search(self, snapshot: Snapshot, request: Request) -> Hits:
        shelf, columns = self._own or snapshot.shelf, snapshot.info.columns
        if not isinstance(request.query, str):
            raise UsageError(f"The query must be text, not {request.query!r}.")
        limit, offset = whole_number("limit", request.limit), whole_number("offset", request.offset)
        refinement = Refinement.parse(
            columns,
            filters=request.filters,
            sort=request.sort,
            facets=request.facets,
            group=request.group,
            boost=request.boost,
        )
        method = self._method(request, shelf, columns, ranked=not refinement.sorts)
        matches, excluded = find_matches(self._index, shelf, request.query, method)
        by_product = matches is not None and request.mode == "words" and request.group is None
        if matches is None:
            if not excluded and (request.query.strip() or not refinement.columns):
                return Hits(request.query, note=_nothing_asked(request.query))
            matches = Everything(self._index)
        refiner = Refiner(
            snapshot, shelf, self._tables, refinement, excluded, by_product=by_product
        )
        hits, counts = Hits(request.query), matches.funnel() if request.explain else {}
        kept = refiner.narrow(matches, counts)
        hits.facets = refiner.facets(matches, kept)
        best, hits.total = refiner.best(matches, kept, offset + limit if limit else 0)
        source = Source(matches, self._fields, request.explain)
        chosen = [(source, best[offset:])]

        room = offset + limit - hits.total
        sought = room if refiner.is_plain else 0
        may_fill = request.related and limit and not refinement.sorts and request.max_edits is None
        if may_fill and room > 0 and (related := matches.related(sought)):
            others = refiner.beyond(related, refiner.narrow(related, {}), matches, kept)
            best = refiner.best(related, others, room)[0][max(offset - hits.total, 0) :]
            chosen.append((Source(related, *source[1:3], True), best))
        found = self._fetch(snapshot, refiner, [part for part in chosen if len(part[1])])
        hits.note, hits.candidates = refiner.note(), counts if request.explain else {}
        fill(hits, found, partial(matches.reading, kept) if len(kept) else None)
        return hits

    def _method(
        self, request: Request, shelf: Shelf, columns: list[str], *, ranked: bool
    ) -> Method:
        asked = request.fields
        lighter: tuple[float, ...] = ()
        weights = field_weights(asked, self._fields, columns) if asked else self._weights
        if variants := self._tables.variants:
            title, by_field = title_of(self._fields), dict(zip(self._fields, weights, strict=True))
            rest = [columns[c] for c in variants.columns if columns[c] in by_field.keys() - {title}]
            inherited = by_field[title], min(map(by_field.__getitem__, rest), default=0)
            lighter = tuple(weight * INHERITED_WEIGHT for weight in inherited)

        def language() -> Language:
            self._language = self._language or language_of(partial(self._index.count, shelf))
            return self._language

        how = request.mode, request.max_edits, request.metric
        return Method(*how, weights, lighter, self._prose, self._synonyms, language, ranked)

    def _fetch(
        self, snapshot: Snapshot, refiner: Refiner, chosen: list[tuple[Source, Array]]
    ) -> list[Hit]:
        """The hits at some places among the matches of each source."""
        if not chosen:
            return []
        slots = joined([source.matches.slots[best] for source, best in chosen])
        numbers = self._index.numbers(self._own or snapshot.shelf, slots)
        _, ids, rows = snapshot.fetch(numbers.tolist())
        if len(ids) != len(slots):
            raise damaged(MANIFEST_KEY)
        columns = snapshot.info.columns
        records = [dict(zip(columns, cells, strict=True)) for cells in rows]
        hits: list[Hit] = []
        for source, best in chosen:
            (scores, edits), done = source.matches.grades(best), len(hits)
            hits += map(
                Hit, ids[done:], scores, edits, records[done:], best.tolist(), repeat(source)
            )
        for place, cells in refiner.inherited(numbers):
            hits[place].inherited = {columns[column]: cell for column, cell in cells.items()}
        return hits


def _state_of(snapshot: Snapshot, manifest: bytes | None, *, is_own: bool) -> tuple[object, ...]:
    """What a searcher rests on. An index of its own must follow the records as well."""
    info = snapshot.info
    rows = (snapshot.identity, info.next_row, info.size) if is_own else info.fields
    return manifest, info.settings.get("synonyms", []), rows


def _nothing_asked(query: str) -> str:
    if query.strip():
        return Message(
            "The query has no letters or digits.",
            "To find punctuation, use --mode substring.",
            request="To find punctuation, use mode=substring.",
        )
    return "The query is empty. Give some words to look for, or a filter."
