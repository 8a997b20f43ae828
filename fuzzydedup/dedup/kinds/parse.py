"""Reading dates, numbers and codes as they are written."""

import re
from datetime import date, timedelta

from fuzzydedup.dedup.levels import ALTERNATIVES, DEGREE
from fuzzydedup.text.dates import parse_date

_DECIMAL = re.compile(r"(\d+)[.,](\d*?)0*(?!\d)")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_ZIP_PLUS_FOUR = re.compile(r"(?<=^\d{5})-?\d{4}$")
_COUNTRY_PREFIX = re.compile(r"^[a-zA-Z]{1,2}-(?=\d{4,5}$)")
_QUANTITY = re.compile(
    r"(?P<minus>^\W{0,2}-\W{0,2})?(?P<whole>[1-9]\d{0,2}(?:,\d{3})+(?!\d)"
    r"|[1-9]\d{0,2}(?:[. ']\d{3})+(?=,)|\d+)(?:[.,](?P<fraction>\d+))?"
)
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_DEGREES = re.compile(r"-?\d+\.\d+|-?\d+(?:,\d+)?")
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
    """Cut a ZIP+4 code to the five digits that everybody writes, and D-80331 to its digits."""
    if len(text) <= 5:
        return text
    text = text.lstrip("'")
    return _COUNTRY_PREFIX.sub("", _ZIP_PLUS_FOUR.sub("", text))


def plain_quantity(text: str) -> str:
    """The first number in a text, as "m1200p5" for "-$1,200.50" or "-1.200,50 €"."""
    if not (found := _QUANTITY.search(text)):
        return text
    whole, fraction = found["whole"], found["fraction"] or ""
    digits = "".join(filter(str.isdigit, whole)) + (
        fraction.rstrip("0") and "p" + fraction.rstrip("0")
    )
    return "m" * bool(found["minus"]) + digits


def plain_year(text: str) -> str:
    return found[0] if (found := _YEAR.search(text)) else text


def plain_degrees(text: str) -> str:
    """A latitude, a longitude or both, each as a count of about a metre from a point far west."""
    degrees = [float(found.replace(",", ".")) for found in _DEGREES.findall(text)[:2]]
    if text.lstrip()[:5].lower() == "point":  # well-known text has the longitude first
        degrees.reverse()
    return ALTERNATIVES.join(
        str(round((angle + 360) * DEGREE)) if 0 < abs(angle) <= 180 else "" for angle in degrees
    )
