"""Dates in cells, as ISO text that can be compared.

01/02/2024 is either of two days, and only the rest of its column can tell which: 31/01/2024 there
shows that slashes put the day first. Each separator is judged apart, since a column gathered from
several sources may hold both 31.01.2024 and 8/20/1966.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import date

from fuzzydedup.text.dates import parse_date
from fuzzydedup.text.normalize import normalize

# Stricter than ``parse_date``, which is for cells that are known to be dates and may have typos.
_WRITTEN = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    r"(?P<day>\d{1,4}(?P<mark>[-/. ]) ?\d\d?(?P=mark) ?\d{1,4}|\d{8}|\d{4}[-/. ][a-z]+[-/. ]\d\d?"
    r"|\d\d?[a-z]{0,2}[-/. ]*(?:[a-z]{3,9}[-/., ]*\d{4}|[a-z]{3}[-/., ]*\d\d)"
    r"|[a-z]{3,9}[-/. ]+\d\d?[a-z]{0,2}[-/., ]+\d\d(?:\d\d)?)"
    r"(?:[ t,]+(?P<hour>\d\d?)(?P<rest>(?::\d\d){1,2}(?:\.\d+)?)"
    r" ?(?P<half>[ap]\.?m(?![a-z]))?.*)?"  # America/Lima is a zone, not a morning
)
_ISO_START = re.compile(r"\d{4}-(0[1-9]|1[0-2])(?!\d)")
_WITH_TIME = re.compile(r"(\d{4}-\d\d-\d\d)( \d\d:[\d:.]+)")

Votes = Counter[tuple[str, bool]]
"""How many of a column's dates can be read only one way: by separator, and if day first."""


def readings(text: str) -> list[str]:
    """What a normalised text may mean: no date, one, or two with the day-first one ahead."""
    found = _WRITTEN.fullmatch(text)
    if not found:
        return [text] if _ISO_START.match(text) else []
    days = dict.fromkeys(parse_date(found["day"], day_first=first) for first in (True, False))
    try:
        return [f"{date.fromisoformat(day)}{_time(found)}" for day in days if day]
    except ValueError:
        return []


def _time(found: re.Match[str]) -> str:
    if not found["hour"]:
        return ""
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + 12 * found["half"].startswith("p")
    return f" {hour:02}{found['rest']}"


def instant(reading: str) -> str:
    """Without the zeros that end its time, so that 09:30 equals 09:30:00. The order is kept."""
    found = _WITH_TIME.fullmatch(reading)
    return found[1] + found[2].rstrip("0:. ") if found else reading


def count_votes(cells: Iterable[str]) -> Votes:
    votes: Votes = Counter()
    for text in map(normalize, set(cells)):
        found = _WRITTEN.fullmatch(text)
        if found and found["mark"] and len(readings(text)) == 1:
            first, second = map(int, re.findall(r"\d+", found["day"])[:2])
            if 12 < max(first, second) <= 31:
                votes[found["mark"], first > 12] += 1
    return votes


class Dates:
    """Reads the dates of one column. ``votes`` is called only if some date has two readings."""

    def __init__(self, column: str, votes: Callable[[], Votes]) -> None:
        self._column, self._votes = column, votes
        self.doubt: str | None = None
        """Says so, if an answer has rested on a guess."""

    def choices(self, text: str) -> list[str]:
        """The readings of a normalised text that the column leaves open, the likelier first."""
        days = readings(text)
        if len(days) < 2 or not (found := _WRITTEN.fullmatch(text)):
            return days
        votes = self._votes()
        day_first, month_first = votes[found["mark"], True], votes[found["mark"], False]
        if month_first > day_first:
            days.reverse()
        return days[:1] if bool(day_first) != bool(month_first) else days

    def note_doubt(self, text: str, days: list[str]) -> None:
        self.doubt = self.doubt or (
            f'In "{self._column}", {text} could be {days[0]} or {days[1]}, '
            "and the column's other dates do not settle which."
        )
