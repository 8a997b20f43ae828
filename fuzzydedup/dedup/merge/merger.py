"""Merging one cluster by a plan, and finding what the merged record lacks."""

from collections.abc import Iterator

from fuzzydedup.dedup.merge.address import Address, find_addresses
from fuzzydedup.dedup.merge.consent.caution import is_yes_or_no
from fuzzydedup.dedup.merge.flags import Flag
from fuzzydedup.dedup.merge.names import find_names, in_one_order, without_whole_names
from fuzzydedup.dedup.merge.notes import joined_notes
from fuzzydedup.dedup.merge.plan import Plan
from fuzzydedup.dedup.merge.remarks import Remarks
from fuzzydedup.dedup.merge.rules import Choice
from fuzzydedup.dedup.merge.values import Loss

_SEPARATOR = "; "


class Merger:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._remarks = plan, Remarks()
        self._summed = {values.name for totals in plan.totals for values in totals.columns}
        special = self._summed | plan.defaults().keys()
        plain = [values for name, values in plan.values.items() if name not in special]
        self._flags = {
            values.name: Flag(values, list(plan.values.values()))
            for values in plain
            if values.name not in plan.asked and is_yes_or_no(values)
        }
        addresses = find_addresses([values for values in plain if values.name not in self._flags])
        self._addresses = {address: self._lead_of(address) for address in addresses}
        self._listed = [
            address
            for address in addresses
            if address.takes_lists and not any(p.name in plan.asked for p in address.parts)
        ]
        self._names = find_names(plain)
        # These lose nothing, or list their own losses.
        self._exempt = {
            *plan.lists,
            *plan.prose,
            *(part.name for address in self._listed for part in address.parts),
            *(values.name for contacts in plan.contacts for values in contacts.columns),
        }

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
        for address in self._listed:
            if any(part.name in disputed for part in address.parts):
                record |= address.united(rows)
        losses = self._add_up(sorted(rows, key=lambda row: row != survivor), record)
        for contacts in plan.contacts:
            losses += contacts.merge(rows, plan.recency, record)
        for name in disputed:
            if name not in self._exempt:
                losses += self._lost(name, rows, record[name])
        return record, losses

    def conclude(self) -> None:
        """After the last cluster: add to the plan's notes what only the user can settle."""
        self._plan.notes += self._remarks.notes()

    def _lead_of(self, address: Address) -> Choice | None:
        """A rule on any part of an address chooses all of it; one given by name before a star's."""
        choices = (self._plan.choices[part.name] for part in address.parts)
        ruled = (choice for choice in choices if choice.rule.name not in ("best", "all"))
        return min(ruled, key=lambda c: c.values.name not in self._plan.named, default=None)

    def _add_up(self, rows: list[int], record: dict[str, str]) -> list[Loss]:
        plan, losses = self._plan, []
        for totals in plan.totals:
            payers, lost, copied = totals.merge(rows, record)
            losses += lost
            self._remarks.copies.update(copied)
            for currency in totals.currencies:
                if currency.name not in plan.asked and (named := currency.real(payers)):
                    record[currency.name] = currency.given[named[0]]
        for amounts in plan.money:
            if sum(bool((own := amounts.at(row)) and own.value) for row in rows) > 1:
                self._remarks.unadded[amounts.values.name] += 1
        return losses

    def _eligible(self, rows: list[int], survivor: int) -> dict[str, list[int]]:
        """For columns that are chosen together, the rows that may give them a value."""
        eligible: dict[str, list[int]] = {}
        for address, choice in self._addresses.items():
            lead = choice.demanded(rows, survivor) if choice else None
            if choice and lead is None and (real := choice.values.real(rows)):
                lead = choice.pick(real)
            agreeing = address.agreeing(rows, self._plan.recency, lead)
            eligible |= {part.name: agreeing for part in address.parts}
        for name, date in self._plan.companions.items():
            choice = self._plan.choices[date]
            if (lead := choice.demanded(rows, survivor)) is not None:
                days = choice.values.given
                eligible[name] = [row for row in rows if days[row] == days[lead]]
        if self._names:
            givens, surnames = self._names
            ordered = in_one_order(givens, surnames, without_whole_names(givens, surnames, rows))
            eligible[givens.name] = eligible[surnames.name] = ordered
        return eligible

    def _choose(self, name: str, rows: list[int], eligible: list[int], survivor: int) -> str:
        choice = self._plan.choices[name]
        values = choice.values
        if consent := self._plan.consents.get(name):
            return consent.cautious(rows, choice.recency)
        if separator := self._plan.lists.get(name):
            return separator.unite(values.given[row] for row in rows) or values.given[survivor]
        if name in self._plan.prose:
            notes = (values.given[row] for row in rows if values.key(row))
            return joined_notes(notes) or values.given[survivor]
        if choice.rule.name == "all":
            return _SEPARATOR.join(values.distinct(rows, choice.recency))
        if (flag := self._flags.get(name)) and (answers := flag.conflict(rows)):
            witness, is_sure = flag.witness(rows)
            if not is_sure:
                self._remarks.conflicts[name] += 1
                self._remarks.answers[name] = answers
            if witness is not None:
                return values.given[witness]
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
        seen, phones = {"", *map(values.key, holders)}, [given[row] for row in holders]
        for row in others:
            if consent and consent.accounts_for(given[row], kept):
                continue
            key = values.key(row) or (given[row].strip().lower() if consent else "")
            if key not in seen and not values.dials_any(given[row], phones):
                seen.add(key)
                phones.append(given[row])
                yield Loss(row, name, given[row])
