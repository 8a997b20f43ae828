"""The card of a row whose cells may have been edited.

A cell shows less than its properties hold, so an edit changes only what it must: a number keeps its
types and its label, and an address the parts that were not touched.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

from fuzzydedup.files.vcard.birthdays import OMITTED_YEAR, in_version
from fuzzydedup.files.vcard.card import LABELS, Card, Property, card_of, escape, version_of
from fuzzydedup.files.vcard.columns import (
    ADDRESS,
    CARD,
    LISTS,
    NAME,
    SHOWN_IN,
    cells_of,
    item_of,
    items_in,
    on_show,
    properties,
    value_of,
)
from fuzzydedup.text.phones import same_phone

_GUARD = re.compile(r"(?<![^;,\t\n])'(?= *[-+=@])")  # put there against formulas, in a CSV
_OF_THE_OLD_VALUE = ("value", "encoding", "sort-as", OMITTED_YEAR)
_ALIKE = 0.8  # a digit or two of a phone number
_STREET = (2, 1, 0)  # the parts of an address in its column Street: street, flat and box


def card_from(row: Mapping[str, str]) -> Card:
    """The row's own card, changed where its columns say otherwise."""
    return edited(card_of(row.get(CARD, "")) or [Property("VERSION", "3.0")], row)


def edited(card: Card, cells: Mapping[str, str]) -> Card:
    """The card as it must be to show these cells."""
    was = cells_of(card)
    for kind, columns in SHOWN_IN.items():
        given = {name: _plain(cells[name]) for name in columns if name in cells}
        if changes := {name: cell for name, cell in given.items() if cell != _plain(was[name])}:
            old = on_show(kind, card)
            new = [line for line in _revised(kind, old, was, changes) if not line.is_blank]
            if kind == "BDAY":
                new = [in_version(line, version_of(card)) for line in new]
            card = _replaced(card, old, new)
    return card


def _plain(cell: str) -> str:
    return _GUARD.sub("", cell.replace("\r\n", "\n"))


def _revised(kind: str, old: Card, was: Mapping[str, str], changes: Mapping[str, str]) -> Card:
    cells = {**was, **changes}
    if not old:
        return list(properties(kind, cells))
    first = old[0]
    if kind in LISTS:
        return _revised_items(kind, old, cells[SHOWN_IN[kind][0]])
    if kind == "N":
        return [_with_parts(first, dict(enumerate(NAME)), changes).without("sort-as")]
    if kind == "ORG" and "Department" not in changes:
        return [_with_parts(first, {0: "Organization"}, changes).without("sort-as")]
    if kind == "ADR":
        main = _with_parts(first, dict(enumerate(ADDRESS[1:], 3)), changes)
        if "Street" in changes:
            main = _respread(main, _STREET, changes["Street"])
        return [main, *_revised_items(kind, old[1:], cells["Other Addresses"])]
    return [_with_value(first, new.value) for new in properties(kind, cells)]


def _with_value(line: Property, value: str) -> Property:
    return line.without(*_OF_THE_OLD_VALUE)._replace(value=value)


def _with_parts(line: Property, columns: Mapping[int, str], changes: Mapping[str, str]) -> Property:
    parts = line.written_parts(at_least=max(columns) + 1)
    for place, column in columns.items():
        if column in changes:
            parts[place] = escape(changes[column])
    return line._replace(value=";".join(parts))


def _revised_items(kind: str, old: Card, cell: str) -> Card:
    """The properties of a cell that lists several."""
    before = list(map(item_of, old))
    after = items_in(cell, known=before)
    origins, lines = _origins(before, after), Card()
    for place, item in enumerate(after):
        line = old[origins[place]] if place in origins else None
        if line and item_of(line) == item:
            new = line
        elif kind == "ADR":
            new = _respread(line or Property(kind, ""), range(7), item)
        else:
            new = _with_value(line or Property(kind, ""), value_of(kind, item))
        lines.append(new)
    return lines


def _origins(before: Sequence[str], after: Sequence[str]) -> dict[int, int]:
    """For each item, the one that it was: the most alike, or else the one that stood there."""
    candidates = []
    for new, item in enumerate(after):
        for old, former in enumerate(before):
            likeness = SequenceMatcher(None, former.lower(), item.lower()).ratio()
            is_alike = likeness >= _ALIKE
            if (is_same := same_phone(former, item)) or is_alike or old == new:
                rank = former != item, not is_same, -likeness * is_alike, abs(old - new)
                candidates.append((rank, new, old))
    origins: dict[int, int] = {}
    for _, new, old in sorted(candidates):
        if new not in origins and old not in origins.values():
            origins[new] = old
    return origins


def _respread(address: Property, places: Sequence[int], text: str) -> Property:
    """Share an edited "Mill Rd, Ayr" among the parts of the address that it was joined from."""
    parts, written = [*address.parts(), *[""] * 6], address.written_parts(at_least=7)
    owners, before = [], []
    for place in places:
        for number, row in enumerate(parts[place].splitlines()):
            for piece in filter(None, row.split(", ")):
                owners.append((place, number))
                before.append(piece)
    after = list(filter(None, text.split(", ")))
    shares: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
    for change, start, end, first, last in SequenceMatcher(None, before, after).get_opcodes():
        for offset, piece in enumerate(after[first:last]):
            source = max(start - 1, 0) if change == "insert" else min(start + offset, end - 1)
            shares[owners[source] if owners else (_STREET[0], 0)].append(piece)
    for place in places:
        rows = (", ".join(pieces) for (owner, _), pieces in shares.items() if owner == place)
        written[place] = escape("\n".join(rows))
    return address._replace(value=";".join(written))


def _replaced(card: Card, old: Card, new: Card) -> Card:
    """Put the new properties where the old ones were. A label goes if its property does."""
    waiting, gone = iter(new), set(map(id, old))
    lines = [kept for line in card if (kept := next(waiting, None) if id(line) in gone else line)]
    lines += waiting
    in_use = {line.group.lower() for line in lines if line.kind not in LABELS}
    emptied = {line.group.lower() for line in old if line.group} - in_use
    return [line for line in lines if line.group.lower() not in emptied]
