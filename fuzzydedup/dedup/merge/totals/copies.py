"""Telling copies of one record from separate accounts, so that its totals are counted once.

Rows with one id are one record, of which the latest counts. Other rows are copies only if all their
totals are equal, and then it depends on how likely that is by chance:

- Two accounts may well each have one order, so such rows must agree in every other column too.
- Two accounts have hardly both spent 658.06 on 7 orders. Such rows are copies unless their e-mail
  addresses differ, or the date of a gift or an order. Other dates change between two exports.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from fuzzydedup.dedup.kinds.headers import hint_of
from fuzzydedup.dedup.merge.recency import creation_stamp, is_dated
from fuzzydedup.dedup.merge.totals.words import names_deal
from fuzzydedup.dedup.merge.values import Values, is_placeholder

Figures = tuple[tuple[Decimal, str] | None, ...]
"""A row's totals, each with its currency; None where a cell holds no number."""

_LEAST_TELLING = 100  # smaller whole numbers are often equal by chance


class Copies:
    def __init__(
        self, others: Sequence[Values], ids: Values | None, recency: Sequence[int]
    ) -> None:
        """``others`` are the columns that are neither totals nor the ids."""
        stamp = creation_stamp([values.column for values in others])
        created = [values for values in others if values.column is stamp]
        emails = [values for values in others if values.kind == "email"]
        events = (values for values in others if names_deal(values.name))
        self._marks = [*created, *emails[:1], *(v for v in events if is_dated(v.column))]
        self._content = created + [v for v in others if hint_of(v.name) != "provenance"]
        self._ids, self._recency = ids, recency

    def originals(self, figures: Mapping[int, Figures]) -> list[int]:
        """One row for each account, from rows with their totals."""
        alike: dict[Figures, list[int]] = {}
        for row in self._latest(figures):
            alike.setdefault(figures[row], []).append(row)
        kept = {row for same, rows in alike.items() for row in rows[: self._accounts(same, rows)]}
        return [row for row in figures if row in kept]

    def _latest(self, figures: Mapping[int, Figures]) -> list[int]:
        latest: dict[str | int, int] = {}
        for row in sorted(figures, key=lambda r: (any(figures[r]), self._recency[r])):
            id = self._ids.given[row].strip() if self._ids else ""
            is_real = id.strip("0") and not is_placeholder(id)  # shops give every guest the id 0
            latest[id if is_real else row] = row
        return sorted(latest.values())

    def _accounts(self, figures: Figures, rows: list[int]) -> int:
        """How many accounts there are among rows with equal totals."""
        if len(rows) == 1:
            return 1
        numbers = [abs(figure[0]) for figure in figures if figure]
        if 1 not in numbers and any(n >= _LEAST_TELLING or n != int(n) for n in numbers):
            return max([1, *(len(set(map(mark.key, rows)) - {""}) for mark in self._marks)])
        return len({tuple(values.key(row) for values in self._content) for row in rows})
