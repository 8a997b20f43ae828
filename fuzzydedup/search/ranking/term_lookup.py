"""Run a query's graph against every segment: probes to terms, then terms to rows."""

from array import array
from typing import NamedTuple

import numpy as np

from fuzzydedup.errors import UsageError
from fuzzydedup.index.pages import Array
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.index.strings import code_points
from fuzzydedup.search import costs
from fuzzydedup.search.kernels.lookup import KINDS
from fuzzydedup.search.kernels.paths import WORD_NODES, best_paths
from fuzzydedup.search.query.parse import MOST_WORDS
from fuzzydedup.search.query.probes import Graph, Probe, Synonyms, word_bit
from fuzzydedup.search.segments.index import Index, joined

# The columns of the kernels' Edge and Match rows.
_FIRST, _STOP, _COUNT, _PROBE, _TERM, _KIND, _COST = range(7)
SLOT, SPELLING, PLACEMENT, DROPPED, EDITS, _LENGTH, READING, SUPPORT, KEY, _START, _END = range(11)

_NO_MATCHES = np.empty((0, _END + 1), np.int64)
# A query may visit this many postings, or as many as the index has: time and memory follow them.
_ALWAYS_AFFORDABLE = 3_000_000
_COST_OF_HALF_A_COUNT = 25


class Step(NamedTuple):
    """A probe, the term that it matched in one row, and where."""

    probe: Probe
    term: str
    kind: str
    cost: int
    field: int
    position: int


class TermLookup:
    """The terms that a query's probes find. ``match`` then gives the rows."""

    def __init__(self, index: Index, graph: Graph, field_costs: Array) -> None:
        self.graph = graph
        self.after_grams = self.occurrences = 0
        self._index = index
        self._field_costs = field_costs
        self._edges: list[Array] = []
        self._paths: dict[int, Array] = {}

    def look_up(self, shelf: Shelf, synonyms: Synonyms, metric: int, max_edits: int | None) -> None:
        """Lay the graph out, find its terms and read their postings."""
        vocabularies = [segment.vocabulary(shelf) for segment in self._index.segments]
        pieces = code_points(" ".join([span.text for span in self.graph.spans]))
        ends = vocabularies[0].known_ends(pieces)
        for vocabulary in vocabularies[1:]:
            more = vocabulary.known_ends(pieces)
            ends = [(a | c, b | d) for (a, b), (c, d) in zip(ends, more, strict=True)]
        self.graph.lay_out(ends, synonyms)

        numbers: list[int] = []
        for probe in self.graph.probes:
            numbers.append(len(probe.text))
            numbers += probe[1:]
        self._probes = array("i", numbers)
        chars = code_points("".join([probe.text for probe in self.graph.probes]))
        bound = -1 if max_edits is None else max_edits
        for vocabulary in vocabularies:
            edges, after_grams, occurrences = vocabulary.edges(chars, self._probes, metric, bound)
            self._edges.append(edges)
            self.after_grams += after_grams
            self.occurrences += occurrences
        if self.occurrences > max(sum(v.occurrences for v in vocabularies), _ALWAYS_AFFORDABLE):
            raise UsageError(
                "The query's words are too many and too common to rank. "
                "Give fewer of them, or a lower --max-edits."
            )
        for segment, edges in zip(self._index.segments, self._edges, strict=True):
            segment.arrays["postings"].need(shelf, edges[:, _FIRST], edges[:, _STOP])

    def match(self, may_drop: int) -> Array:
        """A row for each record with a path that leaves out at most so many words."""
        skipped, wanted = self._skipping(may_drop)
        found = []
        for number, (segment, edges) in enumerate(
            zip(self._index.segments, self._edges, strict=True)
        ):
            if len(edges):
                matches, self._paths[number] = best_paths(
                    self._probes,
                    edges.ravel(),
                    segment.arrays["postings"].data,
                    segment.alive,
                    costs.LINKS,
                    skipped,
                    self._field_costs,
                    wanted,
                    may_drop,
                )
                if number:
                    matches[:, SLOT] += self._index.bases[number]
                found.append(matches)
        return joined(found) if found else _NO_MATCHES

    def path(self, match: Array) -> list[Step]:
        """The steps of one row from the latest ``match``."""
        slot, *_, start, stop = match.tolist()
        number = sum(base <= slot for base in self._index.bases) - 1
        terms, steps = self._index.segments[number].terms, []
        for edge, field, position in reversed(self._paths[number][start:stop].tolist()):
            probe, term, kind, cost = self._edges[number][edge, _PROBE : _COST + 1].tolist()
            steps.append(
                Step(self.graph.probes[probe], terms[term], KINDS[kind], cost, field, position)
            )
        return steps

    @property
    def terms(self) -> int:
        return sum(map(len, self._edges))

    def _skipping(self, may_drop: int) -> tuple["array[int]", int]:
        """The kernel's running totals of what skipping words costs, and the words that matter."""
        rarities = self._rarities() if may_drop else [0] * len(self.graph.words)
        totals, cost, dropped, wanted = [0, 0], 0, 0, 0
        for number, word in enumerate(self.graph.words):
            if self.graph.optional[number]:
                cost += costs.LITTLE_WORD
            else:
                cost += costs.DROPPED + rarities[number]
                dropped += MOST_WORDS if word.quoted else 1
                wanted |= word_bit(number)
            totals += cost, dropped
        return array("i", totals), wanted

    def _rarities(self) -> list[int]:
        """What each word costs to drop, on top of the flat price. Far-fetched terms count less."""
        edges = np.concatenate(self._edges)
        starts = np.array([probe.start for probe in self.graph.probes])
        weights = edges[:, _COUNT] * 0.5 ** np.minimum(edges[:, _COST] // _COST_OF_HALF_A_COUNT, 16)
        words = starts[edges[:, _PROBE]] // WORD_NODES
        counts = np.log(2 + np.bincount(words, weights, len(self.graph.words)))
        return [round(costs.DROPPED_RAREST * (1 - count / counts.max())) for count in counts]
