"""Run a query's graph against every segment: probes to terms, then terms to rows."""

from array import array
from bisect import bisect_right
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from fuzzydedup.errors import UsageError
from fuzzydedup.index.pages import Array
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.search import costs
from fuzzydedup.search.kernels.edges import count_words, probe_table, sure_edges
from fuzzydedup.search.kernels.lookup import KINDS
from fuzzydedup.search.kernels.paths import WORD_BITS
from fuzzydedup.search.kernels.ranks import cheapest
from fuzzydedup.search.kernels.walk import best_paths
from fuzzydedup.search.query.parse import MOST_WORDS
from fuzzydedup.search.query.probes import Graph, Probe, Synonyms, word_bit
from fuzzydedup.search.ranking.importance import drop_costs, is_telling
from fuzzydedup.search.segments.index import Index, joined

# The columns of the kernels' Edge and Match rows.
_FIRST, _STOP, _COUNT, _PROBE, _TERM, _KIND, _COST, _EDITS, _HASH = range(9)
SLOT, SPELLING, PLACEMENT, DROPPED, EDITS, LENGTH, READING, SUPPORT, KEY, _START, _END = range(11)

_TEXT = itemgetter(0)
_ALL_WORDS = (1 << WORD_BITS) - 1
_NO_MATCHES = np.empty((0, _END + 1), np.int64)
# A query may visit this many postings, or as many as the index has: time and memory follow them.
_ALWAYS_AFFORDABLE = 3_000_000


class Step(NamedTuple):
    """A probe, the term that it matched in one row, and where."""

    probe: Probe
    term: str
    kind: str
    cost: int
    field: int
    position: int


class Found(NamedTuple):
    """A row of ``table`` for each record with a path, and by segment what the paths are made of."""

    table: Array
    edges: list[Array]
    paths: dict[int, Array]


