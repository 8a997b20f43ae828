"""Words mode: rank the records by how cheaply their words explain the query.

A record needs every word of the query, in some spelling. Only when none has them all, or when
dropping a word is cheaper than the best spelling, are words dropped: one, then two, then more.
The matches are then the records spelled nearly as well as the best one.

Between corrections the catalogue decides. A *reading* is the set of terms that a record matched
with, and a reading that few records share is penalised: "toiled seat" is more likely "toilet seat"
than "tiled seat". The words as typed are never penalised.
"""

import numpy as np

from fuzzydedup.index.pages import Array
from fuzzydedup.search import costs
from fuzzydedup.search.index import Spans
from fuzzydedup.search.kernels.paths import WORD_NODES
from fuzzydedup.search.matcher import (
    DROPPED,
    EDITS,
    LENGTH,
    PLACEMENT,
    READING,
    SLOT,
    SPELLING,
    Matcher,
    Step,
)
from fuzzydedup.search.query import Query, Word
from fuzzydedup.text.normalize import normalize, origins
from fuzzydedup.text.terms import is_unspaced, term_spans

_LENGTH_BITS = 8
# When words are dropped the rest must be good evidence, or nonsense would always find something.
# These are the spelling costs allowed for each letter kept.
_COST_PER_LETTER_IF_MOST_KEPT = 25
_COST_PER_LETTER_OTHERWISE = 10
_COST_PER_UNSPACED_CHARACTER = 20
_UNSPACED_SHARE_KEPT = 0.6


class WordMatches:
    """The ``Matches`` of a query whose terms have been looked up."""

    def __init__(self, query: Query, matcher: Matcher, *, narrow: bool) -> None:
        """Unless ``narrow``, every spelling that was found is a match, however good the best."""
        self._query, self._matcher = query, matcher
        table = self._fewest_dropped()
        self._with_path = len(table)
        if len(table) and not self._is_credible(table):
            table = table[:0]
        if len(table) and narrow:
            table = _near_best(table)
        elif len(table):
            table = table[table[:, DROPPED] == table[:, DROPPED].min()]
        self._table = table
        self._support = _support_costs(table)
        self._costs = table[:, SPELLING] + table[:, PLACEMENT] + self._support
        self.slots = table[:, SLOT]
        self.keys = self._costs << _LENGTH_BITS | table[:, LENGTH]

    def _fewest_dropped(self) -> Array:
        most = self._matcher.graph.optional.count(False) * 2 // 3
        may_drop = 0
        while True:
            table = self._matcher.match(may_drop)
            if may_drop == most:
                return table
            if len(table) and table[:, SPELLING].min() <= costs.DROPPED * (may_drop + 1):
                return table
            may_drop = min(2 * may_drop or 1, most)

    def _is_credible(self, table: Array) -> bool:
        words = self._query.words
        unspaced = all(is_unspaced(word.pieces[0].text) for word in words)
        if not unspaced and not table[:, DROPPED].any():
            return True
        best = table[np.lexsort((table[:, READING], table[:, SPELLING]))[0]]
        steps = self._matcher.path(best)
        kept = [words[number] for number in _words_on(steps)]
        letters, share = _letters(kept), _letters(kept) / _letters(words)
        if unspaced:
            cost = best[SPELLING] - costs.DROPPED * best[DROPPED]
            allowed = _COST_PER_UNSPACED_CHARACTER * letters + costs.DROPPED_RAREST * best[DROPPED]
            return share >= _UNSPACED_SHARE_KEPT and bool(cost <= allowed)
        if not best[DROPPED]:
            return True
        rate = _COST_PER_LETTER_IF_MOST_KEPT if share >= 0.5 else _COST_PER_LETTER_OTHERWISE
        telling = any(step.term not in costs.LITTLE_WORDS for step in steps) and letters > 1
        return telling and sum(step.cost for step in steps) <= rate * letters

    def grades(self, matches: Array) -> tuple[list[float], list[int]]:
        scores = list(map(costs.score, self._costs[matches].tolist()))
        return scores, self._table[matches, EDITS].tolist()

    def spans(self, match: int, cells: list[str]) -> Spans:
        positions: dict[int, set[int]] = {}
        for step in self._matcher.path(self._table[match]):
            positions.setdefault(step.field, set()).add(step.position)
        return {field: _spans(cells[field], positions[field]) for field in sorted(positions)}

    def reasons(self, match: int, fields: list[str]) -> list[str]:
        row = self._table[match]
        steps = self._matcher.path(row)
        lines = [_describe(step, fields) for step in steps]
        rest = row[SPELLING] - sum(step.cost for step in steps)
        if left_out := self._left_out(steps, optional=True):
            lines.append(f"+{rest} without {', '.join(left_out)}")
        elif rest:
            lines.append(f"+{rest} parts of a word lie apart")
        if self._support[match]:
            lines.append(f"+{self._support[match]} fewer records share this reading")
        return [*lines, f"+{row[PLACEMENT]} word order, field weight and length"]

    def reading(self, matches: Array) -> tuple[str | None, list[str]]:
        best = matches[np.lexsort((self._table[matches, READING], self.keys[matches]))[0]]
        steps = self._matcher.path(self._table[best])
        corrected = any(step.kind == "typo" for step in steps)
        return self._rewrite(steps) if corrected else None, self._left_out(steps, optional=False)

    def funnel(self) -> dict[str, int]:
        terms, occurrences = self._matcher.counts()
        return {
            "stretches of the query looked up": len(self._matcher.graph.probes),
            "terms after the length and q-gram filter": self._matcher.after_grams,
            "terms within the edit distance": terms,
            "occurrences of those terms": occurrences,
            "records with the words": self._with_path,
            "matching records": len(self.slots),
        }

    def _left_out(self, steps: list[Step], *, optional: bool) -> list[str]:
        kept, little = _words_on(steps), self._matcher.graph.optional
        return [
            self._query.text[word.pieces[0].start : word.pieces[-1].end]
            for number, word in enumerate(self._query.words)
            if number not in kept and (optional or not little[number])
        ]

    def _rewrite(self, steps: list[Step]) -> str:
        """The query with the record's terms in place of those that differ, less dropped words."""
        text, words, kept = self._query.text, self._query.words, _words_on(steps)
        changes = [
            (word.pieces[0].start, word.pieces[-1].end, "")
            for number, word in enumerate(words)
            if number not in kept and not self._matcher.graph.optional[number]
        ]
        for step in steps:
            if step.cost:
                start, end = self._offset(step.probe.start), self._offset(step.probe.end, end=True)
                is_cut = step.probe.start % WORD_NODES and step.probe.link != costs.Link.GLUED
                changes.append((start, end, " " + step.term if is_cut else step.term))
        for start, end, term in sorted(changes, reverse=True):
            text = text[:start] + term + text[end:]
        return " ".join(text.split())

    def _offset(self, node: int, *, end: bool = False) -> int:
        number, within = divmod(node, WORD_NODES)
        if end and not within:
            return self._query.words[number - 1].pieces[-1].end
        return self._query.words[number].pieces[0].start + within


