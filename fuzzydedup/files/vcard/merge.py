"""One card from several, with every property of each."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from fuzzydedup.files.vcard.birthdays import OMITTED_YEAR, birthday
from fuzzydedup.files.vcard.card import LABELS, Card, Property, version_of
from fuzzydedup.files.vcard.columns import (
    ADDRESS,
    CARD,
    COLUMNS,
    SHOWN_IN,
    cells_of,
    item_of,
    properties,
)
from fuzzydedup.files.vcard.edit import card_from, edited
from fuzzydedup.files.vcard.versions import from_4
from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.phones import same_phone

# A card has one of each. Any other value stays, as X-MERGED-BDAY and so on.
_SINGLE = ("FN", "N", "BDAY", "ANNIVERSARY", "GENDER", "KIND", "UID")
_BOOKKEEPING = ("VERSION", "PRODID", "REV")
_CHOSEN = ("FN", "N", "BDAY", "UID", "ORG", "TITLE", "ADR")  # by the rules of their columns


def merge_cards(
    rows: Sequence[Mapping[str, str]], merged: Mapping[str, str], ruled: Collection[str]
) -> dict[str, str]:
    """The card's columns. The survivor is the first row, and ``merged`` has the best values.

    The ``ruled`` columns come out as they are in ``merged``, whatever that leaves out.
    """
    cards = [card_from({name: row[name] for name in COLUMNS if name in row}) for row in rows]
    if CARD in ruled:
        card = next(c for c, row in zip(cards, rows, strict=True) if row[CARD] == merged[CARD])
    else:
        card = united(cards, merged, ruled)
    cells = cells_of(edited(card, {name: merged[name] for name in ruled}))
    return {name: cell for name, cell in cells.items() if name in merged}


def united(cards: Sequence[Card], merged: Mapping[str, str], ruled: Collection[str] = ()) -> Card:
    version = min(map(version_of, cards))
    cards = [card if version_of(card) == version else from_4(card) for card in cards]
    units: list[Card] = []
    for unit in (unit for card in cards for unit in _units(card)):
        if twin := next((other for other in units if _is_same(unit[0], other[0])), None):
            _absorb(twin, unit)
        elif unit[0].kind not in _BOOKKEEPING:
            units.append(unit)
    for kind in _CHOSEN:
        own = [unit for unit in units if unit[0].kind == kind]
        if len(own) > 1:
            place, others = units.index(own[0]), [unit for unit in units if unit[0].kind != kind]
            units = [*others[:place], *_ranked(kind, own, merged, ruled), *others[place:]]
    kept = [line for card in cards for line in card if line.kind in _BOOKKEEPING[1:]]
    last = {line.kind: line for line in sorted(kept, key=lambda line: _digits(line.value))}
    return [Property("VERSION", version), *_numbered(_one_of_each(units)), *last.values()]


def _units(card: Card) -> list[Card]:
    """Each property with those of its group, such as its label, behind it."""
    groups: dict[str | int, Card] = {}
    for place, line in enumerate(card):
        if not line.is_blank or line.group or line.parameters:
            groups.setdefault(line.group.lower() or place, []).append(line)
    return [sorted(unit, key=lambda line: line.kind in LABELS) for unit in groups.values()]


def _is_same(one: Property, other: Property) -> bool:
    if one.kind != other.kind:
        return False
    if one.kind == "TEL":
        first, second = item_of(one), item_of(other)
        return first == second or same_phone(first, second)
    if one.kind in ("EMAIL", "ADR", "FN", "N", "ORG", "TITLE") and not one.is_blank:
        return normalize(one.value).rstrip(";") == normalize(other.value).rstrip(";")
    if one.kind == "BDAY" and birthday(one)[1]:
        (year, day), (other_year, other_day) = birthday(one), birthday(other)
        return day == other_day and (year == other_year or not (year and other_year))
    return one.value == other.value and (
        one.kind == "URL" or {*one.parameters} == {*other.parameters}
    )


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _absorb(unit: Card, twin: Card) -> None:
    """One value gets the types, the other parameters and the labels of both."""
    main, other = unit[0], twin[0]
    if main.kind == "BDAY":
        main, other = sorted((main, other), key=_vagueness)
        other = other.without(OMITTED_YEAR)
    names = {parameter.lower().partition("=")[0] for parameter in main.parameters} | {
        "type",
        "value",
    }
    types = [
        f"TYPE={kind}" for kind in other.parameter("type") if kind not in main.parameter("type")
    ]
    more = [p for p in other.parameters if p.lower().partition("=")[0] not in names]
    unit[0] = main.plus(*types, *more)
    unit += [line for line in twin[1:] if not any(_is_same(line, own) for own in unit)]


def _vagueness(line: Property) -> tuple[bool, bool]:
    """Orders birthdays: those with a year first, and of those the well formed."""
    return not birthday(line)[0], line.value.endswith(";")


def _ranked(
    kind: str, units: list[Card], merged: Mapping[str, str], ruled: Collection[str]
) -> list[Card]:
    """Several properties of one kind, with the one that has the merged values first.

    With no rule, the survivor's UID and address stay first, and a birthday needs a year to win.
    With one, it settles which company or title the card has.
    """
    columns = ADDRESS if kind == "ADR" else SHOWN_IN[kind]
    wanted = {column: merged.get(column, "") for column in columns}
    is_ruled = any(column in ruled for column in columns)
    if not any(wanted.values()):
        return [] if is_ruled else units
    if kind in ("UID", "ADR") and not is_ruled:
        return units

    def misfit(unit: Card) -> tuple[int, int]:
        cells = cells_of(unit[:1])
        wrong = [column for column in columns if cells[column] != wanted[column]]
        return sum(column in ruled for column in wrong), len(wrong)

    units = sorted(units, key=misfit)
    if kind == "BDAY" and not is_ruled:
        return sorted(units, key=lambda unit: _vagueness(unit[0]))
    if any(misfit(units[0])) and kind in ("N", "ORG"):  # its parts are from several cards
        (mixed,) = properties(kind, wanted)
        alike = [unit for unit in units if _words(unit[0]) == _words(mixed) and not is_ruled]
        best = max(alike, key=lambda unit: sum(map(bool, unit[0].parts())), default=[mixed])
        units = [best, *(unit for unit in units if unit is not best)]
    return units[:1] if is_ruled and kind in ("ORG", "TITLE") else units


def _words(line: Property) -> set[str]:
    return set(normalize(" ".join(line.parts())).split())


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