class TermLookup:
    """The terms that a query's probes find. ``match`` then gives the rows."""

    def __init__(self, index: Index, graph: Graph, fields: Array) -> None:
        self.graph, self.records = graph, index.size
        self.after_grams = self.occurrences = 0
        self._index = index
        self._fields = fields
        self._edges: list[Array] = []

    def look_up(self, shelf: Shelf, synonyms: Synonyms, metric: int, max_edits: int | None) -> None:
        """Lay the graph out, find its terms and read their postings."""
        vocabularies = [segment.vocabulary(shelf) for segment in self._index.segments]
        known = list(map(vocabularies[0].known_ends, self.graph.texts))
        for vocabulary in vocabularies[1:]:
            more = zip(known, map(vocabulary.known_ends, self.graph.texts), strict=True)
            known = [(a | d, b | e, c + f) for (a, b, c), (d, e, f) in more]
        self.graph.lay_out(known, self.records, synonyms)
        self._probes = probe_table(self.graph.probes, self.graph.middles)
        chars = "".join(map(_TEXT, self.graph.probes))
        bound = -1 if max_edits is None else max_edits
        for vocabulary in vocabularies:
            edges, after_grams, occurrences = vocabulary.edges(
                chars, self._probes, self.graph.language.endings, metric, bound
            )
            self._edges.append(edges)
            self.after_grams += after_grams
            self.occurrences += occurrences
        if self.occurrences > max(sum(v.occurrences for v in vocabularies), _ALWAYS_AFFORDABLE):
            raise UsageError(
                "The query's words are too many and too common to rank. "
                "Give fewer of them, or a lower --max-edits."
            )
        for segment, edges in zip(self._index.segments, self._edges, strict=True):
            if not (postings := segment.arrays["postings"]).complete:
                postings.need(shelf, edges[:, _FIRST], edges[:, _STOP])

    def match(self, may_drop: int) -> Found:
        """The records with a path that leaves out at most so many words."""
        return self._walk(self._edges, may_drop, _ALL_WORDS, _NO_MATCHES, 0)

    def related(self, may_drop: int, found: Found, sought: int) -> Found:
        """Other records than those ``found``, by sure terms alone: those as typed, and the
        corrections of the best match. They include the best so many, or all for 0.
        """
        used = array("q")
        if len(found.table):
            _, edges, _ = self._steps(found, found.table[cheapest(found.table.ravel())])
            used.extend(edge[_HASH] + edge[_PROBE] for edge in edges)
        sure = [sure_edges(edges.ravel(), costs.MOST_OF_RELATED, used) for edges in self._edges]
        needed = 0
        for number, word in enumerate(self.graph.words):
            needed |= word_bit(number) * is_telling(word, is_unit=number in self.graph.units)
        return self._walk(sure, may_drop, needed, found.table, sought)

    def path(self, found: Found, match: Array) -> list[Step]:
        """The steps of one row of a table."""
        segment, edges, places = self._steps(found, match)
        terms = self._index.segments[segment].terms
        probes = [Probe(*self.graph.probes[edge[_PROBE]]) for edge in edges]
        return [
            Step(probe, terms[edge[_TERM]], KINDS[edge[_KIND]], edge[_COST], *place)
            for probe, edge, place in zip(probes, edges, places, strict=True)
        ]

    def _steps(self, found: Found, match: Array) -> tuple[int, list[list[int]], list[list[int]]]:
        """A row's segment, the edges of its path, and the field and position of each."""
        slot, *_, start, stop = match.tolist()
        segment = bisect_right(self._index.bases, slot) - 1
        path = found.paths[segment][start:stop][::-1]
        return segment, found.edges[segment].take(path[:, 0], 0).tolist(), path[:, 1:].tolist()

    @property
    def terms(self) -> int:
        return sum(map(len, self._edges))

    @cached_property
    def drop_costs(self) -> list[int]:
        """What each word costs to leave out. Far-fetched terms count less towards its rarity."""
        is_title = bytes(self._fields[:, 1].tolist())
        sums = array("d", bytes(3 * 8 * len(self.graph.words)))
        for segment, edges in zip(self._index.segments, self._edges, strict=True):
            count_words(
                self._probes,
                edges.ravel(),
                segment.arrays["postings"].data,
                segment.alive,
                is_title,
                costs.HALF_A_COUNT,
                segment.title_counts(is_title),
                sums,
            )
        shares = [
            heads / (titles + 0.1) for heads, titles in zip(sums[2::3], sums[1::3], strict=True)
        ]
        counts = sums[::3].tolist()
        return drop_costs(self.graph, counts, shares)

    def _walk(
        self, by_segment: list[Array], may_drop: int, needed: int, taken: Array, sought: int
    ) -> Found:
        skipped, wanted = self._skipping(may_drop)
        tables, paths = [], {}
        for number, (segment, edges) in enumerate(
            zip(self._index.segments, by_segment, strict=True)
        ):
            if len(edges):
                matches, paths[number] = best_paths(
                    self._probes,
                    edges.ravel(),
                    segment.arrays["postings"].data,
                    segment.alive,
                    costs.LINKS,
                    skipped,
                    self._fields.ravel(),
                    costs.PLACES,
                    wanted,
                    needed,
                    may_drop,
                    self._index.bases[number],
                    taken.ravel(),
                    sought,
                )
                tables.append(matches)
        return Found(joined(tables) if tables else _NO_MATCHES, by_segment, paths)

    def _skipping(self, may_drop: int) -> tuple["array[int]", int]:
        """The kernel's running totals of what skipping words costs, and the words that matter."""
        totals, cost, dropped, wanted = [0, 0], 0, 0, 0
        for number, word in enumerate(self.graph.words):
            if self.graph.optional[number]:
                cost += costs.LITTLE_WORD
            else:
                cost += self.drop_costs[number] if may_drop else costs.DROPPED
                dropped += MOST_WORDS if word.quoted else 1
                wanted |= word_bit(number)
            totals += cost, dropped
        return array("i", totals), wanted
