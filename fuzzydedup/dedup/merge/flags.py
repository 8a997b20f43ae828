"""Columns of yes and no that are not about consent.

Where such a column goes with another being filled, as "Is Deceased" does with a date of death, the
row that has that value is right. Otherwise nothing says which answer is the safe one.
"""

from collections import Counter
from collections.abc import Sequence

from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.merge.consent.caution import answer_in
from fuzzydedup.dedup.merge.recency import is_dated
from fuzzydedup.dedup.merge.values import Values, is_placeholder

_ROWS_SEEN = 20_000
_MOSTLY = 0.9
_BY_CHANCE = 0.001
_SHORTEST_STEM = 4


class Flag:
    def __init__(self, values: Values, others: Sequence[Values]) -> None:
        self.values, self._others = values, others
        self._details: list[tuple[Values, bool]] | None = None

    def conflict(self, rows: list[int]) -> tuple[str, str] | None:
        """The yes and the no as some rows write them, if they have both."""
        answers = {
            answer_in(text): text.strip() for text in map(self.values.given.__getitem__, rows)
        }
        return (answers[True], answers[False]) if True in answers and False in answers else None

    def witnesses(self, rows: list[int]) -> list[int]:
        """The rows whose answer another of their cells bears out, if all those agree."""
        if self._details is None:
            implied = ((other, self._implied_by(other)) for other in self._others)
            self._details = [(other, answer) for other, answer in implied if answer is not None]
        found = {
            row: answer
            for other, answer in self._details
            for row in rows
            if not is_placeholder(other.given[row]) and answer_in(self.values.given[row]) == answer
        }
        return list(found) if len(set(found.values())) == 1 else []

    def _implied_by(self, other: Values) -> bool | None:
        """The answer that rows have where another column is filled, and otherwise mostly lack."""
        if other is self.values or not any(map(is_placeholder, other.column.values)):
            return None
        step = len(other.given) // _ROWS_SEEN + 1
        cells = zip(self.values.given[::step], other.given[::step], strict=True)
        counts = Counter((answer_in(own), not is_placeholder(text)) for own, text in cells)
        for answer in (True, False):
            both, against = counts[answer, True], counts[not answer, True]
            alone, neither = counts[answer, False], counts[not answer, False]
            if both > _MOSTLY * (both + against) and neither > alone:
                chance = ((both + alone) / (both + against + alone + neither)) ** both
                is_exact_date = not (alone or against) and is_dated(other.column)
                if chance < _BY_CHANCE or is_exact_date or _share_a_word(self.values, other):
                    return answer
        return None


def _share_a_word(one: Values, other: Values) -> bool:
    ones, others = (
        {
            word[:_SHORTEST_STEM]
            for word in header_words(v.name).split()
            if len(word) >= _SHORTEST_STEM
        }
        for v in (one, other)
    )
    return not ones.isdisjoint(others)
