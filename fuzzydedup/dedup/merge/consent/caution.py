"""In a column about consent the most cautious value wins, however many rows say otherwise.

Cells are read as they were given, since cleaning takes "none" and "0" for placeholders. A blank
says nothing, unless it is the column's only way to say no, as with a box that is ticked or not.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from fuzzydedup.dedup.merge.consent.words import (
    NO,
    NONE,
    OFF,
    ON,
    YES,
    Question,
    Stance,
    is_plain_refusal,
    is_subscribed,
    is_topics,
    names_channel,
    stance_of,
)
from fuzzydedup.dedup.merge.lists import Separator
from fuzzydedup.dedup.merge.values import Values, is_placeholder
from fuzzydedup.text.normalize import normalize

_MOST_STATUSES = 30  # a column with more distinct values is free text
_MOST_WORDS = 6  # of a status
_NO_STATUSES = ("email", "phone", "street")


@lru_cache(maxsize=256)
def answer_in(text: str) -> bool | None:
    """A yes or a no, if the cell is one or starts with one, as "No - by phone" does."""
    word = normalize(text).strip("'.! ")
    for mark in (",", " -", " (", ":"):
        word = word.partition(mark)[0]
    return True if word in YES else False if word in NO else None


class Consent:
    def __init__(self, values: Values, question: Question | None) -> None:
        """``question`` is None where only the values show that the column is about consent."""
        self.values = values
        self._is_named = question is not None
        self._is_negative = question is not None and question.is_negative
        self._separator = Separator(values.sample, "; ")
        self._stances = {text: self._read(text) for text in values.column.values}
        if not self._is_negative and max(self._stances.values()) <= Stance.GIVEN:
            self._stances = {t: s or Stance.WITHHELD for t, s in self._stances.items()}

    def stance(self, row: int) -> Stance:
        if self.values.is_unasked[row]:
            return Stance.SILENT
        return self._stances[self.values.given[row]]

    def cautious(self, rows: list[int], recency: Sequence[int]) -> str:
        """The most cautious value. Refusals of different things are all kept."""
        stance = max(map(self.stance, rows))
        rows = [row for row in rows if self.stance(row) == stance]
        cells = [self.values.given[row] for row in rows]
        if len(set(cells)) == 1:
            return cells[0]
        if stance != Stance.SILENT:
            partial = [row for row in rows if self._is_partial(self.values.given[row])]
            if stance > (Stance.GIVEN if self._is_negative else Stance.UNCLEAR):
                if partial == rows:
                    return self._separator.unite(cells)
                rows = sorted(set(rows) - set(partial))
            elif partial and stance == Stance.GIVEN and self._is_named and not self._is_negative:
                return self._separator.intersect(self.values.given[row] for row in partial)
        return self.values.given[self.values.best(self.values.real(rows) or rows, recency)]

    def refusal(self) -> str:
        """How this column says no."""
        cells = Counter(self.values.given)
        refusing = [text for text in cells if self._stances[text] >= Stance.WITHHELD]
        default = "yes" if self._is_negative else "no"
        return max(refusing, key=lambda text: (self._stances[text], cells[text]), default=default)

    def accounts_for(self, text: str, kept: str) -> bool:
        """Whether a cell says nothing that the merged one does not."""
        if (answer := answer_in(text)) is not None:
            return answer == answer_in(kept)
        items = self._separator.split
        return items(text).keys() <= items(kept).keys()

    def _read(self, text: str) -> Stance:
        if (answer := answer_in(text)) is not None:
            return Stance.REFUSED if answer == self._is_negative else Stance.GIVEN
        word = normalize(text)
        if self._is_negative and word in ON | OFF | NONE:
            return Stance.REFUSED if word in ON else Stance.GIVEN
        if word in NONE:  # no consent, or else no restrictions
            return Stance.UNCLEAR
        if is_placeholder(text):
            return Stance.SILENT
        stance = stance_of(text)
        if self._is_named and is_topics(text):
            return Stance.REFUSED if self._is_negative else Stance.GIVEN
        return stance

    def _is_partial(self, text: str) -> bool:
        """Whether a value is about some channels only."""
        return answer_in(text) is None and (names_channel(text) or is_topics(text))


def is_yes_or_no(values: Values) -> bool:
    return bool(values.sample) and all(answer_in(text) is not None for text in values.sample)


def named_consent(values: Values) -> Consent | None:
    """The column as consent, if its name says so and its values bear that out."""
    question, sample = Question(values.name), values.sample
    if not (question.is_plain or question.is_possible):
        return None
    answers = sum(answer_in(text) is not None for text in sample)
    if question.is_plain and question.is_negative:
        fits = True
    elif len(sample) > _MOST_STATUSES or (values.kind in _NO_STATUSES and not answers):
        fits = False
    elif question.is_plain:
        fits = answers > 0 or any(stance_of(t) != Stance.UNCLEAR or is_topics(t) for t in sample)
    else:
        fits = 2 * answers >= len(sample) > 0
    return Consent(values, question) if fits else None


def status_consent(values: Values) -> Consent | None:
    """The column as consent, if it holds a few statuses of which one can only be about that."""
    if len(values.sample) > _MOST_STATUSES or values.kind in _NO_STATUSES:
        return None
    statuses = [text for text in values.sample if len(text.split()) <= _MOST_WORDS]
    is_mixed = any(map(is_subscribed, statuses)) and len(statuses) > 1
    return Consent(values, None) if is_mixed or any(map(is_plain_refusal, statuses)) else None
