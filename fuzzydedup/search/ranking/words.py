"""Words mode: rank the records by how cheaply their words explain the query.

A record needs every word of the query, in some spelling. If none has them all, or only at more
than the price of dropping a word, the words are looked up again with a bolder allowance: the other
words will vouch for a far-fetched correction. Only then are words dropped: one, two, then more.
The matches are the records spelled nearly as well as the best one (``kernels/ranks.py``). Those
that have fewer of the words are *related*.
"""

from typing import Protocol

import numpy as np

from fuzzydedup.index.pages import Array
from fuzzydedup.search import costs
from fuzzydedup.search.kernels.paths import IMPOSSIBLE, KEY_SHIFT
from fuzzydedup.search.kernels.ranks import rank
from fuzzydedup.search.query.parse import Query, Word
from fuzzydedup.search.ranking.term_lookup import (
    DROPPED,
    EDITS,
    PLACEMENT,
    READING,
    SPELLING,
    Found,
    TermLookup,
)
from fuzzydedup.search.ranking.word_matches import FoundWords, words_on
from fuzzydedup.text.terms import is_unspaced

_SHORTEST_BOLD_WORD = 7  # alone, a shorter word would too often be near a term by chance
# The most that the best spelling may cost for each letter typed, or kept if words are dropped.
_COST_PER_LETTER = 35
_COST_PER_LETTER_IF_MOST_KEPT = 25
_COST_PER_LETTER_IF_FEW_KEPT = 12
_COST_PER_UNSPACED_CHARACTER = 20
_UNSPACED_SHARE_KEPT = 0.6
# A short word alone is near some term by chance. Its typos may cost this much, and more for each
# doubling of the records that have the term, counted as if there were at least so many in all.
_LONGEST_SHORT_WORD = 4
_COST_OF_SHORT_WORD = 65
_COST_FOR_DOUBLE_RECORDS = 8
_LARGE_CATALOGUE = 30_000
_MOST_DROPPED_FROM_RELATED = 8


class LookUp(Protocol):
    def __call__(self, *, bold: bool) -> TermLookup: ...


class WordMatches(FoundWords):
    """The ``Matches`` of a query with at least one word."""

    def __init__(self, query: Query, look_up: LookUp, *, capped: bool, ranked: bool) -> None:
        """If the user has ``capped`` the edits, every spelling within the cap is a match. Unless
        the matches will stay ``ranked``, far spellings are left out, as they would not come last.
        """
        self._query, self._matcher = query, look_up(bold=False)
        found = self._matcher.match(0)
        if not _settles(found.table, costs.DROPPED):
            found = self._try_harder(found, look_up, capped=capped)
        table = found.table if len(found.table) and self._is_credible(found) else found.table[:0]
        if len(table):
            close = IMPOSSIBLE if capped else costs.CLOSE_MARGIN
            enough = costs.ENOUGH if ranked and not capped else 0
            margins = close, costs.WIDE_MARGIN, costs.WIDE_MARGIN_OF_EXACT
            table = table[: rank(table.ravel(), *margins, enough, costs.HALF_SUPPORT)]
        super().__init__(query, self._matcher, Found(table, found.edges, found.paths))
        self._with_path = len(found.table)

    def related(self, sought: int) -> FoundWords | None:
        words = self._matcher.graph.optional.count(False)
        unspaced = is_unspaced(self._query.words[0].pieces[0].text)
        if words < 2 or (unspaced and not len(self.slots)):
            return None
        may_drop = min(words - 1, _MOST_DROPPED_FROM_RELATED)
        found = self._matcher.related(may_drop, self._found, 0 if unspaced else sought)
        if unspaced:  # one character in common says little
            found = found._replace(table=found.table[found.table[:, DROPPED] <= words // 2])
        floor = max(self.keys.tolist(), default=0) >> KEY_SHIFT
        return FoundWords(self._query, self._matcher, found, floor)

    def _try_harder(self, found: Found, look_up: LookUp, *, capped: bool) -> Found:
        optional = self._matcher.graph.optional
        words = optional.count(False)
        is_bold = words > 1 or _letters(self._query.words) >= _SHORTEST_BOLD_WORD
        if is_bold and not capped and not _settles(found.table, costs.DROPPED, placed=False):
            self._matcher = look_up(bold=True)
            found = self._matcher.match(0)
        may_drop, most = 0, words * 2 // 3
        while may_drop < most:
            prices = zip(self._matcher.drop_costs, optional, strict=True)
            cheapest = sorted(price for price, is_optional in prices if not is_optional)
            bound = IMPOSSIBLE if capped else max(sum(cheapest[: may_drop + 1]), costs.DROPPED)
            if _settles(found.table, bound):
                break
            may_drop = min(2 * may_drop or 1, most)
            found = self._matcher.match(may_drop)
        return found

    def _is_credible(self, found: Found) -> bool:
        """Whether the best spelling is evidence enough. Otherwise nonsense would find things."""
        words, table = self._query.words, found.table
        letters, unspaced = _letters(words), all(is_unspaced(w.pieces[0].text) for w in words)
        if len(words) == 1 and letters <= _LONGEST_SHORT_WORD and not self._matcher.graph.is_capped:
            return _is_likely_alone(table, self._matcher.records)
        rate = _COST_PER_UNSPACED_CHARACTER if unspaced else _COST_PER_LETTER
        if not table[0, DROPPED] and table[0, SPELLING] <= rate * letters:
            return True
        best = table[np.lexsort((table[:, READING], table[:, SPELLING]))[0]]
        steps = self._matcher.path(found, best)
        if not best[DROPPED]:
            is_foreign = unspaced and not is_unspaced(steps[0].term)
            cost = int(best[SPELLING]) - steps[-1].cost * (steps[-1].kind == "completed")
            return is_foreign or self._matcher.graph.is_capped or cost <= rate * letters
        on_path = words_on(steps)
        kept = _letters([words[number] for number in on_path])
        if unspaced:
            lost = sum(c for n, c in enumerate(self._matcher.drop_costs) if n not in on_path)
            return kept >= _UNSPACED_SHARE_KEPT * letters and best[SPELLING] - lost <= rate * kept
        rate = _COST_PER_LETTER_IF_MOST_KEPT if 2 * kept > letters else _COST_PER_LETTER_IF_FEW_KEPT
        telling = kept > 1 and any(step.term not in costs.LITTLE_WORDS for step in steps)
        return telling and sum(step.cost for step in steps) <= rate * kept


def _is_likely_alone(table: Array, size: int) -> bool:
    if table[:, SPELLING].min() <= _COST_OF_SHORT_WORD or not table[:, EDITS].all():
        return True
    _, readings, records = np.unique(table[:, READING], return_inverse=True, return_counts=True)
    doublings = np.log2(records * max(_LARGE_CATALOGUE / size, 1))
    allowed = _COST_OF_SHORT_WORD + _COST_FOR_DOUBLE_RECORDS * doublings
    return bool((table[:, SPELLING] <= allowed[readings]).any())


def _settles(table: Array, bound: int, *, placed: bool = True) -> bool:
    """Whether some row costs so little that dropping one more word could not beat it."""
    if not len(table):
        return False
    if table[0, SPELLING] + table[0, PLACEMENT] <= bound:
        return True
    return bool((table[:, SPELLING] + table[:, PLACEMENT] * placed).min() <= bound)


def _letters(words: list[Word]) -> int:
    return sum(word.end - word.start for word in words)
