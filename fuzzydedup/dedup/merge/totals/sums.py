"""Adding up a cluster's totals. A row counts in all of them or in none, so they fit each other."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fuzzydedup.dedup.merge.totals.amounts import Amount, Amounts
from fuzzydedup.dedup.merge.totals.copies import Copies
from fuzzydedup.dedup.merge.totals.words import names_count
from fuzzydedup.dedup.merge.values import Loss, Values

_Amounts = Sequence[Amount | None]


class Summed(NamedTuple):
    payers: list[int]
    """The rows that set the currency."""
    losses: list[Loss]
    copied: list[str]
    """The columns in which an amount was not added, as it was taken for a copy."""


class Totals:
    """Columns that are added up together. Without ``copies``, every row counts."""

    def __init__(
        self, columns: Sequence[Values], currencies: Sequence[Values], copies: Copies | None
    ) -> None:
        self.columns = columns
        self.currencies = [] if all(names_count(c.name) for c in columns) else currencies
        """The columns that name a row's currency."""
        self._amounts = list(map(Amounts, columns))
        self._copies = copies

    def merge(self, rows: list[int], record: dict[str, str]) -> Summed:
        """Write the sums, in the currency and the notation first met."""
        amounts = {row: [column.at(row) for column in self._amounts] for row in rows}
        accounts = rows
        if self._copies:
            accounts = self._copies.originals(
                {r: tuple(a and (a.value, a.currency) for a in amounts[r]) for r in rows}
            )
        counted = list(self._in_one_currency({r: amounts[r] for r in accounts}))
        foreign = set(accounts) - set(counted)
        losses, copied = [], []
        for place, values in enumerate(self.columns):
            addends = {r: amount for r in counted if (amount := amounts[r][place])}
            cells = [values.given[r] for r in addends or values.real(counted) or counted]
            record[values.name] = cells[0]
            if len(addends) > 1:
                notation = self._amounts[place].notation_at(next(iter(addends)))
                record[values.name] = notation.add(list(addends.values()))
            added = {amount[:2] for amount in addends.values()}
            lost: dict[str, int] = {}
            for row in rows:
                amount, text = amounts[row][place], values.given[row]
                if amount is None:
                    is_lost = text.strip() not in ("", record[values.name].strip())
                else:
                    is_lost = bool(amount.value) and (row in foreign or amount[:2] not in added)
                if is_lost:
                    lost.setdefault(text, row)
            losses += [Loss(row, values.name, text) for text, row in lost.items()]
            uncounted = (amounts[row][place] for row in rows if row not in accounts)
            if any(amount and amount.value and amount[:2] in added for amount in uncounted):
                copied.append(values.name)
        payers = [r for r in counted if any(a and a.value for a in amounts[r])]
        return Summed(payers, losses, copied)

    def _in_one_currency(self, amounts: Mapping[int, _Amounts]) -> Iterator[int]:
        """Nothing is the same in any currency, and a bare number is in that of the others."""
        settled: dict[str, str] = {}
        for row, own in amounts.items():
            units = {
                c.name: a.currency for c, a in zip(self.columns, own, strict=True) if a and a.value
            }
            units |= {values.name: values.key(row) for values in self.currencies if units}
            stated = {column: unit for column, unit in units.items() if unit}
            if all(settled.get(column, unit) == unit for column, unit in stated.items()):
                settled |= stated
                yield row
