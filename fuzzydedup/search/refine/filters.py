"""Conditions on cells, such as ``price<20`` and ``brand=Sony|Bose``, and the order of cells.

Cells are text, so numbers are read as people write them: "$1,299.00", "1.299,00 €", "12 oz".
So are dates, by ``dates.py``.
"""

import operator
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from fuzzydedup.errors import Message, UsageError
from fuzzydedup.names import find_column
from fuzzydedup.search.refine.dates import Dates, instant, readings
from fuzzydedup.search.refine.lists import items_of
from fuzzydedup.text.normalize import normalize

_OPERATOR = re.compile(r"<=|>=|!=|==|[<>=]")
_ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SECOND_SIGN = re.compile(r"[<>=!~≤≥≠≈]")
_DIGIT = re.compile(r"\d")
_NOT_A_QUANTITY = re.compile(r"[^\W\d]|^0\d")
_CURRENCY = "[$¢-¥֏؋৳฿៛\u20a0-\u20cf]"
_NUMBER = re.compile(
    rf"(?P<sign>[-+(]?) ?(?:[a-z]{{0,2}}{_CURRENCY}|usd|eur|gbp|chf|rs\.?|kr\.?)? ?(?P<minus>-?)"
    r"(?P<digits>\d+(?:[ ']\d{3})*(?:[.,]\d+)*|[.,]\d+)(?P<power>e[-+]?\d{1,3})?"
    r"(?P<over>(?:[ -]\d+)?/[1-9]\d?)?(?P<unit>\D{0,12})"
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:(?:,\d\d\d?)*,\d{3}|(?:\.\d{3}){2,})")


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
    return number.copy_negate() if negative else number  # a minus would round to 28 digits


def sort_key(cell: str, dates: Dates) -> tuple[int, Decimal | str]:
    """Numbers by value, then dates, then text, then blanks."""
    text = normalize(cell)
    if not _DIGIT.search(text):
        return 2 if text else 3, text
    if (number := parse_number(text)) is not None:
        return 0, number
    days = dates.choices(text)
    if len(days) > 1:
        dates.note_doubt(text, days)
    return (1, instant(days[0])) if days else (2, text)


class Filter(NamedTuple):
    """A condition on one column."""

    text: str
    column: int
    test: Callable[[str], bool]
    """Whether a normalised cell meets it."""
    dated: bool
    """Whether ``test`` must be given dates as ISO text."""
    negated: bool = False

    def accepts(self, cell: str, dates: Dates, is_list: bool = False) -> bool:
        """A list meets it if any item does, and one with != if all do."""
        verdict = self._accepts(cell, dates)
        if not is_list or verdict != self.negated:
            return verdict
        verdicts = (self._accepts(item, dates) for item in items_of(cell) or [""])
        return all(verdicts) if self.negated else any(verdicts)

    def _accepts(self, cell: str, dates: Dates) -> bool:
        text = normalize(cell)
        days = dates.choices(text) if self.dated else None
        if not days:
            return self.test(text)
        verdict = self.test(days[0])
        if len(days) > 1 and verdict != self.test(days[1]):
            dates.note_doubt(text, days)
        return verdict


def parse_filter(text: str, columns: Sequence[str]) -> Filter:
    operators = list(_OPERATOR.finditer(text))
    if not operators or not text[: operators[0].start()].strip():
        raise UsageError(
            Message(
                f'The filter "{text}" needs a column, one of = != < <= > >=, and a value, '
                "as in 'price<20' or brand=Sony.",
                "In a shell, put quotes around < and >.",
            )
        )
    found = next((at for at in operators if text[: at.start()].strip() in columns), operators[0])
    column = find_column(text[: found.start()].strip(), columns)
    wanted = normalize(text[found.end() :])
    if _SECOND_SIGN.match(wanted):
        raise UsageError(
            f'The filter "{text}" has no single comparison. Use one of = != < <= > >=. '
            f'If the value itself starts with {wanted[0]}, quote it: {columns[column]}="{wanted}".'
        )
    if len(wanted) > 1 and wanted[0] == wanted[-1] and wanted[0] in "'\"":
        wanted = wanted[1:-1]
    if found[0] in _ORDERINGS:
        return _ordering(text, column, _ORDERINGS[found[0]], wanted)
    return _equality(text, column, wanted, equal=found[0] != "!=")


def _identity(text: str) -> Decimal | str:
    """20 equals $20.00, but 00601 is not 601 and 12 oz is not 12 lb."""
    number = None if _NOT_A_QUANTITY.search(text) else parse_number(text)
    return text if number is None else number


def _equality(text: str, column: int, wanted: str, *, equal: bool) -> Filter:
    """A date that has two readings is compared as it is written."""
    choices = [choice.strip() for choice in wanted.split("|")]
    identities = set(map(_identity, [wanted, *choices]))
    meanings = [days for choice in choices if not choice.isdigit() and (days := readings(choice))]
    dated = {len(days) for days in meanings} == {1}
    starts = tuple(f"{days[0]} " for days in meanings if dated)  # a day includes all its times
    instants = {instant(days[0]) for days in meanings}

    def test(cell: str) -> bool:
        is_then = dated and (f"{cell} ".startswith(starts) or instant(cell) in instants)
        return (is_then or _identity(cell) in identities) == equal

    return Filter(text, column, test, dated, negated=not equal)


def _ordering(text: str, column: int, holds: Callable[[Any, Any], bool], wanted: str) -> Filter:
    bound, days = parse_number(wanted), readings(wanted)

    def test_number(cell: str) -> bool:
        return (number := parse_number(cell)) is not None and holds(number, bound)

    def test_date(cell: str) -> bool:
        return bool(readings(cell)) and holds(instant(cell[: len(days[0])]), instant(days[0]))

    if bound is not None:
        return Filter(text, column, test_number, dated=False)
    if len(days) == 1:
        return Filter(text, column, test_date, dated=True)
    if days:
        raise UsageError(f'The date in the filter "{text}" is unclear. Write {" or ".join(days)}.')
    raise UsageError(
        f'The filter "{text}" compares with "{wanted}", which is neither a number nor a date '
        "such as 2024-05-31. Use = or != for text."
    )
