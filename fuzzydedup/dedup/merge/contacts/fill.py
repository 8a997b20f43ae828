"""Sharing out a cluster's distinct e-mail addresses, or phones, among the slots of their kind.

As many as can stay in a column that held them. The rest take the free slots, the most alike first,
and then join a column that takes lists. A label goes with its value, and so does a refusal.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fuzzydedup.dedup.merge.consent.words import Stance
from fuzzydedup.dedup.merge.contacts.slots import Slot, contact_key, split_contacts
from fuzzydedup.dedup.merge.values import MOST_RIVALS, Loss, Values
from fuzzydedup.text.phones import same_phone


class _Cell(NamedTuple):
    row: int
    slot: Slot


@dataclass(eq=False)
class _Contact:
    """One address or number, in its best spelling, and the cells that hold it."""

    text: str
    is_valid: bool
    cells: list[_Cell] = field(default_factory=list)

    def homes(self) -> list[Slot]:
        """The slots that hold it, by how often, and then by the earlier row."""
        slots = [cell.slot for cell in sorted(self.cells, key=lambda cell: cell.row)]
        return sorted(dict.fromkeys(slots), key=slots.count, reverse=True)


_Filled = dict[Slot, list[_Contact]]


class Contacts:
    """One set of slots. A column in ``ruled`` has a rule of its own, and is not written."""

    def __init__(self, kind: str, slots: list[Slot], ruled: Collection[str]) -> None:
        self.kind, self.slots, self._ruled = kind, slots, ruled
        self.open = [slot for slot in slots if slot.values.name not in ruled]
        self.labels = [
            label for slot in slots for label in slot.labels.values() if label.name not in ruled
        ]

    @property
    def columns(self) -> list[Values]:
        """The slots, and the labels that have no rule of their own."""
        return [*(slot.values for slot in self.slots), *self.labels]

    def merge(self, rows: list[int], recency: Sequence[int], record: dict[str, str]) -> list[Loss]:
        """Rewrite the slots of a record that has each column's own choice. Gives the losses."""
        texts = {(s, text) for s in self.slots for r in rows if (text := s.values.given[r])}
        if len(texts) <= 1 and not self.labels and all(record[s.values.name] for s, _ in texts):
            return []
        contacts = self._gather(rows, recency, record)
        filled = self._place(list(dict.fromkeys(contacts.values())), self._pinned(contacts, record))
        for slot in self.open:
            if slot in filled or any(slot.values.key(row) for row in rows):
                record[slot.values.name] = slot.separator.join(c.text for c in filled.get(slot, ()))
                self._write_labels(slot, filled.get(slot, []), record)
        for slot, held in filled.items():
            if slot not in self.open:
                self._write_labels(slot, held, record)
            self._carry_refusals(slot, held, rows, record)
        kept = {contact for held in filled.values() for contact in held}
        lost = [c for c in dict.fromkeys(contacts.values()) if c not in kept]
        losses = [Loss(c.cells[0].row, c.cells[0].slot.values.name, c.text) for c in lost]
        return [*losses, *self._lost_labels(rows, record)]

    def _gather(
        self, rows: list[int], recency: Sequence[int], record: dict[str, str]
    ) -> dict[str, _Contact]:
        """The contacts under each of their keys; first those that their columns would choose."""
        cells = [_Cell(r, slot) for slot in self.slots for r in rows if slot.values.key(r)]
        cells.sort(
            key=lambda c: (
                c.slot.values.given[c.row] != record[c.slot.values.name],
                -recency[c.row],
            )
        )
        contacts: dict[str, _Contact] = {}
        for cell in cells:
            for text in split_contacts(self.kind, cell.slot.values.given[cell.row]):
                key = contact_key(self.kind, text)
                if (name := key or text.lower()) not in contacts:
                    contacts[name] = self._known(text, contacts) or _Contact(text, bool(key))
                contacts[name].cells.append(cell)
        for contact in contacts.values():
            contact.cells.sort(key=lambda cell: cell.row)
        return contacts

    def _known(self, text: str, contacts: dict[str, _Contact]) -> _Contact | None:
        """The same phone with or without its country's code."""
        if self.kind != "phone" or len(contacts) > MOST_RIVALS:
            return None
        return next((c for c in contacts.values() if same_phone(text, c.text)), None)

    def _pinned(self, contacts: dict[str, _Contact], record: dict[str, str]) -> _Filled:
        """What the slots with rules of their own hold."""
        pinned = {}
        for slot in (slot for slot in self.slots if slot not in self.open):
            texts = split_contacts(self.kind, record[slot.values.name])
            keys = (contact_key(self.kind, text) or text.lower() for text in texts)
            pinned[slot] = [contacts[key] for key in keys if key in contacts]
        return pinned

    def _place(self, contacts: list[_Contact], pinned: _Filled) -> _Filled:
        taken = {contact for held in pinned.values() for contact in held}
        waiting = [contact for contact in contacts if contact not in taken]
        seats: dict[Slot, _Contact] = {}
        rest = [c for c in waiting if c.is_valid and not _seat(c, seats, set(pinned))]
        filled = {slot: [contact] for slot, contact in seats.items()}
        for contact in rest + [c for c in waiting if not c.is_valid]:
            if slot := next(self._refuges(contact, filled), None):
                filled.setdefault(slot, []).append(contact)
        return filled | pinned

    def _refuges(self, contact: _Contact, filled: _Filled) -> Iterator[Slot]:
        """Where a contact may go that has no column to itself, the best place first."""
        homes = [slot for slot in contact.homes() if slot in self.open]
        free = [slot for slot in self.open if slot not in filled]
        if not contact.is_valid:  # a remark such as "ask at the desk" does not move
            yield from (slot for slot in homes if slot in free)
            return
        for slot in (slot for slot in homes if slot in filled):
            shared = set(filled[slot][0].cells).intersection(contact.cells)
            if slot.name.is_plural or any(cell.slot is slot for cell in shared):
                yield slot
        place = contact.homes()[0].name.place
        order = [place, "spare", ""]
        yield from sorted(free, key=lambda slot: [*order, slot.name.place].index(slot.name.place))
        lists = [slot for slot in self.open if slot.takes_lists]
        yield from sorted(lists, key=lambda slot: (not slot.name.is_plural, slot not in homes))

    def _write_labels(self, slot: Slot, held: list[_Contact], record: dict[str, str]) -> None:
        """A cell that holds the value alone labels it more surely than one with a list."""

        def doubt(cell: _Cell) -> tuple[int, bool]:
            size = len(split_contacts(self.kind, cell.slot.values.given[cell.row]))
            return abs(size - len(held)), cell.slot is not slot

        cells = sorted(held[0].cells, key=doubt) if held and slot.labels else []
        for description, label in slot.labels.items():
            if label.name not in self._ruled:
                given = (
                    cell.slot.labels[description].given[cell.row]
                    for cell in cells
                    if description in cell.slot.labels
                )
                record[label.name] = next(filter(str.strip, given), "")

    def _carry_refusals(
        self, slot: Slot, held: list[_Contact], rows: list[int], record: dict[str, str]
    ) -> None:
        """An address that was refused in one slot is refused in the slot where it ends up."""
        own = [consent for consent in slot.consents if consent.values.name not in self._ruled]
        if own and any(
            consent.stance(cell.row) > Stance.GIVEN
            for contact in held
            for cell in contact.cells
            for consent in cell.slot.consents
            if cell.slot is not slot
        ):
            for consent in own:
                if max(map(consent.stance, rows)) <= Stance.GIVEN:
                    record[consent.values.name] = consent.refusal()

    def _lost_labels(self, rows: list[int], record: dict[str, str]) -> Iterator[Loss]:
        seen = {record[label.name].strip().lower() for label in self.labels}
        for label in self.labels:
            for row in rows:
                if (text := label.given[row].strip().lower()) not in seen and label.key(row):
                    seen.add(text)
                    yield Loss(row, label.name, label.given[row])


def _seat(contact: _Contact, seats: dict[Slot, _Contact], tried: set[Slot]) -> bool:
    """Find a contact a column that held it, moving others to columns that held them if need be.

    This is the augmenting step of a bipartite matching.
    """
    for slot in sorted(contact.homes(), key=seats.__contains__):
        if slot not in tried:
            tried.add(slot)
            if slot not in seats or _seat(seats[slot], seats, tried):
                seats[slot] = contact
                return True
    return False
