"""Deciding how each column is merged: as the user asks, or else by what it holds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.headers import hint_of
from fuzzydedup.dedup.merge.consent.caution import Consent, named_consent, status_consent
from fuzzydedup.dedup.merge.contacts.fill import Contacts
from fuzzydedup.dedup.merge.contacts.slots import find_slots
from fuzzydedup.dedup.merge.lists import Separator, list_separator
from fuzzydedup.dedup.merge.milestones import companions, milestone_rules
from fuzzydedup.dedup.merge.notes import holds_sentences, named_notes
from fuzzydedup.dedup.merge.recency import is_dated, ranks_for
from fuzzydedup.dedup.merge.rules import Choice, Rule
from fuzzydedup.dedup.merge.totals.amounts import Amounts, Notation, holds_money
from fuzzydedup.dedup.merge.totals.copies import Copies
from fuzzydedup.dedup.merge.totals.sums import Totals
from fuzzydedup.dedup.merge.totals.words import names_currency, names_total
from fuzzydedup.dedup.merge.values import Values
from fuzzydedup.dedup.settings import EVERY_COLUMN
from fuzzydedup.errors import UsageError, listed
from fuzzydedup.text.column import Column

_CODES = ("phone", "postcode", "identifier", "personal number", "house", "birth")


class Plan:
    """The rules for one table. ``id_columns`` hold the records' own ids, which may repeat."""

    def __init__(
        self,
        columns: Sequence[Column],
        fields: Sequence[Field],
        asked: Mapping[str, Rule],
        id_columns: Sequence[str],
        source_column: str | None,
        files: NDArray[np.integer] | None,
    ) -> None:
        self.values = _with_fields(columns, fields, files)
        self.notes: list[str] = []
        self._ranks: dict[tuple[str | None, bool], Sequence[int]] = {}
        self.recency = self._recency(Rule("newest"))

        data = [
            values
            for name, values in self.values.items()
            if name not in (*id_columns, source_column)
        ]
        self.asked = self._spelt_out(asked, data)
        self.named = asked.keys()
        """The columns that were given a rule by name, and not through "*"."""
        of_products = any(field.kind == "product" for field in fields)
        prose = [values.name for values in data if named_notes(values, of_products=of_products)]
        consents, lists, totals = _recognise(
            [values for values in data if values.name not in prose]
        )
        known = {*prose, *consents, *lists, *(values.name for values in totals)}
        if not of_products:
            prose += [v.name for v in data if v.name not in known and holds_sentences(v)]
        self.prose = [name for name in prose if name not in self.asked]
        """The columns of notes."""
        if overruled := [n for n in consents if n in self.asked and n not in asked]:
            self.notes.append(
                f"The rule for * also covers {listed(overruled)}, so a refusal may be lost. "
                "To keep it, give such a column a rule of its own, such as prefer:no."
            )
        self.consents = {name: c for name, c in consents.items() if name not in self.asked}
        self.lists = {name: s for name, s in lists.items() if name not in self.asked}
        sets = (Contacts(kind, slots, self.asked) for kind, slots in find_slots(data, consents))
        self.contacts = [contacts for contacts in sets if contacts.open]
        for slot in (slot for contacts in self.contacts for slot in contacts.slots):
            for values in (slot.values, *slot.labels.values()):
                self.lists.pop(values.name, None)

        currencies = [values for values in data if names_currency(values.name)]
        self.totals = [
            Totals([self.values[name]], currencies, None)
            for name, rule in self.asked.items()
            if rule.name == "sum"
        ]
        self._running = [values for values in totals if values.name not in self.asked]
        if self._running:
            others = [values for values in data if values not in self._running]
            copies = Copies(
                others, self.values[id_columns[0]] if id_columns else None, self.recency
            )
            self.totals.append(Totals(self._running, currencies, copies))

        settled = {*known, *prose, *self.asked}
        settled.update(values.name for contacts in self.contacts for values in contacts.columns)
        milestones = milestone_rules(data)
        self._milestones = {name: rule for name, rule in milestones.items() if name not in settled}
        unruled = [values for values in data if values.name not in settled | milestones.keys()]
        self.companions = companions(unruled, milestones)
        """For a column that tells more of a first or last event, the column of its date."""
        self._milestones |= {name: milestones[date] for name, date in self.companions.items()}
        self.money = [
            Amounts(v) for v in unruled if v.name not in self.companions and holds_money(v)
        ]
        """The columns of money that are not added up."""

        rules = dict.fromkeys(self.values, Rule("best")) | self._milestones
        rules |= dict.fromkeys(self.companions, Rule("best"))
        rules |= dict.fromkeys(id_columns, Rule("id"))
        if source_column:
            rules[source_column] = Rule("all")
        self.choices = {
            name: Choice(self.values[name], rule, self._recency(rule))
            for name, rule in (rules | self.asked).items()
        }

    def defaults(self) -> dict[str, str]:
        """The columns that got a rule by what they hold, each with that rule's name."""
        slots = [slot.values.name for contacts in self.contacts for slot in contacts.open]
        labels = [v.name for contacts in self.contacts for v in contacts.labels]
        return {
            **dict.fromkeys(self.consents, "consent"),
            **dict.fromkeys((values.name for values in self._running), "total"),
            **dict.fromkeys(slots, "slot"),
            **dict.fromkeys(labels, "label"),
            **dict.fromkeys(self.lists, "list"),
            **dict.fromkeys(self.prose, "notes"),
            **{
                name: "earliest" if rule.name == "min" else "latest"
                for name, rule in self._milestones.items()
            },
        }

    def _spelt_out(self, asked: Mapping[str, Rule], data: Sequence[Values]) -> dict[str, Rule]:
        """The rules by column, with that for "*" given to each other column that it suits."""
        rules = {name: rule for name, rule in asked.items() if name != EVERY_COLUMN}
        for name, rule in rules.items():
            if self.values[name].sample and not _suits(rule, self.values[name]):
                wanted = "numbers" if rule.name == "sum" else "numbers or dates"
                raise UsageError(
                    f'The rule "{rule.name}" needs {wanted}, but the column "{name}" holds values '
                    f'such as "{self.values[name].sample[0][:40]}". Choose another rule, such as '
                    "all or prefer:A,B."
                )
        if not (every := asked.get(EVERY_COLUMN)):
            return rules
        if every.name == "sum":
            data = [v for v in data if names_total(v.name) or hint_of(v.name) not in _CODES]
        return {values.name: every for values in data if _suits(every, values)} | rules

    def _recency(self, rule: Rule) -> Sequence[int]:
        key = rule.by, rule.name == "oldest"
        if key not in self._ranks:
            columns = [values.column for values in self.values.values()]
            stamp = None if rule.by is None else self.values[rule.by].column
            self._ranks[key] = ranks_for(columns, stamp, is_oldest=key[1])[0]
        return self._ranks[key]


