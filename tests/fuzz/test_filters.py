"""Filters against the arithmetic of Decimal and datetime."""

import operator
from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal

from fuzzydedup.errors import UsageError
from fuzzydedup.search.refine.dates import Dates
from fuzzydedup.search.refine.filters import parse_filter, parse_number, sort_key
from fuzzydedup.text.normalize import normalize
from tests.fuzz.inputs import mutated, rounds, text

COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
}
COLUMNS = ["price", "Date", "a<b", "é"]
PIECES = [*"0123456789.,'-+()/|\"<>=!$€e: ", "000", "1/2", "e999", "2024-01", "oz", "9" * 5000]
DATES = Dates("Date", Counter)
# Each with what it leaves out of a moment.
PRECISIONS = {
    "": {"hour": 0, "minute": 0, "second": 0, "microsecond": 0},
    " %H:%M": {"second": 0, "microsecond": 0},
    " %H:%M:%S": {"microsecond": 0},
    "T%H:%M:%S.%f": {},
}


def number(rng):
    digits = rng.randrange(10 ** rng.choice([1, 2, 4, 7, 12, 32]))
    return Decimal(f"{rng.choice('+-')}{digits}e-{rng.choice([0, 1, 2, 4])}")


def spelling(rng, value):
    size = value.copy_abs()
    forms = [f"{size:f}", f"{size:,f}", f"${size:,f}", f"{size:,f}".replace(",", " ")]
    if value.as_tuple().exponent:
        forms.append(f"{size:,f} €".translate(str.maketrans(",.", ".,")))
    return rng.choice(["-{}", "({})"] if value < 0 else ["{}", "+{}"]).format(rng.choice(forms))


def test_a_number_is_read_in_any_spelling(rng):
    for _ in rounds(3000):
        written = spelling(rng, value := number(rng))
        assert parse_number(normalize(written)) == value, written


def test_numbers_compare_by_value(rng):
    for _ in rounds(2000):
        bound, (sign, holds) = number(rng), rng.choice(list(COMPARISONS.items()))
        value = rng.choice([bound, number(rng)])
        condition, cell = f"price {sign} {spelling(rng, bound)}", spelling(rng, value)
        verdict = parse_filter(condition, COLUMNS).accepts(cell, DATES)
        assert verdict == holds(value, bound), (condition, cell)


def test_dates_compare_by_time(rng):
    def moment():
        """Its text, its value, and what the text leaves out. Many are equal or nearly so."""
        units = ["days", "hours", "minutes", "seconds", "milliseconds"]
        when = datetime(2023, 12, 31) + timedelta(**{u: rng.choice([0, 0, 0, 1]) for u in units})
        time, unsaid = rng.choice(list(PRECISIONS.items()))
        day = rng.choice(["%Y-%m-%d", "%d %b %Y"])
        return when.strftime(day + time), when.replace(**unsaid), unsaid

    for _ in rounds(2000):
        (wanted, bound, unsaid), (cell, value, _) = moment(), moment()
        sign, holds = rng.choice(list(COMPARISONS.items()))
        if "hour" in unsaid or sign[0] in "<>":  # such a bound includes all that it leaves out
            value = value.replace(**unsaid)
        verdict = parse_filter(f"date{sign}{wanted}", COLUMNS).accepts(cell, DATES)
        assert verdict == holds(value, bound), (sign, wanted, cell)


def test_codes_that_begin_as_dates_do_keep_their_zeros():
    condition = parse_filter("date=2024-05-1234", COLUMNS)
    assert condition.accepts("2024-05-1234", DATES)
    assert not condition.accepts("2024-05-123400", DATES)


def test_any_filter_is_refused_or_divides_the_cells(rng):
    opposites = {"=": "!=", "<": ">=", ">": "<="}
    outcomes = set()
    for _ in rounds(2000):
        column, sign = rng.choice(COLUMNS), rng.choice(list(opposites))
        wanted = rng.choice([text(rng, PIECES, 5), mutated(rng, "2024-01-31 10:30", PIECES)])
        try:
            one, other = (
                parse_filter(f"{column}{way} {wanted}", COLUMNS) for way in (sign, opposites[sign])
            )
        except UsageError as error:
            assert wanted in str(error)
            outcomes.add("refused")
            continue
        assert one.column == COLUMNS.index(column)
        for cell in (wanted, mutated(rng, wanted, PIECES), text(rng, PIECES, 5)):
            passes = one.accepts(cell, DATES) + other.accepts(cell, DATES)
            assert passes == 1 or (passes == 0 and sign != "="), (one.text, cell)
            outcomes.add(passes)
    assert outcomes == {"refused", 0, 1}


def test_any_text_is_a_filter_on_a_column_or_refused(rng):
    for _ in rounds(2000):
        condition = text(rng, [*PIECES, *COLUMNS * 4, *COMPARISONS, "\ud800"], 5)
        try:
            found = parse_filter(condition, COLUMNS)
        except UsageError as error:
            assert "filter" in str(error) or "column" in str(error), condition
        else:
            assert COLUMNS[found.column].casefold() in condition.casefold(), condition


def test_any_cells_have_one_order(rng):
    for _ in rounds(200):
        cells = [text(rng, PIECES, 4) for _ in range(12)]
        keys = [sort_key(cell, DATES) for cell in cells]
        assert sorted(keys) == sorted(rng.sample(keys, len(keys))), cells
