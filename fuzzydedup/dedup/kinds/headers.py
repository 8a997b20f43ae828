"""What a column's name suggests that it holds, in English and some other languages."""

import re
from collections.abc import Iterable

from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.kind import Header
from fuzzydedup.dedup.kinds.sample import ColumnSample
from fuzzydedup.text.normalize import normalize

# These decide no kind, but the kinds' tests and the roles take them into account.
_OTHER_HEADERS = (
    Header(
        "provenance",
        20,
        r"source|data source|origin|file( name)?|batch|imported|created|updated"
        r"|modified|time stamp|signed up|sign up|joined|registered( at| on)|last (seen|login)"
        r"|cluster( id| size)?|confidence|data set|ip( address)?|^v card$|^uid$",
    ),
    Header(
        "activity",
        21,
        r"(create|creation|close|order|purchase|join|entry|modification) date|date (added|entered)"
        r"|(last|latest|recent|next) (activity|contact(ed)?|order|purchase|visit|engagement|gift)"
        r"|first (contact|order|purchase|visit|seen|gift)|^total|total$|spent|spend|balance"
        r"|lifetime value|(number|no|count) of|(orders?|visits?) count|lead score|attachments",
    ),
    Header(
        "bookkeeping",
        22,
        r"owner|assigned( to)?|sales (rep|person)|account manager|status|stage|labels?|tags?"
        r"|priority|accepts|opt(ed)? (in|out)|subscribed|(e mail|phone|address) type"
        r"|tracking|notes?$",
    ),
    Header("initials", 23, r"^initials$"),
    Header(
        "house",
        130,
        r"(house|street|building|unit|flat|apt|apartment) (no|nr|num|number)|hausnummer",
    ),
    Header("category", 210, r"type|kind|category|class|status|occupation|industry|sector"),
    Header("name", 220, r"(full )?name|title|nom|nombre|nome|naam|customer$|person$|contact$"),
)
_HEADERS = [*_OTHER_HEADERS, *(header for kind in KINDS.values() for header in kind.headers)]
_PATTERNS = {
    header.hint: re.compile(rf"\b(?:{header.pattern.replace(' ', ' ?')})\b")
    for header in sorted(_HEADERS, key=lambda header: header.rank)
}
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_CUSTOM_FIELD = re.compile(r"(?<=.)__p?c$")  # as Salesforce marks one
_LETTERS = re.compile(r"[^\W\d_]+")


def header_words(name: str) -> str:
    """A column's name as plain words: "firstName_2" is "first name"."""
    name = _CUSTOM_FIELD.sub("", name)
    return " ".join(_LETTERS.findall(normalize(_CAMEL_HUMP.sub(" ", name).replace("#", " no "))))


def hint_of(name: str) -> str | None:
    """The hint of lowest rank that a column's name fits."""
    words = header_words(name)
    return next((hint for hint, pattern in _PATTERNS.items() if pattern.search(words)), None)


def words_of_hints(words: str, hints: Iterable[str]) -> set[str]:
    """Those of a name's ``header_words`` that suggest one of these hints."""
    found = (match[0] for hint in hints for match in _PATTERNS[hint].finditer(words))
    return set(" ".join(found).split())


def examine(name: str, cells: list[str]) -> ColumnSample:
    return ColumnSample(name, cells, hint_of(name))
