"""Columns of yes and no that are not about consent.

Where such a column goes with another being filled, as "Is Deceased" does with a date of death, the
row that has that value is right. Only a yes, or a no that is the exception, is borne out so: that
the living have birthdays proves no one alive. Otherwise nothing says which answer is the safe one.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fuzzydedup.dedup.kinds.headers import header_words, hint_of
from fuzzydedup.dedup.merge.consent.caution import answer_in
from fuzzydedup.dedup.merge.recency import is_dated
from fuzzydedup.dedup.merge.values import Values, is_placeholder

_ROWS_SEEN = 20_000
_MOSTLY = 0.9
_BY_CHANCE = 0.001
_STEM = 4  # letters
_ASKING = frozenset(("is", "has", "was", "flag"))


class _Detail(NamedTuple):
    """A column that is filled where a flag has one answer."""

    values: Values
    answer: bool
    is_sure: bool


class Flag:
    def __init__(self, values: Values, others: Sequence[Values]) -> None:
        self.values, self._others = values, others
        self._details: list[_Detail] | None = None

    def conflict(self, rows: list[int]) -> tuple[str, str] | None:
        """The yes and the no as some rows write them, if they have both."""
        answers = {
            answer_in(text): text.strip() for text in map(self.values.given.__getitem__, rows)
        }
        return (answers[True], answers[False]) if True in answers and False in answers else None

    def witness(self, rows: list[int]) -> tuple[int | None, bool]:
        """A row whose answer another of its cells bears out, if all such agree, and whether that
        can be no chance.
        """
        if self._details is None:
            self._details = list(filter(None, map(self._as_detail, self._others)))
        found = [
            (row, detail)
            for detail in self._details
            for row in rows
            if not is_placeholder(detail.values.given[row])
            and answer_in(self.values.given[row]) == detail.answer
        ]
        if len({detail.answer for _, detail in found}) != 1:
            return None, False
        return found[0][0], any(detail.is_sure for _, detail in found)

    def _as_detail(self, other: Values) -> _Detail | None:
        """The answer that rows have where another column is filled, and otherwise mostly lack."""
        if other is self.values or not any(map(is_placeholder, other.column.values)):
            return None
        step = len(other.given) // _ROWS_SEEN + 1
        cells = zip(self.values.given[::step], other.given[::step], strict=True)
        counts = Counter((answer_in(own), not is_placeholder(text)) for own, text in cells)
        for answer in (True, False):
            both, against = counts[answer, True], counts[not answer, True]
            alone, neither = counts[answer, False], counts[not answer, False]
            share = (both + alone) / (both + against + alone + neither)
            if both > _MOSTLY * (both + against) and neither > alone and (answer or share < 0.5):
                if share**both < _BY_CHANCE or set() < _stems(self.values) <= _stems(other):
                    return _Detail(other, answer, is_sure=True)
                if not (alone or against or hint_of(other.name) == "birth") and is_dated(
                    other.column
                ):
                    return _Detail(other, answer, is_sure=False)
        return None


def _stems(values: Values) -> set[str]:
    return {word[:_STEM] for word in header_words(values.name).split()} - _ASKING
