"""Words mode: rank the records by how cheaply their words explain the query.

A record needs every word of the query, in some spelling. If none has them all, or only at more
than the price of dropping a word, the words are looked up again with a bolder allowance: the other
words will vouch for a far-fetched correction. Only then are words dropped: one, two, then more.
The matches are the records spelled nearly as well as the best one (``kernels/ranks.py``).
"""

from typing import Protocol

import numpy as np

from fuzzydedup.index.pages import Array
from fuzzydedup.search import costs
from fuzzydedup.search.kernels.paths import IMPOSSIBLE, WORD_NODES
from fuzzydedup.search.kernels.ranks import rank
from fuzzydedup.search.query.parse import Query, Word
from fuzzydedup.search.ranking.term_lookup import (
    DROPPED,
    EDITS,
    KEY,
    PLACEMENT,
    READING,
    SLOT,
    SPELLING,
    SUPPORT,
    Step,
    TermLookup,
)
from fuzzydedup.search.segments.index import Spans
from fuzzydedup.text.normalize import normalize, origins
from fuzzydedup.text.terms import is_unspaced, term_spans

_SHORTEST_BOLD_WORD = 7  # alone, a shorter word would too often be near a term by chance
# The most that the best spelling may cost for each letter typed, or kept if words are dropped.
_COST_PER_LETTER = 35
_COST_PER_LETTER_IF_MOST_KEPT = 25
_COST_PER_LETTER_IF_FEW_KEPT = 17
_COST_PER_UNSPACED_CHARACTER = 20
_UNSPACED_SHARE_KEPT = 0.6


class LookUp(Protocol):
    def __call__(self, *, bold: bool) -> TermLookup: ...


