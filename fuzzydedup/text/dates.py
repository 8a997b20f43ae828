"""Reading dates as they are written: 31.01.2024, 2024/02/01, 3 Jul 1971, 8/20/1966."""

import re
from collections.abc import Iterable

_MONTH_NAMES = (
    "jan,ene,gen feb,fev mar,mrz apr,avr,abr may,mai,mag jun,giu,juin jul,lug,juil"
    " aug,aou,ago sep,set oct,okt,ott nov dec,dez,dic"
)
_MONTHS = {
    name: str(number)
    for number, names in enumerate(_MONTH_NAMES.split(), start=1)
    for name in names.split(",")
}
_TIME = re.compile(r"[ t,]+\d\d?:\d\d.*")
_DATE_PARTS = re.compile(r"\d+|[a-z]{3,}")
_USUAL = re.compile(r"(\d+)[-/. ](\d+|[a-z]{3})[-/. ](\d+)")  # which needs none of the rest
_ISO = re.compile(r"\d{4}-\d\d-\d\d").fullmatch
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0)?")
_CENTURY_PIVOT = 30  # a two-digit year below this is of this century


def _date_parts(text: str) -> list[str]:
    if usual := _USUAL.fullmatch(text.lower()):
        return list(usual.groups())
    text = _ORDINAL.sub("", _TIME.sub("", text.lower()))
    compact = _COMPACT.fullmatch(text)
    return list(compact.groups()) if compact else _DATE_PARTS.findall(text)


def parse_date(text: str, *, day_first: bool) -> str | None:
    """A date as yyyymmdd. Impossible days and months pass, as they may be typos."""
    if _ISO(text):
        return text.replace("-", "")
    parts = _date_parts(text)
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    else:
        month, day, year = parts
        if day.isalpha() or (month.isdigit() and _is_day_first(month, day, day_first)):
            month, day = day, month
    month = _MONTHS.get(month[:3]) or _MONTHS.get(month[:4], month)
    if not (year + month + day).isdigit() or len(year) not in (2, 4) or len(month + day) > 4:
        return None
    if len(year) == 2:
        year = ("20" if int(year) < _CENTURY_PIVOT else "19") + year
    return f"{year}{month:0>2}{day:0>2}"


def _is_day_first(first: str, second: str, default: bool) -> bool:
    high, other_high = int(first[:3]) > 12, int(second[:3]) > 12
    return default if high == other_high else high


def writes_day_first(dates: Iterable[str]) -> bool:
    """Whether more of these dates can only be day/month/year than month/day/year.

    Where none tells, dots do: 01.12.2024 is in December.
    """
    votes, is_dotted = 0, False
    for text in dates:
        parts = _date_parts(text)
        if len(parts) == 3 and len(parts[0]) <= 2 and len(parts[1]) <= 2:
            votes += (int(parts[0]) > 12) - (int(parts[1]) > 12)
            is_dotted |= text.startswith(f"{parts[0]}.")
    return votes > 0 or (votes == 0 and is_dotted)