def _near_best(table: Array) -> Array:
    spelling = table[:, SPELLING]
    best = spelling.min()
    near = spelling <= best + costs.CLOSE_MARGIN
    if np.count_nonzero(near) < costs.ENOUGH:
        near = spelling <= best + costs.WIDE_MARGIN
    return table.compress(near, axis=0)


def _support_costs(table: Array) -> Array:
    readings = table[:, READING]
    ordered = np.sort(readings)
    if not len(table) or ordered[0] == ordered[-1]:
        return np.zeros(len(table), np.int64)
    counts = ordered.searchsorted(readings, "right") - ordered.searchsorted(readings)
    guessed = np.where(table[:, DROPPED], table[:, EDITS], table[:, SPELLING]) > 0
    return np.array(costs.HALF_SUPPORT * np.log2(counts.max() / counts) * guessed, np.int64)


def _words_on(steps: list[Step]) -> set[int]:
    return {
        number
        for step in steps
        for number in range(step.probe.start // WORD_NODES, (step.probe.end - 1) // WORD_NODES + 1)
    }


def _letters(words: list[Word]) -> int:
    return sum(word.pieces[-1].end - word.pieces[0].start for word in words)


def _describe(step: Step, fields: list[str]) -> str:
    how = "" if step.term == step.probe.text else f" for {step.probe.text} ({step.kind})"
    if step.probe.cost:
        how += ", as a synonym" if step.probe.cost == costs.SYNONYM else ", respaced or shortened"
    return f"+{step.cost} {step.term} in {fields[step.field]}{how}"


def _spans(cell: str, positions: set[int]) -> list[tuple[int, int]]:
    """Where some of a cell's terms are in its original text. Those that touch become one span."""
    text = normalize(cell)
    terms = term_spans(text)
    places = None if cell.isascii() and text == cell.lower() else origins(cell)
    spans: list[tuple[int, int]] = []
    for position in sorted(positions):
        start, end = terms[position]
        if places:
            start, end = places[start][0], places[end - 1][1]
        if spans and start <= spans[-1][1]:
            start = spans.pop()[0]
        spans.append((start, end))
    return spans
