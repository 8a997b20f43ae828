"""The columns of a card, and the card of a row."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain

from fuzzydedup.files.vcard.card import Card, Property, card_of, escape, text_of
from fuzzydedup.text.full_names import given_and_surname

CARD = "vCard"
"""The column that holds the whole card."""

NAME = ("Last Name", "First Name", "Middle Name", "Name Prefix", "Name Suffix")
ADDRESS = ("Street", "City", "Region", "Postal Code", "Country")
SHOWN_IN = {
    "UID": ("UID",),
    "FN": ("Full Name",),
    "N": (NAME[3], NAME[1], NAME[2], NAME[0], NAME[4]),
    "NICKNAME": ("Nickname",),
    "EMAIL": ("Emails",),
    "TEL": ("Phones",),
    "ORG": ("Organization", "Department"),
    "TITLE": ("Job Title",),
    "ADR": (*ADDRESS, "Other Addresses"),
    "BDAY": ("Birthday",),
    "URL": ("Websites",),
    "CATEGORIES": ("Categories",),
    "NOTE": ("Note",),
    "REV": ("Updated",),
}
"""The columns that show each property."""

COLUMNS = [*chain.from_iterable(SHOWN_IN.values()), CARD]

_LISTS = ("EMAIL", "TEL", "URL")
_BETWEEN = re.compile(r"\s*(?:;(?!ext=)|:::|\||\n)\s*")
_DAY = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)(?:T(\d\d):?(\d\d):?(\d\d).*)?")


def cells_of(card: Card) -> dict[str, str]:
    cells, by_kind = dict.fromkeys(COLUMNS, ""), dict[str, Card]()
    for line in card:
        if line.value.strip("; "):
            by_kind.setdefault(line.kind, []).append(line)
    for kind, lines in by_kind.items():
        if kind in SHOWN_IN:
            cells |= _shown(kind, lines)
    if (name := cells["Full Name"]) in (cells["Organization"], cells["Emails"], cells["Phones"]):
        cells["Full Name"] = ""  # it is there only because a card must have one
    elif "N" not in by_kind:
        cells["First Name"], cells["Last Name"] = given_and_surname(name)
    return cells | {CARD: text_of(card)}


def _shown(kind: str, lines: Card) -> dict[str, str]:
    columns, first = SHOWN_IN[kind], lines[0]
    if kind == "N":
        return dict(zip(NAME, first.parts(), strict=False))
    if kind == "ORG":
        name, *units = first.parts()
        return {columns[0]: name, columns[1]: ", ".join(filter(None, units))}
    if kind == "ADR":
        (box, extra, street, *rest), *others = ([*line.parts(), *[""] * 6] for line in lines)
        written = (", ".join(" ".join(p.split()) for p in parts if p) for parts in others)
        main = [", ".join(filter(None, (*street.splitlines(), extra, box))), *rest[:4]]
        return dict(zip(columns, [*main, "; ".join(written)], strict=True))
    if kind in _LISTS:
        texts = [re.sub("^(tel|mailto):", "", line.text.strip()) for line in lines]
        return {columns[0]: "; ".join(text.replace(";ext=", " x") for text in texts)}
    if kind in ("NICKNAME", "CATEGORIES"):
        items = dict.fromkeys(item for line in lines for item in line.parts(","))
        return {columns[0]: ", ".join(filter(None, items))}
    if kind in ("BDAY", "REV") and (day := _DAY.fullmatch(first.value)):
        time = f" {':'.join(day.groups()[3:])}" if day[4] and kind == "REV" else ""
        return {columns[0]: "-".join(day.groups()[:3]) + time}
    return {columns[0]: "\n".join(line.text for line in lines) if kind == "NOTE" else first.text}


def card_from(row: Mapping[str, str]) -> Card:
    """The row's own card, with the properties whose columns say otherwise made anew."""
    card = card_of(row.get(CARD, "")) or [Property("VERSION", "3.0")]
    was = cells_of(card)
    cells = was | dict(row)
    for kind, columns in SHOWN_IN.items():
        if any(cells[column] != was[column] for column in columns):
            card = [line for line in card if line.kind != kind]
            card += (line for line in properties(kind, cells) if line.value.strip(";"))
    return card


def properties(kind: str, cells: Mapping[str, str]) -> Iterator[Property]:
    texts = [cells.get(column, "") for column in (NAME if kind == "N" else SHOWN_IN[kind])]
    if kind in ("N", "ORG"):
        value = ";".join(map(escape, texts))
        yield Property(kind, value.rstrip(";") if kind == "ORG" else value)
    elif kind == "ADR":
        yield Property(kind, ";".join(map(escape, ["", "", *texts[:-1]])))
        yield from (Property(kind, f";;{escape(text)};;;;") for text in _BETWEEN.split(texts[-1]))
    elif kind in _LISTS:
        items = (text.removeprefix("'") for text in _BETWEEN.split(texts[0].strip()))
        yield from (Property(kind, item if kind == "URL" else escape(item)) for item in items)
    elif kind in ("NICKNAME", "CATEGORIES"):
        yield Property(kind, ",".join(map(escape, re.split(r"\s*(?:[,;|]|:::)\s*", texts[0]))))
    else:
        yield Property(kind, escape(texts[0].replace(" ", "T") if kind == "REV" else texts[0]))


def named(card: Card) -> Card:
    """With the FN and N that address books require."""
    kinds, cells = {line.kind for line in card}, cells_of(card)
    name = " ".join(filter(None, map(cells.__getitem__, SHOWN_IN["N"])))
    name = name or cells["Organization"] or cells["Emails"] or cells["Phones"]
    needs_parts = "N" not in kinds and Property("VERSION", "4.0") not in card
    full = [] if "FN" in kinds else [Property("FN", escape(name))]
    return [*full, *(properties("N", cells) if needs_parts else ()), *card]
