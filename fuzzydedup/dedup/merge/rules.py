"""The rules that a user may give a column, and the row that each of them picks."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from fuzzydedup.dedup.kinds.vocabulary import NO_DATES
from fuzzydedup.dedup.merge.recency import is_dated, moments
from fuzzydedup.dedup.merge.totals.amounts import Amounts, Notation
from fuzzydedup.dedup.merge.values import Values
from fuzzydedup.dedup.settings import EVERY_COLUMN
from fuzzydedup.errors import UsageError
from fuzzydedup.names import find_column, unknown
from fuzzydedup.text.normalize import normalize

RULES = (
    *("best", "newest", "oldest", "longest", "first", "survivor"),
    *("all", "sum", "min", "max", "prefer"),
)

_NO_DAYS = tuple(date.replace("-", "") for date in NO_DATES)


class Rule(NamedTuple):
    name: str
    by: str | None = None
    """The column of dates that "newest" or "oldest" goes by."""
    preferred: tuple[str, ...] = ()


def parse_rules(keep: Mapping[str, str], names: Sequence[str]) -> dict[str, Rule]:
    """The rules by their columns' true names, or by "*"."""
    return {
        column if column == EVERY_COLUMN else names[find_column(column, names)]: _parse(text, names)
        for column, text in keep.items()
    }


def _parse(text: str, names: Sequence[str]) -> Rule:
    name, _, argument = text.partition(":")
    if name not in RULES:
        raise unknown("rule", name, RULES)
    if name == "prefer":
        if not (preferred := tuple(filter(None, map(normalize, argument.split(","))))):
            raise UsageError(f'The rule "{text}" names no values. Write it as prefer:gold,silver.')
        return Rule(name, preferred=preferred)
    if argument and name not in ("newest", "oldest"):
        raise UsageError(
            f'Only the rules "newest" and "oldest" take a column of dates, not "{text}". '
            f'Write "{name}" alone.'
        )
    return Rule(name, names[find_column(argument, names)] if argument else None)


class Choice:
    """A column with its rule. ``recency`` has each row's rank from the oldest."""

    def __init__(self, values: Values, rule: Rule, recency: Sequence[int]) -> None:
        self.values, self.rule, self.recency = values, rule, recency

    def demanded(self, rows: list[int], survivor: int) -> int | None:
        """The row that the rule names outright, even if its value looks like a placeholder."""
        name, given = self.rule.name, self.values.given
        if name == "survivor":
            return survivor
        if name == "id":  # if the survivor has none, another's is better than a blank
            return next((row for row in (survivor, *rows) if given[row].strip()), survivor)
        if name == "prefer":
            holders = {normalize(given[row]): row for row in reversed(rows)}
            return next((holders[text] for text in self.rule.preferred if text in holders), None)
        if name in ("min", "max"):
            sizes = {row: size for row in rows if (size := self._size(row))}
            units = [unit for unit, _ in sizes.values() if unit]
            comparable = [r for r, (unit, _) in sizes.items() if unit in ("", *units[:1])]
            extreme = min if name == "min" else max
            return extreme(comparable, key=lambda row: sizes[row][1], default=None)
        return None

    def pick(self, rows: list[int]) -> int:
        """One of some rows that all hold a value."""
        name = self.rule.name
        if len(rows) == 1 or name == "first":
            return rows[0]
        if name in ("newest", "oldest"):
            return (max if name == "newest" else min)(rows, key=self.recency.__getitem__)
        if name == "longest":
            return max(rows, key=lambda row: len(self.values.given[row].strip()))
        return self.values.best(rows, self.recency)

    def _size(self, row: int) -> tuple[str, Decimal] | None:
        """A cell's currency, if any, and its place in the order of numbers or of dates."""
        if self._moments is None:
            amount = self._amounts.at(row)
            return amount and (amount.currency, amount.value)
        moment = self._moments(row)[self.values.given[row]]
        if not moment or moment.startswith(_NO_DAYS):
            return None
        return "", Decimal(f"{moment[:8]}.{moment[8:].replace(':', '')}")

    @cached_property
    def _amounts(self) -> Amounts:
        return Amounts(self.values)

    @cached_property
    def _moments(self) -> Callable[[int], dict[str, str]] | None:
        """For a row, how its file's dates sort; None for a column of numbers."""
        values = self.values
        if not is_dated(values.column) or Notation(values.sample).is_numeric:
            return None
        return values.by_file(lambda own: dict(zip(own.values, moments(own), strict=True)))
