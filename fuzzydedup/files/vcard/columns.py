"""The columns of a card, and the properties that columns stand for."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from fuzzydedup.files.vcard.birthdays import birthday
from fuzzydedup.files.vcard.card import Card, Property, escape, text_of, version_of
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

LISTS = ("EMAIL", "TEL", "URL")
"""Their column has an item for each property."""
GATHERED = (*LISTS, "ADR", "NICKNAME", "CATEGORIES", "NOTE")
"""Their columns show every such property of a card. Of any other kind, one is shown."""

_BETWEEN = re.compile(r"\s*(?:;(?!ext=)|:::|\||\n)\s*")
_CONTEXT = 3  # the characters on each side by which a separator inside an item is known again
_MOMENT = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)(?:T(\d\d):?(\d\d):?(\d\d).*)?")


def cells_of(card: Card) -> dict[str, str]:
    cells, by_kind = dict.fromkeys(COLUMNS, ""), dict[str, Card]()
    for line in card:
        if not line.is_blank:
            by_kind.setdefault(line.kind, []).append(line)
    for kind, lines in by_kind.items():
        if kind in SHOWN_IN:
            cells |= _shown(kind, lines if len(lines) == 1 else on_show(kind, lines))
    if (name := cells["Full Name"]) in (cells["Organization"], cells["Emails"], cells["Phones"]):
        cells["Full Name"] = ""  # it is there only because a card must have one
    elif "N" not in by_kind:
        cells["First Name"], cells["Last Name"] = given_and_surname(name)
    return cells | {CARD: text_of(card)}


def on_show(kind: str, card: Card) -> Card:
    """The properties that a kind's columns show. Of two names, one with a surname and more wins."""
    lines = [line for line in card if line.kind == kind and not line.is_blank]
    if kind == "N":
        lines.sort(key=lambda line: not all([*line.parts(), ""][:2]))
    return lines if kind in GATHERED else lines[:1]


def _shown(kind: str, lines: Card) -> dict[str, str]:
    columns, first = SHOWN_IN[kind], lines[0]
    if kind == "N":
        return dict(zip(NAME, first.parts(), strict=False))
    if kind == "ORG":
        name, *units = first.parts()
        return {columns[0]: name, columns[1]: ", ".join(filter(None, units))}
    if kind == "ADR":
        box, extra, street, *rest = *first.parts(), *[""] * 6
        main = [", ".join(filter(None, (*street.splitlines(), extra, box))), *rest[:4]]
        return dict(zip(columns, [*main, "; ".join(map(item_of, lines[1:]))], strict=True))
    if kind in LISTS:
        return {columns[0]: "; ".join(map(item_of, lines))}
    if kind in ("NICKNAME", "CATEGORIES"):
        items = dict.fromkeys(item for line in lines for item in line.parts(","))
        return {columns[0]: ", ".join(filter(None, items))}
    if kind == "BDAY" and not first.value.startswith("--") and (date := birthday(first))[1]:
        return {columns[0]: f"{date[0] or '-'}-{date[1]}"}
    if kind == "REV" and (moment := _MOMENT.fullmatch(first.value)):
        time = f" {':'.join(moment.groups()[3:])}" if moment[4] else ""
        return {columns[0]: "-".join(moment.groups()[:3]) + time}
    return {columns[0]: "\n".join(line.text for line in lines)}


def item_of(line: Property) -> str:
    """A property as a column that lists several shows it."""
    if line.kind == "ADR":
        return ", ".join(" ".join(part.split()) for part in line.parts() if part)
    return re.sub("^(tel|mailto):", "", line.text.strip()).replace(";ext=", " x")


def value_of(kind: str, item: str) -> str:
    """The reverse of ``item_of``. A web address is no text, so its commas are not escaped."""
    return re.sub(r"\r\n?|\n", r"\\n", item) if kind == "URL" else escape(item)


def items_in(cell: str, known: Sequence[str] = ()) -> list[str]:
    """Split a cell that lists several, but not where a ``known`` item has a ";" of its own."""
    joints = [
        (item[: gap.start()][-_CONTEXT:], item[gap.start() : gap.end() + _CONTEXT])
        for item in known
        for gap in _BETWEEN.finditer(item)
    ]
    items, start = [], 0
    for gap in _BETWEEN.finditer(cell):
        at = gap.start()
        if not any(cell.endswith(a, 0, at) and cell.startswith(b, at) for a, b in joints):
            items.append(cell[start:at])
            start = gap.end()
    return [item.strip().removeprefix("'") for item in (*items, cell[start:]) if item.strip()]


def properties(kind: str, cells: Mapping[str, str]) -> Iterator[Property]:
    texts = [cells.get(column, "") for column in (NAME if kind == "N" else SHOWN_IN[kind])]
    if kind in ("N", "ORG"):
        value = ";".join(map(escape, texts))
        yield Property(kind, value.rstrip(";") if kind == "ORG" else value)
    elif kind == "ADR":
        yield Property(kind, ";".join(map(escape, ["", "", *texts[:-1]])))
        yield from (Property(kind, f";;{escape(text)};;;;") for text in items_in(texts[-1]))
    elif kind in LISTS:
        yield from (Property(kind, value_of(kind, item)) for item in items_in(texts[0]))
    elif kind in ("NICKNAME", "CATEGORIES"):
        yield Property(kind, ",".join(map(escape, re.split(r"\s*(?:[,;|]|:::)\s*", texts[0]))))
    else:
        yield Property(kind, escape(texts[0].replace(" ", "T") if kind == "REV" else texts[0]))


def named(card: Card) -> Card:
    """With the FN and N that address books require."""
    kinds, cells = {line.kind for line in card}, cells_of(card)
    name = " ".join(filter(None, map(cells.__getitem__, SHOWN_IN["N"])))
    name = name or cells["Organization"] or cells["Emails"] or cells["Phones"]
    needs_parts = "N" not in kinds and version_of(card) != "4.0"
    full = [] if "FN" in kinds else [Property("FN", escape(name))]
    return [*full, *(properties("N", cells) if needs_parts else ()), *card]
