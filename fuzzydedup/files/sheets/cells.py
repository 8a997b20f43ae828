"""A workbook's cell as text, and the way back.

Everything between reading and writing works on text. So beside it each cell of a workbook has a
``Style`` and a number, from which the writer makes the same cell again. Where those were not kept,
as in a store, the cell takes the commonest style of its column that gives the same text.
"""

import math
import re
from array import array
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from typing import NamedTuple

from fuzzydedup.files.sheets.masks import masked, unmasked
from fuzzydedup.files.values import to_text

Format = str | int
"""A number format's code, or the number of a built-in one, which follows the user's locale."""

GENERAL = "General"
ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")
DAY_ZERO = datetime(1899, 12, 30)
TWO_WAY_NUMBER = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
"""Outside a workbook, its point may divide thousands."""

_DAY = timedelta(days=1)
_EXACT_DIGITS = 15  # a spreadsheet shows zeros in place of any more
_NUMBER = re.compile(r"-?[0-9]+(?:\.([0-9]+))?(?:e[-+][0-9]{2})?")
_DURATION = re.compile(r"(?:(-?\d{1,6}) days?, )?(\d\d?):(\d\d):(\d\d(?:\.\d+)?)")


class Type(StrEnum):
    """The values are kept in stores. Like types are apart because their formats often are."""

    BLANK = "blank"
    TEXT = "text"
    WHOLE = "whole"
    FRACTION = "fraction"
    DATE = "date"
    DATE_TIME = "date-time"
    TIME = "time"
    DURATION = "duration"
    BOOLEAN = "boolean"
    ERROR = "error"


NUMBERS = (Type.WHOLE, Type.FRACTION)
DATES = (Type.DATE, Type.DATE_TIME)
TEXTS = (Type.BLANK, Type.TEXT)


class Style(NamedTuple):
    type: Type
    format: Format


PLAIN_TEXT = Style(Type.TEXT, "@")
"""For text that came from no workbook: in this format it stays text even after it is edited."""


class SheetCell(str):
    """A cell's text, with its style and, unless it is text or an error, its number."""

    __slots__ = ("number", "style")
    number: float
    style: Style

    @classmethod
    def of(cls, text: str, style: Style, number: float = 0) -> "SheetCell":
        cell = cls(text)
        cell.style, cell.number = style, number
        return cell


class ColumnStyles(NamedTuple):
    """One column of a sheet: row ``i`` has ``styles[codes[i]]`` and ``numbers[i]``."""

    styles: Sequence[Style]
    codes: "array[int]"
    numbers: "array[float] | None"
    usual: Sequence[Style]
    """For ``guessed``."""

    def cell(self, row: int, text: str) -> SheetCell:
        number = self.numbers[row] if self.numbers else 0
        return SheetCell.of(text, self.styles[self.codes[row]], number)


def described(value: object, format: Format) -> tuple[str, Type, float]:
    """The text, type and number of a value that is no text."""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE", Type.BOOLEAN, value
    if isinstance(value, int | float) and math.isfinite(value):
        if value % 1:  # as a spreadsheet shows it: 0.3, not 0.30000000000000004
            return to_text(float(f"{value:.{_EXACT_DIGITS}g}")), Type.FRACTION, value
        return masked(value, format) or to_text(value), Type.WHOLE, value
    text = to_text(value)
    if isinstance(value, timedelta):
        return text, Type.DURATION, value / _DAY
    if isinstance(value, time):
        return text, Type.TIME, (datetime.combine(DAY_ZERO, value, None) - DAY_ZERO) / _DAY
    if not isinstance(value, date):
        return text, Type.TEXT if text else Type.BLANK, 0
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    days = (moment.replace(tzinfo=None) - DAY_ZERO) / _DAY
    days -= 2 <= days < 61  # Excel counts a 29 February in 1900
    return text, Type.DATE_TIME if days % 1 else Type.DATE, days


def guessed(text: str, usual: Sequence[Style]) -> SheetCell:
    """The cell that a text most likely was, in a column with these styles, the likeliest first.

    Text among them ends the search: the column has more such texts than cells of the later styles.
    """
    akin = None
    for style in usual if text else ():
        if style.type is Type.TEXT:
            break
        if (value := _value(text, style)) is not None:
            _, type, number = described(value, style.format)
            cell = SheetCell.of(text, style, number)
            if type is style.type or style.type is Type.ERROR:
                return cell
            akin = akin or cell
    wanted = Type.TEXT if text else Type.BLANK
    return akin or SheetCell.of(text, next((s for s in usual if s.type is wanted), PLAIN_TEXT))


def _value(text: str, style: Style) -> object:
    """The value that reads as this very text in a style, or None."""
    if style.type in NUMBERS:
        return _number(text, style.format)
    value: object = None
    with suppress(ValueError):
        if style.type is Type.ERROR and text in ERRORS:
            value = text
        elif style.type is Type.BOOLEAN:
            value = text == "TRUE"
        elif style.type in DATES:
            moment = datetime.fromisoformat(text)
            value = moment if moment.year >= 1900 and not moment.tzinfo else None
        elif style.type is Type.TIME:
            value = time.fromisoformat(text).replace(tzinfo=None)
        elif style.type is Type.DURATION and (found := _DURATION.fullmatch(text)):
            days, hours, minutes, seconds = map(float, found.groups("0"))
            value = timedelta(days, seconds, hours=hours, minutes=minutes)
    return value if described(value, style.format)[0] == text else None


def _number(text: str, format: Format) -> float | None:
    """12.50 counts as a number only where the format shows its last zero."""
    if (whole := unmasked(text, format)) is not None:
        return whole if whole < 10**_EXACT_DIGITS else None
    if not (found := _NUMBER.fullmatch(text)) or abs(number := float(text)) >= 10**_EXACT_DIGITS:
        return None
    shown, decimals = described(number, format)[0], found[1] or ""
    if decimals and len(decimals) == _decimals_of(format) and "e" not in text:
        shown = f"{float(f'{number:.{_EXACT_DIGITS}g}'):.{len(decimals)}f}"
    return number if shown == text else None


def _decimals_of(format: Format) -> int:
    if isinstance(format, int):
        return 2 * (format in (2, 4, 7, 8, 39, 40, 43, 44))
    found = re.search(r"0\.(0+)", format)
    return len(found[1]) if found and "%" not in format else 0
