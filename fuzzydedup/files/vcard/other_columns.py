"""Cards from a table that was none, by the names of its columns: Google's, Outlook's or a CRM's."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from fuzzydedup.files.vcard.birthdays import birthday, in_version
from fuzzydedup.files.vcard.card import Card, Property, escape, extension, labelled
from fuzzydedup.files.vcard.columns import ADDRESS, LISTS, SHOWN_IN, properties
from fuzzydedup.text.dates import parse_date

# What is left of a name without its numbers and the words in _PLACES and _FILLERS.
_NAMES = {
    "Full Name": "(full |display |customer )?name",
    "First Name": "(first|given|fore) ?name|fname",
    "Middle Name": "(middle|additional) ?name",
    "Last Name": "(last|family|sur) ?name|lname",
    "Name Prefix": "(name )?prefix|salutation",
    "Name Suffix": "(name )?suffix",
    "Nickname": "nick ?name",
    "Emails": "e ?mails?( address(es)?)?",
    "Phones": "(tele)?phones?|tel|mobile( phone)?|cell( phone)?|fax|pager",
    "Organization": "(associated |address )?(organi[sz]ation|company|vendor|supplier)( name)?",
    "Department": "(organization )?department",
    "Job Title": "(job|organization) title",
    "Street": "(address )?street( address)?|address( address| line)?",
    "City": "(address )?(city|town)",
    "Region": "(address )?(state|region|province)( region| code)?",
    "Postal Code": "(address )?(postal code|post ?code|zip( code)?)",
    "Country": "(address )?country( region| code)?",
    "Box": "(address )?(po|p o|post office) box",
    "Flat": "(address )?extended address",
    "Formatted": "address formatted",
    "Birthday": "birth ?(day|date)|date of birth|dob",
    "Websites": "web ?(sites?|page)|url",
    "Categories": "categories|labels|tags",
    "Note": "notes?",
}
_PLACES = {
    "home": "HOME",
    "work": "WORK",
    "business": "WORK",
    "other": "OTHER",
    "billing": "BILLING",
    "shipping": "SHIPPING",
    "mailing": "POSTAL",
}
_DEVICES = {"mobile": "CELL", "cell": "CELL", "fax": "FAX", "pager": "PAGER"}
_FILLERS = ("value", "number", "default", "primary", "additional", "secondary", "contact")
_KINDS = {column: kind for kind, columns in SHOWN_IN.items() for column in columns}
_KINDS |= dict.fromkeys(("Box", "Flat", "Formatted"), "ADR")
_NUMBERED = re.compile(r"(.*\d) ?- ?(.+)")  # as Google names them: Phone 1 - Value, Phone 1 - Label
_SEVERAL = re.compile(r" *::: *")
_PHOTO = re.compile(r"(?i)photo( url)?")


class Reader:
    """Knows which columns make up each property. Any other becomes a property X-NAME."""

    def __init__(self, columns: Sequence[str]) -> None:
        # By property and its types, and then by our name: the columns that hold it.
        self._parts: defaultdict[tuple[str, str, str], dict[str, list[str]]] = defaultdict(dict)
        self._others: dict[str, str] = {}
        self._labels: dict[str, str] = {}
        for column in columns:
            words = re.findall(r"[a-z]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", column).lower())
            core = [w for w in words if not (w.isdigit() or w in _PLACES or w in _FILLERS)]
            fits = (ours for ours, name in _NAMES.items() if re.fullmatch(name, " ".join(core)))
            if (ours := next(fits, None)) is None or column.startswith("_"):
                self._others[column] = extension(column)
                continue
            kind, types = _KINDS[ours], [t for w in words if (t := (_PLACES | _DEVICES).get(w))]
            which, numbered = column if kind in LISTS else "", _NUMBERED.fullmatch(column)
            if numbered and kind in (*LISTS, "ADR"):
                which = which or numbered[1]
                names = (f"{numbered[1]} - {word}" for word in ("Label", "Type"))
                if label := next((name for name in names if name in columns), None):
                    self._labels[which] = label
            own = self._parts[kind, ",".join(types) * (kind in ("EMAIL", "TEL", "ADR")), which]
            if ours in own and ours != "Street":  # which alone may have several lines
                self._others[column] = extension(column)
            else:
                own.setdefault(ours, []).append(column)

    def card(self, row: Mapping[str, str], version: str) -> Card:
        card, rest = [Property("VERSION", version)], dict(self._others)
        for (kind, types, which), columns in self._parts.items():
            cells = {
                ours: ", ".join(filter(None, (row[name].removeprefix("'") for name in names)))
                for ours, names in columns.items()
            }
            label = row[self._labels[which]] if which in self._labels else ""
            units = [unit for unit in _units(kind, cells, version) if unit]
            if kind == "BDAY" and not units:
                rest |= {name: extension(name) for name in columns["Birthday"]}
            if label and units:
                rest.pop(self._labels[which], None)
            for place, unit in enumerate(units):
                card += _typed(unit, types, label, card, is_first=not place)
        for column, name in rest.items():
            if _PHOTO.fullmatch(column) and re.fullmatch(r"https?://\S+", row[column]):
                card.append(Property("PHOTO", row[column], ("VALUE=uri",)))
            elif row[column]:
                card.append(Property(name, escape(row[column])))
        return card


def _units(kind: str, cells: Mapping[str, str], version: str) -> Iterator[Card]:
    """Each property that some cells hold, and behind an address its formatted text."""
    if kind == "ADR":
        columns = (_SEVERAL.split(cells.get(n, "")) for n in ("Box", "Flat", *ADDRESS, "Formatted"))
        for *parts, formatted in zip_longest(*columns, fillvalue=""):
            lines = (
                Property(kind, ";".join(map(escape, parts))),
                Property("LABEL", escape(formatted)),
            )
            yield [line for line in lines if not line.is_blank]
    elif kind == "BDAY":
        text = cells["Birthday"]
        line = Property(kind, text if text.startswith("--") else _iso(text))
        yield [in_version(line, version)] if birthday(line)[1] else []
    else:
        if kind == "CATEGORIES":  # Google stars its own, but not in its cards
            cells = {"Categories": re.sub(r"(^|::: )\* ", r"\1", cells["Categories"])}
        yield from ([line] for line in properties(kind, cells) if not line.is_blank)


def _typed(unit: Card, types: str, label: str, card: Card, *, is_first: bool) -> Card:
    """Give properties their column's types, and a label: as types if it names some, as Work Fax.

    A star before the label marks the preferred value.
    """
    text = label.strip("* ")
    named = [(_PLACES | _DEVICES).get(word, "") for word in text.lower().split()]
    preferred = ["PREF"] * (is_first and label.startswith("*"))
    types = ",".join(filter(None, [types, *(named if all(named) else ()), *preferred]))
    main, *rest = (line.plus(f"TYPE={types}") if types else line for line in unit)
    return [main, *rest] if all(named) else [*labelled(main, text, card), *rest]


def _iso(text: str) -> str:
    """Nothing for what is no day, or could be either of two."""
    days = {parse_date(text, day_first=first) or "" for first in (True, False)}
    day = days.pop() if len(days) == 1 else ""
    return f"{day[:4]}-{day[4:6]}-{day[6:]}" if day and "00" not in (day[4:6], day[6:]) else ""