def _with_fields(
    columns: Sequence[Column], fields: Sequence[Field], files: NDArray[np.integer] | None
) -> dict[str, Values]:
    whole = {
        source.column: replace(field, column=source.column, is_part=False, others=())
        for field in fields
        for source in field.sources
        if not source.is_part
    }
    found = {c.name: Values(c, whole.get(c.name, Field(c.name, "text")), files) for c in columns}
    mailboxes = [values.cleaned for values in found.values() if values.kind == "email"]
    for name in whole:
        found[name].mailboxes = mailboxes
    return found


def _recognise(
    columns: Sequence[Values],
) -> tuple[dict[str, Consent], dict[str, Separator], list[Values]]:
    """The columns that hold consent, lists and running totals. No column is two of these."""
    consents, lists, totals = {}, {}, []
    for values in (values for values in columns if any(map(str.strip, values.column.values))):
        if consent := named_consent(values):
            consents[values.name] = consent
        elif names_total(values.name) and Notation(values.sample).is_numeric:
            totals.append(values)
        elif separator := list_separator(values):
            lists[values.name] = separator
        elif consent := status_consent(values):
            consents[values.name] = consent
    return consents, lists, totals


def _suits(rule: Rule, values: Values) -> bool:
    if rule.name not in ("sum", "min", "max"):
        return True
    return Notation(values.sample).is_numeric or (rule.name != "sum" and is_dated(values.column))
