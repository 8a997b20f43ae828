"""Merging one cluster by a plan, and finding what the merged record lacks."""

import shlex
from collections.abc import Iterator

from fuzzydedup.dedup.merge.address import Address
from fuzzydedup.dedup.merge.consent.caution import conflicting_answers, is_yes_or_no
from fuzzydedup.dedup.merge.names import in_one_order
from fuzzydedup.dedup.merge.plan import Plan
from fuzzydedup.dedup.merge.values import Loss
from fuzzydedup.errors import Message, counted

_SEPARATOR = "; "


class Merger:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._summed = {values.name for totals in plan.totals for values in totals.columns}
        # These lose nothing, or list their own losses.
        self._exempt = plan.lists.keys() | {
            values.name
            for contacts in plan.contacts
            for values in (*(slot.values for slot in contacts.slots), *contacts.labels)
        }
        special = self._summed | plan.defaults().keys()
        plain = [values for name, values in plan.values.items() if name not in special]
        self._flags = {v.name for v in plain if v.name not in plan.asked and is_yes_or_no(v)}
        self._conflicts: dict[str, tuple[int, str, str]] = {}
        self._address = Address(plain)
        self._leads = [
            choice
            for part in self._address.parts
            if (choice := plan.choices[part.name]).rule.name not in ("best", "all")
        ]
        self._leads.sort(key=lambda choice: choice.values.name not in plan.named)
        names = [[v for v in plain if v.kind == kind] for kind in ("given", "surname")]
        self._names = [columns[0] for columns in names] if all(names) else []

    def conclude(self) -> None:
        """After the last cluster: add to the plan's notes what only the user can settle."""
        for name, (count, yes, no) in self._conflicts.items():
            flags = (shlex.join(["--keep", f"{name}=prefer:{answer}"]) for answer in (yes, no))
            self._plan.notes.append(
                Message(
                    f'"{name}" says both {yes} and {no} in {counted(count, "merged row")}, and '
                    "which is the cautious answer is not known, so the commoner was kept.",
                    f"{' or '.join(flags)} settles it.",
                    request="A rule such as prefer:no settles it.",
                )
            )

    def merge(self, rows: list[int], survivor: int) -> tuple[dict[str, str], list[Loss]]:
        """One record from rows that are in their file's order, and the values that it lacks."""
        plan = self._plan
        eligible = self._eligible(rows, survivor)
        record, disputed = {}, []
        for name, values in plan.values.items():
            given = values.given
            record[name] = given[survivor]
            if name not in self._summed and len({given[row] for row in rows}) > 1:
                record[name] = self._choose(name, rows, eligible.get(name, rows), survivor)
                disputed.append(name)
        for name in self._flags.intersection(disputed):
            if both := conflicting_answers(plan.values[name].given[row] for row in rows):
                self._conflicts[name] = self._conflicts.get(name, (0,))[0] + 1, *both
        losses: list[Loss] = []
        for totals in plan.totals:
            payers, lost = totals.merge(sorted(rows, key=lambda row: row != survivor), record)
            losses += lost
            for currency in totals.currencies:
                if currency.name not in plan.asked and (named := currency.real(payers)):
                    record[currency.name] = currency.given[named[0]]
        for contacts in plan.contacts:
            losses += contacts.merge(rows, plan.recency, record)
        for name in disputed:
            if name not in self._exempt:
                losses += self._lost(name, rows, record[name])
        return record, losses

    def _eligible(self, rows: list[int], survivor: int) -> dict[str, list[int]]:
        """For columns that are chosen together, the rows that may give them a value."""
        eligible: dict[str, list[int]] = {}
        if parts := self._address.parts:
            lead = None
            for choice in self._leads[:1]:  # a rule on any part of an address chooses all of it
                lead = choice.demanded(rows, survivor)
                if lead is None and (real := choice.values.real(rows)):
                    lead = choice.pick(real)
            agreeing = self._address.agreeing(rows, self._plan.recency, lead)
            eligible |= {part.name: agreeing for part in parts}
        if self._names:
            givens, surnames = self._names
            eligible[givens.name] = eligible[surnames.name] = in_one_order(givens, surnames, rows)
        return eligible

    def _choose(self, name: str, rows: list[int], eligible: list[int], survivor: int) -> str:
        choice = self._plan.choices[name]
        values = choice.values
        if consent := self._plan.consents.get(name):
            return consent.cautious(rows, choice.recency)
        if separator := self._plan.lists.get(name):
            return separator.unite(values.given[row] for row in rows) or values.given[survivor]
        if choice.rule.name == "all":
            return _SEPARATOR.join(values.distinct(rows, choice.recency))
        if (row := choice.demanded(rows, survivor)) is None:
            real = values.real(eligible)
            row = choice.pick(real) if real else eligible[0]
        return values.given[row]

    def _lost(self, name: str, rows: list[int], kept: str) -> Iterator[Loss]:
        """Each value that is neither the kept one, in any spelling, nor a part of it."""
        values, consent = self._plan.values[name], self._plan.consents.get(name)
        given = values.given
        holders = [row for row in rows if given[row] == kept]
        if self._plan.choices[name].rule.name == "all":
            whole = _SEPARATOR + kept + _SEPARATOR
            holders = [row for row in rows if _SEPARATOR + given[row] + _SEPARATOR in whole]
        if not (others := [row for row in rows if given[row] and given[row] != kept]):
            return
        seen = {"", *map(values.key, holders)}
        for row in others:
            if consent and consent.accounts_for(given[row], kept):
                continue
            if (
                key := values.key(row) or (given[row].strip().lower() if consent else "")
            ) not in seen:
                seen.add(key)
                yield Loss(row, name, given[row])
