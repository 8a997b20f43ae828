"""Reading numbers as a column writes them, and writing their sum in the same way."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal, localcontext
from functools import lru_cache
from typing import NamedTuple

from fuzzydedup.dedup.merge.totals.words import names_money
from fuzzydedup.dedup.merge.values import Values, sample_of

_CURRENCY = (
    r"[A-Z]{0,3}[$¢-¥֏؋৳฿₠-₿円元원]|[A-Z]{3}|R"
    r"|(?i:kr|s?fr|rs|rp|rm|zł|kč|ft|lei|tl|руб|грн|euros?|usd|eur|gbp|pts|points)\.?"
)
_AMOUNT = re.compile(
    rf"(?P<before>'?[-−+(\s]*(?P<lead>{_CURRENCY})?[-−+(\s]*)"
    r"(?P<digits>\d(?:[\d.,'’\s]*\d)?|[.,]\d+)"
    rf"(?P<after>[-−)\s]*(?P<trail>{_CURRENCY})?[-−)]?)"
)
_WHOLE = re.compile(r"\d*|[1-9]\d{0,2}(?P<mark>\D)(?:\d{2,3}(?P=mark))*\d{3}")
_CENTS = re.compile(r"\d[.,]\d\d(?!\d)")
_LAKHS = re.compile(r"\d,\d\d,\d{3}")
_THOUSANDS = re.compile(r"(?<=\d)(?=(?:\d{3})+$)")
_LAKH_PLACES = re.compile(r"(?<=\d)(?=(?:\d\d)*\d{3}$)")
_CODES = {"$": "USD", "US$": "USD", "€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP"}
_MAY_BE_CODE = re.compile("(?!USD|EUR|GBP|CHF|CAD|AUD)[A-Z]*")  # the R of R12, or nothing
_LONGEST = 60  # characters; this bounds the digits that an exact sum needs


class Amount(NamedTuple):
    value: Decimal
    currency: str
    before: str
    """What stands before the digits: a sign, a bracket, a currency."""
    after: str
    grouping: str


@lru_cache(maxsize=4096)
def _read(text: str, point: str) -> Amount | None:
    if len(text) > _LONGEST or not (found := _AMOUNT.fullmatch(text.strip())):
        return None
    whole, has_point, fraction = found["digits"].partition(point)
    if not (groups := _WHOLE.fullmatch(whole)) or (has_point and not fraction.isdecimal()):
        return None
    grouping, around = groups["mark"] or "", found["before"] + found["after"]
    if around.count("(") != around.count(")"):
        return None
    sign = "-" if any(mark in around for mark in "-−(") else ""
    value = Decimal(f"{sign}0{whole.replace(grouping, '')}.{fraction}")
    currency = (found["trail"] or found["lead"] or "").upper().rstrip(".")
    return Amount(value, _CODES.get(currency, currency), found["before"], found["after"], grouping)


class Notation:
    """How one column writes numbers, as a sample of its values shows."""

    def __init__(self, sample: Sequence[str]) -> None:
        readings = [(_read(text, "."), _read(text, ",")) for text in sample]
        lead = sum(bool(point) - bool(comma) for point, comma in readings)
        # Where all can be read both ways, as 1.200 beside 950 can, the mark divides thousands.
        is_dotted = any(comma and comma.grouping == "." for _, comma in readings)
        self._point, self._other = ",." if lead < 0 or (lead == 0 and is_dotted) else ".,"
        amounts = list(filter(None, map(self.read, sample)))
        marks = Counter(a.grouping for a in amounts if abs(a.value) >= 1000)
        del marks[self._point]
        self._grouping = max(marks, key=lambda mark: (marks[mark], mark), default="")
        self._groups = _LAKH_PLACES if any(map(_LAKHS.search, sample)) else _THOUSANDS
        self.is_numeric = 2 * len(amounts) >= len(sample) > 0

    def read(self, text: str) -> Amount | None:
        return _read(text, self._point) or _read(text, self._other)

    def add(self, amounts: Sequence[Amount]) -> str:
        """The exact sum of some amounts of one currency, dressed as one of the same sign is."""
        with localcontext(prec=3 * _LONGEST):
            total = sum((amount.value for amount in amounts), Decimal())
        model = max(
            amounts,
            key=lambda a: (a.value.is_signed() == (total < 0), bool(a.value), bool(a.currency)),
        )
        whole, _, fraction = f"{total.copy_abs():f}".partition(".")
        whole = self._groups.sub(self._grouping, whole)
        return f"{model.before}{whole}{fraction and self._point}{fraction}{model.after}"


_TYPED = Notation(())  # a workbook's number 1.125 has a point, whatever stands beside it


class Amounts:
    """A column's numbers, each read as its own file writes them: 1.200 may be 1200 beside 19.99."""

    def __init__(self, values: Values) -> None:
        self.values = values
        self._written = values.by_file(lambda column: Notation(sample_of(column)))

    def notation_at(self, row: int) -> Notation:
        return _TYPED if self.values.is_typed(row) else self._written(row)

    def at(self, row: int) -> Amount | None:
        return self.notation_at(row).read(self.values.given[row])


def holds_money(values: Values) -> bool:
    """Whether most of a column's values have a currency or cents, or its name says amount."""
    notation = Notation(values.sample)
    if not notation.is_numeric:
        return False
    amounts = [(amount, text) for text in values.sample if (amount := notation.read(text))]
    has_tens = any(abs(amount.value) >= 10 for amount, _ in amounts)  # as no grade or height has
    money = sum(
        bool(_CENTS.search(text)) and has_tens if _MAY_BE_CODE.fullmatch(amount.currency) else True
        for amount, text in amounts
    )
    return 2 * money > len(values.sample) or names_money(values.name)