class WordMatches:
    """The ``Matches`` of a query with at least one word."""

    def __init__(self, query: Query, look_up: LookUp, *, capped: bool, ranked: bool) -> None:
        """If the user has ``capped`` the edits, every spelling within the cap is a match. Unless
        the matches will stay ``ranked``, far spellings are left out, as they would not come last.
        """
        self._query, self._matcher = query, look_up(bold=False)
        table = self._matcher.match(0)
        if not _settles(table, 0):
            table = self._try_harder(table, look_up, capped=capped)
        self._with_path = len(table)
        if len(table) and not self._is_credible(table):
            table = table[:0]
        if len(table):
            close = IMPOSSIBLE if capped else costs.CLOSE_MARGIN
            enough = costs.ENOUGH if ranked and not capped else 0
            margins = close, costs.WIDE_MARGIN, costs.WIDE_MARGIN_OF_EXACT
            table = table[: rank(table.ravel(), *margins, enough, costs.HALF_SUPPORT)]
        self._table = table
        self.slots, self.keys = table[:, SLOT], table[:, KEY]

    def _try_harder(self, table: Array, look_up: LookUp, *, capped: bool) -> Array:
        words = self._matcher.graph.optional.count(False)
        if not capped and (words > 1 or _letters(self._query.words) >= _SHORTEST_BOLD_WORD):
            self._matcher = look_up(bold=True)
            table = self._matcher.match(0)
        may_drop, most = 0, words * 2 // 3
        while may_drop < most and not (len(table) if capped else _settles(table, may_drop)):
            may_drop = min(2 * may_drop or 1, most)
            table = self._matcher.match(may_drop)
        return table

    def _is_credible(self, table: Array) -> bool:
        """Whether the best spelling is evidence enough. Otherwise nonsense would find things."""
        words = self._query.words
        letters, unspaced = _letters(words), all(is_unspaced(w.pieces[0].text) for w in words)
        rate = _COST_PER_UNSPACED_CHARACTER if unspaced else _COST_PER_LETTER
        if not table[0, DROPPED] and table[0, SPELLING] <= rate * letters:
            return True
        best = table[np.lexsort((table[:, READING], table[:, SPELLING]))[0]]
        if not best[DROPPED]:
            return len(words) == 1 or bool(best[SPELLING] <= rate * letters)
        steps = self._matcher.path(best)
        kept = _letters([words[number] for number in _words_on(steps)])
        if unspaced:
            cost = best[SPELLING] - (costs.DROPPED + costs.DROPPED_RAREST) * best[DROPPED]
            return kept >= _UNSPACED_SHARE_KEPT * letters and bool(cost <= rate * kept)
        rate = _COST_PER_LETTER_IF_MOST_KEPT if 2 * kept > letters else _COST_PER_LETTER_IF_FEW_KEPT
        telling = kept > 1 and any(step.term not in costs.LITTLE_WORDS for step in steps)
        return telling and sum(step.cost for step in steps) <= rate * kept

    def grades(self, matches: Array) -> tuple[list[float], list[int]]:
        rows = self._table.take(matches, axis=0).tolist()
        scores = [costs.score(row[SPELLING] + row[PLACEMENT] + row[SUPPORT]) for row in rows]
        return scores, [row[EDITS] for row in rows]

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
        if row[SUPPORT]:
            lines.append(f"+{row[SUPPORT]} fewer records share this reading")
        return [*lines, f"+{row[PLACEMENT]} word order, field weight and length"]

    def reading(self, matches: Array) -> tuple[str | None, list[str]]:
        best = matches[np.lexsort((self._table[matches, READING], self.keys[matches]))[0]]
        steps = self._matcher.path(self._table[best])
        corrected = any(step.kind == "typo" for step in steps)
        return self._rewrite(steps) if corrected else None, self._left_out(steps, optional=False)

    def funnel(self) -> dict[str, int]:
        return {
            "stretches of the query looked up": len(self._matcher.graph.probes),
            "terms after the length and q-gram filter": self._matcher.after_grams,
            "terms within the edit distance": self._matcher.terms,
            "occurrences of those terms": self._matcher.occurrences,
            "records with the words": self._with_path,
            "matching records": len(self.slots),
        }

    def _left_out(self, steps: list[Step], *, optional: bool) -> list[str]:
        kept, little = _words_on(steps), self._matcher.graph.optional
        return [
            self._query.text[word.start : word.end]
            for number, word in enumerate(self._query.words)
            if number not in kept and (optional or not little[number])
        ]

    def _rewrite(self, steps: list[Step]) -> str:
        """The query with the record's terms in place of those that differ, less dropped words."""
        text, words, kept = self._query.text, self._query.words, _words_on(steps)
        changes = [
            (word.start, word.end, "")
            for number, word in enumerate(words)
            if number not in kept and not self._matcher.graph.optional[number]
        ]
        for step in steps:
            if step.cost and not step.probe.is_synonym:
                start, end = self._offset(step.probe.start), self._offset(step.probe.end, end=True)
                is_cut = step.probe.start % WORD_NODES and step.probe.link != costs.Link.GLUED
                changes.append((start, end, " " + step.term if is_cut else step.term))
        for start, end, term in sorted(changes, reverse=True):
            text = text[:start] + term + text[end:]
        return " ".join(text.split())

    def _offset(self, node: int, *, end: bool = False) -> int:
        number, within = divmod(node, WORD_NODES)
        if end and not within:
            return self._query.words[number - 1].end
        return self._query.words[number].start + within


def _settles(table: Array, dropped: int) -> bool:
    """Whether some row is spelled so well that dropping one more word could not beat it."""
    bound = costs.DROPPED * (dropped + 1)
    return len(table) > 0 and bool(table[0, SPELLING] <= bound or table[:, SPELLING].min() <= bound)


def _words_on(steps: list[Step]) -> set[int]:
    return {
        number
        for step in steps
        for number in range(step.probe.start // WORD_NODES, (step.probe.end - 1) // WORD_NODES + 1)
    }


def _letters(words: list[Word]) -> int:
    return sum(word.end - word.start for word in words)


def _describe(step: Step, fields: list[str]) -> str:
    how = "" if step.term == step.probe.text else f" for {step.probe.text} ({step.kind})"
    if step.probe.cost:
        how += ", as a synonym" if step.probe.is_synonym else ", respaced or shortened"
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
