"""Putting rows in order of time."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from fuzzydedup.dedup.kinds.headers import header_words, hint_of
from fuzzydedup.dedup.kinds.vocabulary import ANY_PLACEHOLDERS
from fuzzydedup.errors import UsageError
from fuzzydedup.text.column import Column
from fuzzydedup.text.dates import parse_date, writes_day_first
from fuzzydedup.text.normalize import normalize

_SAMPLE = 200
_CLOCK = re.compile(r"(\d\d?):(\d\d(?::\d\d)?)\S*\s*([ap]m)?", re.IGNORECASE)
_MONTH = re.compile(r"(?P<iso>(19|20)\d\d-(0\d|1[012]))|[A-Za-z]{3,9} (19|20)\d\d")
_CHANGED = re.compile("updat|modif|chang|last", re.IGNORECASE)
CREATED = re.compile(
    r"(?<!re)creat|creac|criac|sign(ed)? ?up|joined|regist|(customer|member|client) since"
    r"|\b(added|join|entered|cree)\b|erstell|angelegt|anlagedatum|aangemaakt|\balta\b"
)


def is_dated(column: Column) -> bool:
    said = (text for text in column.values if text.strip().lower() not in ("", *ANY_PLACEHOLDERS))
    values = list(islice(said, _SAMPLE))
    return 2 * sum(_day_of(value, day_first=False) is not None for value in values) > len(values)


def _day_of(text: str, *, day_first: bool) -> str | None:
    """A date as yyyymmdd; for a month alone, its first day."""
    text = text if text.isascii() else normalize(text)
    if month := _MONTH.fullmatch(text):
        text = f"{text}-01" if month["iso"] else f"1 {text}"
    return parse_date(text, day_first=day_first)


def change_stamp(columns: Sequence[Column]) -> Column | None:
    """The column that tells when a row was last changed or, failing that, made."""
    stamps = [c for c in columns if hint_of(c.name) == "provenance" and is_dated(c)]
    last = max(stamps, key=lambda column: bool(_CHANGED.search(column.name)), default=None)
    return last or creation_stamp(columns)


def creation_stamp(columns: Sequence[Column]) -> Column | None:
    """The column that tells when a row was made."""
    return next((c for c in columns if CREATED.search(header_words(c.name)) and is_dated(c)), None)


def ranks_for(
    columns: Sequence[Column], stamp: Column | None, *, is_oldest: bool
) -> tuple[Sequence[int], str | None]:
    """Each row's rank from the oldest, and the column that told. A row with no date is neither
    newest nor oldest.
    """
    if stamp is None:
        stamp = (creation_stamp(columns) if is_oldest else None) or change_stamp(columns)
    elif not is_dated(stamp):
        raise UsageError(
            f'The column "{stamp.name}" holds no dates, so it cannot tell what is '
            f"{'oldest' if is_oldest else 'newest'}."
        )
    if stamp is None:
        return range(len(columns[0])), None
    return _ranks_in_time(stamp, undated_last=is_oldest), stamp.name


def moments(column: Column) -> list[str]:
    """Each distinct value as text that sorts by date and time; nothing for no date, or 0/0/00."""
    day_first = writes_day_first(column.values[: 10 * _SAMPLE])
    days = ((_day_of(value, day_first=day_first), value) for value in column.values)
    return [day + time_of(value) if day and day[4:] != "0000" else "" for day, value in days]


def _ranks_in_time(column: Column, *, undated_last: bool) -> list[int]:
    """Each row's rank by its date and time, then by its place."""
    keys = [moment or ("~" if undated_last else "") for moment in moments(column)]
    order = np.argsort(np.array(keys, str)[column.codes], kind="stable")
    ranks: list[int] = np.argsort(order).tolist()
    return ranks


def time_of(text: str) -> str:
    if not (clock := _CLOCK.search(text)):
        return ""
    hour, rest, half = clock.groups()
    return f"{int(hour) % 12 + 12 * (half.lower() == 'pm') if half else int(hour):02}:{rest}"
