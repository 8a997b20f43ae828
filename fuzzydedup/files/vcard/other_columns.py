"""Cards from a table that was none, by the names of its columns: Google's, Outlook's or a CRM's."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from fuzzydedup.files.vcard.card import Card, Property, escape
from fuzzydedup.files.vcard.columns import SHOWN_IN, properties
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


class Reader:
    """Knows which columns make up each property. Any other becomes a property X-NAME."""

    def __init__(self, columns: Sequence[str]) -> None:
        # By property and its types, and then by our name: the columns that hold it.
        self._parts: defaultdict[tuple[str, str, str], dict[str, list[str]]] = defaultdict(dict)
        self._others: dict[str, str] = {}
        for column in columns:
            words = re.findall(r"[a-z]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", column).lower())
            core = [w for w in words if not (w.isdigit() or w in _PLACES or w in _FILLERS)]
            fits = (ours for ours, name in _NAMES.items() if re.fullmatch(name, " ".join(core)))
            if (ours := next(fits, None)) is None or column.startswith("_"):
                self._others[column] = _extension(column)
                continue
            kind, types = _KINDS[ours], [t for w in words if (t := (_PLACES | _DEVICES).get(w))]
            which = column if kind in ("EMAIL", "TEL", "URL") else ""
            if kind == "ADR" and (numbered := re.match(r"(?i)address ?(\d+) ?-", column)):
                which = numbered[1]
            own = self._parts[kind, ",".join(types) * (kind in ("EMAIL", "TEL", "ADR")), which]
            if ours in own and ours != "Street":  # which alone may have several lines
                self._others[column] = _extension(column)
            else:
                own.setdefault(ours, []).append(column)

    def card(self, row: Mapping[str, str]) -> Card:
        card, rest = Card(), dict(self._others)
        for (kind, types, which), columns in self._parts.items():
            cells = {
                ours: ", ".join(filter(None, (row[name].removeprefix("'") for name in names)))
                for ours, names in columns.items()
            }
            if kind == "BDAY":
                day = _iso(cells["Birthday"])
                rest |= {} if day else {name: _extension(name) for name in columns["Birthday"]}
                cells = {"Birthday": day}
            label = row.get(which.replace("Value", "Label"), "") if "Value" in which else ""
            types = types or (_PLACES | _DEVICES).get(label.strip("* ").lower(), "")
            made = (line for line in properties(kind, cells) if line.value.strip(";"))
            card += (line._replace(parameters=(f"TYPE={types}",) * bool(types)) for line in made)
        return card + [Property(name, escape(row[c])) for c, name in rest.items() if row[c]]


def _iso(text: str) -> str:
    """Nothing for what is no day, or could be either of two."""
    days = {parse_date(text, day_first=first) or "" for first in (True, False)}
    day = days.pop() if len(days) == 1 else ""
    return f"{day[:4]}-{day[4:6]}-{day[6:]}" if day and "00" not in (day[4:6], day[6:]) else ""


def _extension(column: str) -> str:
    """The name of the property for a column that has no standard one."""
    from anyascii import anyascii

    return "-".join(["X", *(re.findall("[A-Z0-9]+", anyascii(column).upper()) or ["COLUMN"])])
