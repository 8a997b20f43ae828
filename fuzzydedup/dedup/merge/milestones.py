"""Columns about the first or the last time that something happened.

The first of two first times is the earlier, and the last the later. A column that tells more of
the same event, as "Last Gift Amount" does of "Last Gift Date", comes from the same row.
"""

import re
from collections.abc import Sequence

from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.merge.patterns import any_word
from fuzzydedup.dedup.merge.recency import CREATED, is_dated
from fuzzydedup.dedup.merge.rules import Rule
from fuzzydedup.dedup.merge.values import Values

_LAST = any_word(r"last\w*|latest|recent|updat\w*|modif\w*|changed|letzte\w*|dernier\w*|ultim[ao]")
_FIRST = any_word(r"first\w*|earliest|since|erste\w*|premier\w*|primer[ao]?")
_WHEN = frozenset(("date", "time", "at", "on", "year", "datum", "am"))
_YEAR_OR_EPOCH = re.compile(r"\s*((19|20)\d\d|1\d{9}(\d{3})?)\s*")


def milestone_rules(columns: Sequence[Values]) -> dict[str, Rule]:
    """The rule of each such column: "min" or "max", or to go by the one that has it."""
    rules, events = {}, {}
    for values in columns:
        words = header_words(values.name)
        is_last = bool(_LAST.search(words))
        if not (is_last or _FIRST.search(words) or CREATED.search(words)):
            continue
        if is_dated(values.column):
            event = frozenset(words.split()) - _WHEN
            if len(event) > 1 or not event & {"first", "last"}:  # "Last name" is no event's
                events[event] = Rule("newest" if is_last else "oldest", values.name)
        elif not (values.sample and all(map(_YEAR_OR_EPOCH.fullmatch, values.sample))):
            continue
        elif _WHEN.isdisjoint(words.split()) and not (CREATED.search(words) or "since" in words):
            continue  # a gift of 2000
        rules[values.name] = Rule("max" if is_last else "min")
    for values in columns:
        own = [event for event in events if event < set(header_words(values.name).split())]
        if own and values.name not in rules:
            rules[values.name] = events[max(own, key=len)]
    return rules
