"""Records that were found word by word: their scores, highlights, reasons and corrections."""

import numpy as np

from fuzzydedup.index.pages import Array
from fuzzydedup.search import costs
from fuzzydedup.search.kernels.paths import KEY_SHIFT, WORD_NODES
from fuzzydedup.search.kernels.ranks import cheapest
from fuzzydedup.search.query.parse import Query
from fuzzydedup.search.ranking.term_lookup import (
    EDITS,
    KEY,
    PLACEMENT,
    SLOT,
    SPELLING,
    SUPPORT,
    Found,
    Step,
    TermLookup,
)
from fuzzydedup.search.segments.index import Matches, Spans
from fuzzydedup.text.markup import visible, visible_origins
from fuzzydedup.text.normalize import normalize, origins
from fuzzydedup.text.terms import term_spans


class FoundWords:
    """The ``Matches`` in a table that has its keys. No score is better than that of ``floor``."""

    def __init__(self, query: Query, matcher: TermLookup, found: Found, floor: int = 0) -> None:
        self._query, self._matcher, self._found, self._floor = query, matcher, found, floor
        self._table = found.table
        self.slots, self.keys = found.table[:, SLOT], found.table[:, KEY]
        self._with_path = len(found.table)

    def related(self, sought: int) -> Matches | None:
        return None

    def tiers(self, matches: Array) -> Array:
        totals, starts = self.keys[matches] >> KEY_SHIFT, list[int]()
        for total in np.unique(totals).tolist():
            if not starts or total > starts[-1] + costs.LIKE_RELEVANCE:
                starts.append(total)
        return np.searchsorted(starts, totals, "right")

    def best_path(self, matches: Array) -> list[Step]:
        return self._path(matches[cheapest(self._table[matches].ravel())])

    def _path(self, match: int) -> list[Step]:
        return self._matcher.path(self._found, self._table[match])

    def grades(self, matches: Array) -> tuple[list[float], list[int]]:
        keys = self.keys[matches].tolist()
        scores = [costs.score(max(key >> KEY_SHIFT, self._floor)) for key in keys]
        return scores, self._table[:, EDITS][matches].tolist()

    def spans(self, match: int, cells: list[str]) -> Spans:
        positions: dict[int, set[int]] = {}
        for step in self._path(match):
            positions.setdefault(step.field, set()).add(step.position)
        own = sorted(field for field in positions if field < len(cells))  # not those inherited
        return {field: _spans(cells[field], positions[field]) for field in own}

    def reasons(self, match: int, fields: list[str]) -> list[str]:
        row = self._table[match]
        steps = self._path(match)
        lines = [_describe(step, fields) for step in steps]
        rest = row[SPELLING] - sum(step.cost for step in steps)
        if left_out := self._left_out(steps, optional=True):
            lines.append(f"+{rest} without {', '.join(left_out)}")
        elif rest:
            lines.append(f"+{rest} parts of a word lie apart")
        if row[SUPPORT]:
            lines.append(f"+{row[SUPPORT]} fewer records share this reading")
        return [
            *lines,
            f"+{row[PLACEMENT]} word order, field weight, length and what the product is",
        ]

    def reading(self, matches: Array) -> tuple[str | None, list[str]]:
        steps = self.best_path(matches)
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
        kept, little = words_on(steps), self._matcher.graph.optional
        return [
            self._query.text[word.start : word.end]
            for number, word in enumerate(self._query.words)
            if number not in kept and (optional or not little[number])
        ]

    def _rewrite(self, steps: list[Step]) -> str:
        """The query with the record's terms in place of those that differ, less dropped words."""
        text, words, kept = self._query.text, self._query.words, words_on(steps)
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


def words_on(steps: list[Step]) -> set[int]:
    return {
        number
        for step in steps
        for number in range(step.probe.start // WORD_NODES, (step.probe.end - 1) // WORD_NODES + 1)
    }


def _describe(step: Step, fields: list[str]) -> str:
    how = "" if step.term == step.probe.text else f" for {step.probe.text} ({step.kind})"
    if step.probe.cost:
        how += ", as a synonym" if step.probe.is_synonym else ", respaced or shortened"
    where = fields[step.field] if step.field < len(fields) else "its product's first row"
    return f"+{step.cost} {step.term} in {where}{how}"


def _spans(cell: str, positions: set[int]) -> list[tuple[int, int]]:
    """Where some of a cell's terms are in its original text. Those that touch become one span."""
    text = normalize(cell)
    seen = visible(text)
    terms = term_spans(seen)
    shown = None if seen == text else list(visible_origins(text))
    places = None if cell.isascii() and text == cell.lower() else origins(cell)
    spans: list[tuple[int, int]] = []
    for position in sorted(positions):
        start, end = terms[position]
        for step_back in (shown, places):
            if step_back:
                start, end = step_back[start][0], step_back[end - 1][1]
        if spans and start <= spans[-1][1]:
            start = spans.pop()[0]
        spans.append((start, end))
    return spans
