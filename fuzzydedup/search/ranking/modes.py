"""From a query's text to its matches, in whichever mode."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fuzzydedup.dp.kernels.strings import metric_code
from fuzzydedup.errors import UsageError
from fuzzydedup.index.pages import Array
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.search.costs import field_table
from fuzzydedup.search.query.languages import Language
from fuzzydedup.search.query.parse import LONGEST_QUERY, Word, check_length, parse_query
from fuzzydedup.search.query.probes import Graph, Synonyms
from fuzzydedup.search.ranking.term_lookup import SLOT, TermLookup
from fuzzydedup.search.ranking.values import ValueMatches
from fuzzydedup.search.ranking.words import WordMatches
from fuzzydedup.search.segments.index import Index, Matches, Spans
from fuzzydedup.text.normalize import normalize

_MODES = ("words", "whole", "substring")
_METRICS = ("osa", "levenshtein")


@dataclass
class Method:
    """How a query is matched."""

    mode: str
    max_edits: int | None
    metric: str
    weights: tuple[float, ...]
    inherited: tuple[float, ...]
    """The weights of the fields that variants inherit, if there are any."""
    prose: tuple[bool | None, ...]
    """For each field, whether it holds sentences, if its name tells."""
    synonyms: Synonyms
    language: Callable[[], Language]
    ranked: bool
    """Whether the matches will be shown best first, and not sorted by a column."""

    def __post_init__(self) -> None:
        if self.mode not in _MODES:
            raise UsageError(f"The mode must be words, whole or substring, not {self.mode!r}.")
        if self.metric not in _METRICS:
            raise UsageError(f"The metric must be osa or levenshtein, not {self.metric!r}.")
        if self.max_edits is not None:
            self.max_edits = whole_number("max_edits", self.max_edits)


def whole_number(name: str, number: object) -> int:
    if not isinstance(number, int | np.integer) or number < 0:
        raise UsageError(f"{name} must be a whole number, 0 or more, not {number!r}.")
    return int(number)


class Everything:
    """The ``Matches`` of a query with no words: all the records, in the order of their ids."""

    def __init__(self, index: Index) -> None:
        self.slots = index.live_slots()
        self.keys = np.zeros_like(self.slots)

    def grades(self, matches: Array) -> tuple[list[float], list[int]]:
        return [1.0] * len(matches), [0] * len(matches)

    def spans(self, match: int, cells: list[str]) -> Spans:
        return {}

    def reasons(self, match: int, fields: list[str]) -> list[str]:
        return ["no words were asked for"]

    def reading(self, matches: Array) -> tuple[str | None, list[str]]:
        return None, []

    def tiers(self, matches: Array) -> Array:
        return self.keys[matches]

    def related(self, sought: int) -> None:
        return None

    def funnel(self) -> dict[str, int]:
        return {"records": len(self.slots)}


def find_matches(
    index: Index, shelf: Shelf, text: str, method: Method
) -> tuple[Matches | None, list[Array]]:
    """The matches, or None if the query has nothing to look for; and the slots that it excludes."""
    check_length(text)
    text = normalize(text)
    check_length(text)
    if not index.segments:
        return Everything(index), []
    if method.mode != "words":
        if not text:
            return None, []
        values = ValueMatches(text, method.mode, method.max_edits, method.metric)
        values.find(index, shelf, method.weights)
        return values, []
    query = parse_query(text)
    look_up = partial(_look_up, index, shelf, method)
    unwanted = (look_up(words, bold=False).match(0).table for words in query.excluded)
    excluded = [table[:, SLOT].copy() for table in unwanted]
    if not query.words:
        return None, excluded
    capped = method.max_edits is not None
    wanted = partial(look_up, query.words)
    return WordMatches(query, wanted, capped=capped, ranked=method.ranked), excluded


def _look_up(
    index: Index, shelf: Shelf, method: Method, words: list[Word], *, bold: bool
) -> TermLookup:
    max_edits = None if method.max_edits is None else min(method.max_edits, LONGEST_QUERY)
    graph = Graph(words, max_edits, method.language(), bold=bold)
    fields = field_table(method.weights + method.inherited, method.prose)
    matcher = TermLookup(index, graph, fields)
    matcher.look_up(shelf, method.synonyms, metric_code(method.metric), max_edits)
    return matcher
