"""One card from several, with every property of each."""

import re
from collections.abc import Iterator, Mapping, Sequence

from fuzzydedup.files.vcard.card import Card, Property
from fuzzydedup.files.vcard.columns import COLUMNS, SHOWN_IN, card_from, cells_of, properties
from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.phones import same_phone

# A card has one of each. Any other value stays, as X-MERGED-BDAY and so on.
_SINGLE = ("FN", "N", "BDAY", "ANNIVERSARY", "GENDER", "KIND", "UID")
_BOOKKEEPING = ("VERSION", "PRODID", "REV")
_CHOSEN = ("FN", "N", "BDAY", "UID", "ORG", "TITLE")  # by the rules of their columns
_ABOUT_A_VALUE = ("X-ABLABEL", "X-ABADR")


def merge_cards(rows: Sequence[Mapping[str, str]], merged: Mapping[str, str]) -> dict[str, str]:
    """The card's columns. The survivor is the first row, and ``merged`` has the best values."""
    cards = [card_from({name: row[name] for name in COLUMNS if name in row}) for row in rows]
    cells = cells_of(united(cards, merged))
    return {name: cell for name, cell in cells.items() if name in merged}


def united(cards: Sequence[Card], merged: Mapping[str, str]) -> Card:
    versions = {line.value for card in cards for line in card if line.kind == "VERSION"}
    units: list[Card] = []
    for unit in (unit for card in cards for unit in _units(card)):
        if "3.0" in versions:
            unit = list(map(_without_uri, unit))
        if twin := next((other for other in units if _is_same(unit[0], other[0])), None):
            _absorb(twin, unit)
        elif unit[0].kind not in _BOOKKEEPING:
            units.append(unit)
    for kind in _CHOSEN:
        units = _with_first(kind, units, merged)
    kept = [line for card in cards for line in card if line.kind in _BOOKKEEPING[1:]]
    last = {line.kind: line for line in sorted(kept, key=lambda line: _digits(line.value))}
    return [Property("VERSION", min(versions)), *_numbered(_one_of_each(units)), *last.values()]


def _units(card: Card) -> list[Card]:
    """Each property with those of its group, such as its label, behind it."""
    groups: dict[str | int, Card] = {}
    for place, line in enumerate(card):
        if line.value.strip("; ") or line.group or line.parameters:
            groups.setdefault(line.group.lower() or place, []).append(line)
    return [sorted(unit, key=lambda line: line.kind in _ABOUT_A_VALUE) for unit in groups.values()]


def _is_same(one: Property, other: Property) -> bool:
    if one.kind != other.kind:
        return False
    if one.kind == "TEL":
        first, second = (cells_of([line])["Phones"] for line in (one, other))
        return first == second or same_phone(first, second)
    if one.kind in ("EMAIL", "ADR", "FN", "N", "ORG", "TITLE") and one.value.strip("; "):
        return normalize(one.value).rstrip(";") == normalize(other.value).rstrip(";")
    if one.kind == "BDAY" and _digits(one.value):
        return _digits(one.value) == _digits(other.value)
    return one.value == other.value and (
        one.kind == "URL" or {*one.parameters} == {*other.parameters}
    )


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _absorb(unit: Card, twin: Card) -> None:
    """One value gets the types, the other parameters and the labels of both."""
    main, other = unit[0], twin[0]
    names = {parameter.lower().partition("=")[0] for parameter in main.parameters} | {
        "type",
        "value",
    }
    types = [
        f"TYPE={kind}" for kind in other.parameter("type") if kind not in main.parameter("type")
    ]
    more = [p for p in other.parameters if p.lower().partition("=")[0] not in names]
    unit[0] = main._replace(parameters=(*main.parameters, *types, *more))
    unit += [line for line in twin[1:] if not any(_is_same(line, own) for own in unit)]


def _without_uri(line: Property) -> Property:
    """Version 3.0 has a phone number as text, and takes a photo for bytes unless told."""
    rest = tuple(p for p in line.parameters if not p.upper().startswith("VALUE="))
    if line.kind == "TEL" and line.value.startswith("tel:"):
        return line._replace(value=line.value[4:].replace(";ext=", " x"), parameters=rest)
    if line.kind == "PHOTO" and not line.parameter("encoding"):
        return line._replace(parameters=(*rest, "VALUE=uri"))
    return line


def _with_first(kind: str, units: list[Card], merged: Mapping[str, str]) -> list[Card]:
    """The property that has the merged values goes before the others of its kind."""
    wanted = {column: merged.get(column, "") for column in SHOWN_IN[kind]}
    own = [unit for unit in units if unit[0].kind == kind]
    if len(own) < 2 or not any(wanted.values()):
        return units
    fitting = (unit for unit in own if wanted.items() <= cells_of(unit[:1]).items())
    best = next(fitting, None) or list(properties(kind, wanted))
    place = units.index(own[0])
    return [*units[:place], best, *(unit for unit in units[place:] if unit is not best)]


def _one_of_each(units: list[Card]) -> Iterator[Card]:
    seen = set()
    for main, *rest in units:
        is_spare = main.kind in seen and main.kind in _SINGLE and not main.parameter("altid")
        seen.add(main.kind)
        yield [main._replace(name=f"X-MERGED-{main.kind}") if is_spare else main, *rest]


def _numbered(units: Iterator[Card]) -> Iterator[Property]:
    """Groups get new names, as two cards may use the same."""
    groups = 0
    for unit in units:
        is_group = len(unit) > 1 or bool(unit[0].group)
        groups += is_group
        yield from (line._replace(group=f"item{groups}" * is_group) for line in unit)
