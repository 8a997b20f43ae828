"""Columns about the first or the last time that something happened.

The first of two first times is the earlier, and the last the later. A column that tells more of
the same event, as "Last Gift Amount" does of "Last Gift Date", comes from the same row.
"""

import re
from collections.abc import Iterable, Sequence

from fuzzydedup.dedup.kinds.headers import header_words, hint_of
from fuzzydedup.dedup.merge.patterns import any_word
from fuzzydedup.dedup.merge.recency import CREATED, is_dated
from fuzzydedup.dedup.merge.rules import Rule
from fuzzydedup.dedup.merge.values import Values

_LAST = any_word(
    r"last\w*|latest|recent|updat\w*|modif\w*|modstamp|changed|letzte\w*|geandert|anderung\w*"
    r"|dernier\w*|ultim[ao]"
)
_FIRST = any_word(r"first\w*|earliest|since|seit|depuis|erst\w*|premier\w*|primer[ao]?")
# A date that is yet to come is no first, though it be a registration's or a first-aid course's.
_AHEAD = re.compile(r"expir|renew|ablauf|\b(due|until|valid|ends?|next)\b")
_WHEN = frozenset(("date", "time", "at", "on", "of", "year", "datum", "am"))
_PARTS_OF_ADDRESS = ("street", "postcode", "place")
_YEAR_OR_EPOCH = re.compile(r"\s*((19|20)\d\d|1\d{9}(\d{3})?)\s*")


def milestone_rules(columns: Sequence[Values]) -> dict[str, Rule]:
    """The rule of each column of such dates: "min" or "max"."""
    rules = {}
    for values in columns:
        words = header_words(values.name)
        is_last = bool(_LAST.search(words))
        is_first = (_FIRST.search(words) or CREATED.search(words)) and not _AHEAD.search(words)
        if (is_last or is_first) and (is_dated(values.column) or _holds_years(values, words)):
            rules[values.name] = Rule("max" if is_last else "min")
    return rules


def companions(columns: Sequence[Values], dates: Iterable[str]) -> dict[str, str]:
    """For each column that is named for the event of one of these dates, that date's column."""
    events = {frozenset(header_words(name).split()) - _WHEN: name for name in dates}
    found = {}
    for values in columns:
        words = set(header_words(values.name).split())
        # "Last name" is no event's, and "Registered address" is where the firm is now.
        own = [event for event in events if event <= words and event - {"first", "last"}]
        if own and hint_of(header_words(values.name).split()[-1]) not in _PARTS_OF_ADDRESS:
            found[values.name] = events[max(own, key=len)]
    return found


def _holds_years(values: Values, words: str) -> bool:
    """Whether a column's numbers are years or epochs, and no gifts of 2000."""
    says_when = not _WHEN.isdisjoint(words.split()) or CREATED.search(words) or "since" in words
    return bool(says_when and values.sample and all(map(_YEAR_OR_EPOCH.fullmatch, values.sample)))
