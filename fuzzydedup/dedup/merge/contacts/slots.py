"""Finding a table's slots: columns that stand side by side for e-mail addresses or for phones."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fuzzydedup.dedup.merge.consent.caution import Consent
from fuzzydedup.dedup.merge.contacts.words import SlotName, description_in, slot_name, stem
from fuzzydedup.dedup.merge.lists import Separator
from fuzzydedup.dedup.merge.values import Values
from fuzzydedup.text.phones import phone_key

_EMAIL = re.compile(r"[^@\s,;|()]+@[^@\s,;|()]+")
_BETWEEN = re.compile(r":::|[;|\n,]| / ")
_LISTS_AMONG = 20  # a column takes lists if one of this many values is one, as fewer are strays


def contact_key(kind: str, text: str) -> str:
    """What the spellings of an address or a number share; nothing if the text is neither."""
    if kind == "phone":
        return phone_key(text)
    return text.lower() if _EMAIL.fullmatch(text) else ""


def split_contacts(kind: str, text: str) -> list[str]:
    """The addresses or numbers in a cell or, unless it holds only such, the whole cell."""
    parts = [part.strip() for part in _BETWEEN.split(text) if part.strip()]
    is_list = len(parts) > 1 and all(contact_key(kind, part) for part in parts)
    return parts if is_list else [text.strip()]


@dataclass(eq=False)
class Slot:
    values: Values
    name: SlotName
    separator: str
    takes_lists: bool
    labels: dict[str, Values] = field(default_factory=dict)
    """The columns that describe its value, by what they say of it."""
    consents: list[Consent] = field(default_factory=list)


def find_slots(
    columns: Sequence[Values], consents: Mapping[str, Consent]
) -> list[tuple[str, list[Slot]]]:
    """Each set of slots that may share values, with its kind."""
    sets: dict[tuple[str, tuple[str, ...]], list[Slot]] = {}
    for values in columns:
        name = slot_name(values.name)
        kind = name.kind or values.kind
        if kind not in ("email", "phone") or values.name in consents:
            continue
        cells = [split_contacts(kind, text) for text in values.sample[:200]]
        if not cells and name.owner not in ((), ("fax",)):  # an empty "Phone Type" is no slot
            continue
        if 2 * sum(bool(contact_key(kind, parts[0])) for parts in cells) < len(cells):
            continue
        lists = [text for text in values.sample if len(split_contacts(kind, text)) > 1]
        takes_lists = name.is_plural or _LISTS_AMONG * len(lists) >= len(values.sample) > 0
        slot = Slot(values, name, Separator(lists, ";").text, takes_lists)
        sets.setdefault((kind, name.owner), []).append(slot)
    _attach(columns, consents, [slot for slots in sets.values() for slot in slots])
    return [
        (kind, slots)
        for (kind, _), slots in sets.items()
        if any(slot.values.sample for slot in slots)
        and (slots[1:] or slots[0].name.is_plural or slots[0].labels)
    ]


def _attach(columns: Sequence[Values], consents: Mapping[str, Consent], slots: list[Slot]) -> None:
    """Give each column about a slot to the slot whose name it repeats most fully."""
    stems = {slot: stem(slot.values.name) for slot in slots}
    for values in columns if slots else ():
        words = stem(values.name)
        fitting = [s for s in slots if stems[s] <= words and s.values is not values]
        if not fitting:
            continue
        slot = max(fitting, key=lambda slot: (len(stems[slot]), bool(slot.name.place)))
        if values.name in consents:
            slot.consents.append(consents[values.name])
        elif description := description_in(values.name, slot.values.name):
            slot.labels[description] = values
