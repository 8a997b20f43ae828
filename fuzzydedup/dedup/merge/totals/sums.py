"""Adding up a cluster's totals. A row counts in all of them or in none, so they fit each other."""

from collections.abc import Iterator, Mapping, Sequence

from fuzzydedup.dedup.merge.totals.amounts import Amount, Notation
from fuzzydedup.dedup.merge.totals.copies import Copies
from fuzzydedup.dedup.merge.totals.words import names_count
from fuzzydedup.dedup.merge.values import Loss, Values

_Amounts = Sequence[Amount | None]


class Totals:
    """Columns that are added up together. Without ``copies``, every row counts."""

    def __init__(
        self, columns: Sequence[Values], currencies: Sequence[Values], copies: Copies | None
    ) -> None:
        self.columns = columns
        self.currencies = [] if all(names_count(c.name) for c in columns) else currencies
        """The columns that name a row's currency."""
        self._notations = [Notation(values.sample) for values in columns]
        self._copies = copies

    def merge(self, rows: list[int], record: dict[str, str]) -> tuple[list[int], list[Loss]]:
        """Write the sums, in the first currency met. Gives the rows that set it, and the losses."""
        pairs = list(zip(self.columns, self._notations, strict=True))
        amounts = {r: [notation.read(c.given[r]) for c, notation in pairs] for r in rows}
        accounts = rows
        if self._copies:
            accounts = self._copies.originals(
                {r: tuple(a and (a.value, a.currency) for a in amounts[r]) for r in rows}
            )
        counted = list(self._in_one_currency({r: amounts[r] for r in accounts}))
        foreign = set(accounts) - set(counted)
        losses = []
        for place, (values, notation) in enumerate(pairs):
            addends = {r: amount for r in counted if (amount := amounts[r][place])}
            cells = [values.given[r] for r in addends or values.real(counted) or counted]
            is_sum = len(addends) > 1
            record[values.name] = notation.add(list(addends.values())) if is_sum else cells[0]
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
        return [r for r in counted if any(a and a.value for a in amounts[r])], losses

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
