"""Conditions on cells, such as ``price<20`` and ``brand=Sony|Bose``, and the order of cells.

Cells are text, so numbers are read as people write them: "$1,299.00", "1.299,00 €", "12 oz".
"""

import operator
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from fuzzydedup.errors import UsageError, find_column
from fuzzydedup.text.normalize import normalize

_OPERATOR = re.compile(r"<=|>=|!=|==|[<>=]")
_ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_NUMBER = re.compile(
    r"(?P<sign>[-+(]?) ?(?:[a-z]{0,2}[^\w\s.,#+-]|usd|eur|gbp|chf|rs\.?|kr\.?)? ?(?P<minus>-?)"
    r"(?P<digits>\d+(?:[ ']\d{3})*(?:[.,]\d+)*|[.,]\d+)(?P<power>e[-+]?\d{1,3})?"
    r"(?P<over>(?:[ -]\d+)?/[1-9]\d?)?(?P<unit>\D{0,12})"
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:(?:,\d\d\d?)*,\d{3}|(?:\.\d{3}){2,})")
_DATE = re.compile(r"\d{4}-\d\d(-\d\d)?")


def parse_number(text: str) -> Decimal | None:
    """The number that a normalised text states, if it does. "1,299" is 1299 and "1.299" is not."""
    found = _NUMBER.fullmatch(text)
    if not found or len(text) > 100:
        return None
    digits = re.sub("[ ']", "", found["digits"])
    point = len(digits) if _THOUSANDS.fullmatch(digits) else max(map(digits.rfind, ".,"))
    whole, decimals = (digits[:point], digits[point + 1 :]) if point >= 0 else (digits, "")
    if not whole.isdigit() and whole and not re.fullmatch(r"\d{1,3}([.,]\d\d\d?)*[.,]\d{3}", whole):
        return None
    number = Decimal(f"0{re.sub('[.,]', '', whole)}.{decimals}{found['power'] or ''}")
    if found["over"]:
        above, below = found["over"].lstrip(" -").split("/")
        number = number + Decimal(above) / int(below) if above else number / int(below)
    negative = found["minus"] or found["sign"] == "-" or (found["sign"] == "(" and ")" in text)
    return -number if negative else number


def sort_key(cell: str) -> tuple[int, Decimal | str]:
    """Numbers by value, then text, then blanks."""
    text = normalize(cell)
    number = parse_number(text)
    return (0, number) if number is not None else (1 if text else 2, text)


class Filter(NamedTuple):
    """A condition on one column."""

    text: str
    column: int
    test: Callable[[str], bool]
    """Whether a cell, as it was given, meets it."""

    def accepts(self, cells: Sequence[str]) -> bool:
        return self.test(cells[self.column])


def parse_filter(text: str, columns: Sequence[str]) -> Filter:
    operators = list(_OPERATOR.finditer(text))
    if not operators or not text[: operators[0].start()].strip():
        raise UsageError(
            f'The filter "{text}" needs a column, one of = != < <= > >=, and a value, '
            "as in 'price<20' or brand=Sony. In a shell, put quotes around < and >."
        )
    found = next((at for at in operators if text[: at.start()].strip() in columns), operators[0])
    column = find_column(text[: found.start()].strip(), columns)
    wanted = normalize(text[found.end() :])
    if len(wanted) > 1 and wanted[0] == wanted[-1] and wanted[0] in "'\"":
        wanted = wanted[1:-1]
    if found[0] in _ORDERINGS:
        return Filter(text, column, _ordering(text, _ORDERINGS[found[0]], wanted))
    choices = {_identity(choice.strip()) for choice in [wanted, *wanted.split("|")]}
    equal = found[0] != "!="
    return Filter(text, column, lambda cell: (_identity(normalize(cell)) in choices) == equal)


def _identity(text: str) -> Decimal | str:
    """20 equals $20.00, but 00601 is not 601 and 12 oz is not 12 lb."""
    number = None if re.search(r"[^\W\d]|^0\d", text) else parse_number(text)
    return text if number is None else number


def _ordering(text: str, holds: Callable[[Any, Any], bool], wanted: str) -> Callable[[str], bool]:
    if _DATE.match(wanted):
        return lambda cell: (
            bool(_DATE.match(day := normalize(cell))) and holds(day[: len(wanted)], wanted)
        )
    bound = parse_number(wanted)
    if bound is None:
        raise UsageError(
            f'The filter "{text}" compares with "{wanted}", which is neither a number nor a date '
            "such as 2024-05-31. Use = or != for text."
        )
    return lambda cell: (
        (number := parse_number(normalize(cell))) is not None and holds(number, bound)
    )
