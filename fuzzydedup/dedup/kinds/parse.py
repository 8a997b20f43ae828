"""Reading dates, numbers and people's names as they are written."""

import re
from datetime import date, timedelta

from fuzzydedup.dedup.kinds.vocabulary import PARTICLES, SEX_OF_TITLES, SUFFIXES, TITLES
from fuzzydedup.text.dates import parse_date

_DECIMAL = re.compile(r"(\d+)[.,](\d*?)0*(?!\d)")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_ZIP_PLUS_FOUR = re.compile(r"(?<=^\d{5})-?\d{4}$")
_SERIAL = re.compile(r"([1-5]\d{4})(\.0)?")  # a spreadsheet's count of days
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def plain_date(text: str, *, day_first: bool) -> str:
    """A value of a date column as yyyymmdd, or as it stands if it cannot be read."""
    if serial := _SERIAL.fullmatch(text):
        return f"{_SPREADSHEET_EPOCH + timedelta(int(serial[1])):%Y%m%d}"
    return parse_date(text, day_first=day_first) or text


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


def sex_by_title(name: str) -> str:
    """The "m" of "Mr A Patel" or the "f" of "Patel, Mrs A". "Mr and Mrs Patel" has neither."""
    if " " not in name:
        return ""
    words = name.lower().replace(".", " ").replace(",", " ").split()
    sexes = {SEX_OF_TITLES[word] for word in words[:-1] if word in SEX_OF_TITLES}
    return sexes.pop() if len(sexes) == 1 else ""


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
