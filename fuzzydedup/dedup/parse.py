"""Reading dates, numbers and people's names as they are written."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from fuzzydedup.dedup.vocabulary import MONTHS, PARTICLES, SUFFIXES, TITLES

_TIME = re.compile(r"[ t,]+\d\d?:\d\d.*")
_DATE_PARTS = re.compile(r"\d+|[a-z]{3,}")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0)?")
_DECIMAL = re.compile(r"(\d+)[.,](\d*?)0*(?!\d)")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_ZIP_PLUS_FOUR = re.compile(r"(?<=^\d{5})-?\d{4}$")
_SERIAL = re.compile(r"([1-5]\d{4})(\.0)?")  # a spreadsheet's count of days
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_CENTURY_PIVOT = 30  # a two-digit year below this is of this century


def _date_parts(text: str) -> list[str]:
    text = _ORDINAL.sub("", _TIME.sub("", text.lower()))
    compact = _COMPACT.fullmatch(text)
    return list(compact.groups()) if compact else _DATE_PARTS.findall(text)


def parse_date(text: str, *, day_first: bool) -> str | None:
    """A date as yyyymmdd. Impossible days and months pass, as they may be typos."""
    parts = _date_parts(text)
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    else:
        month, day, year = parts
        if day.isalpha() or (month.isdigit() and _is_day_first(month, day, day_first)):
            month, day = day, month
    month = MONTHS.get(month[:3], month)
    if not (year + month + day).isdigit() or len(year) not in (2, 4) or len(month + day) > 4:
        return None
    if len(year) == 2:
        year = ("20" if int(year) < _CENTURY_PIVOT else "19") + year
    return f"{year}{month:0>2}{day:0>2}"


def plain_date(text: str, *, day_first: bool) -> str:
    """A value of a date column as yyyymmdd, or as it stands if it cannot be read."""
    if serial := _SERIAL.fullmatch(text):
        return f"{_SPREADSHEET_EPOCH + timedelta(int(serial[1])):%Y%m%d}"
    return parse_date(text, day_first=day_first) or text


def _is_day_first(first: str, second: str, default: bool) -> bool:
    high, other_high = int(first[:3]) > 12, int(second[:3]) > 12
    return default if high == other_high else high


def writes_day_first(dates: Iterable[str]) -> bool:
    """Whether more of these dates can only be day/month/year than month/day/year."""
    votes = 0
    for parts in map(_date_parts, dates):
        if len(parts) == 3 and len(parts[0]) <= 2 and len(parts[1]) <= 2:
            votes += (int(parts[0]) > 12) - (int(parts[1]) > 12)
    return votes > 0


def plain_number(text: str) -> str:
    """Drop thousands separators and trailing zeros, and keep 1.5 apart from 15."""
    if text.isdigit():
        return text
    text = _THOUSANDS.sub("", text)
    return _DECIMAL.sub(_with_point, text) if "." in text or "," in text else text


def _with_point(match: re.Match[str]) -> str:
    return f"{match[1]}p{match[2]}" if match[2] else match[1]


def plain_postcode(text: str) -> str:
    """Cut a ZIP+4 code to the five digits that everybody writes."""
    return _ZIP_PLUS_FOUR.sub("", text) if len(text) > 8 else text


def suffix_of(name: str) -> str:
    """The Jr, Sr or III that follows a name."""
    if " " not in name and "," not in name:
        return ""
    words = name.lower().replace(".", " ").replace(",", " ").split()
    return next((SUFFIXES[word] for word in words[1:] if word in SUFFIXES), "")


def split_name(name: str) -> tuple[str, str]:
    """The given names and the surname of "Dr Ann M. de Wit" or "de Wit, Ann M."."""
    before, _, after = name.lower().replace(".", " ").partition(",")
    words, given = _name_words(before), _name_words(after.replace(",", " "))
    if given:
        return " ".join(given), " ".join(words)
    cut = max(len(words) - 1, 1)
    while cut > 1 and words[cut - 1] in PARTICLES:
        cut -= 1
    return " ".join(words[:cut]), " ".join(words[cut:])


def _name_words(text: str) -> list[str]:
    return [word for word in text.split() if word not in TITLES and word not in SUFFIXES]
