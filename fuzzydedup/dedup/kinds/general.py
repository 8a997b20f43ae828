"""Dates, numbers, codes and text."""

import re
from functools import partial

from fuzzydedup.dedup.kinds import parse, vocabulary
from fuzzydedup.dedup.kinds.kind import Header, Kind, Role
from fuzzydedup.dedup.kinds.sample import AMOUNT, DECIMAL, ColumnSample
from fuzzydedup.dedup.levels import Level, Method, Style

_IBAN = re.compile(r"[a-z]{2}\d\d(?: ?[a-z\d]{4}){3,7} ?[a-z\d]{0,3}(?<=\d)")
_COUNTRY = re.compile(r"^[a-zA-Z]{2}(?=[ .-]?(?:\d[ .-]?){8})")  # written or not, as in DE123456789
_MONEY = re.compile(r"-?[$€£¥₹] ?-?[\d.,]+|-?[\d., ]+[$€£¥₹]|-?\d+,\d\d")
_MEASURE = re.compile(r"-?\d+([.,]\d+)? ?(%|[mck]?m|[mk]?g|[mc]?l|lbs?|oz|ft|min|[kmgt]b)\.?")


def _are_numbers(column: ColumnSample) -> bool:
    if column.with_digits <= 0.7:
        return False
    numbers = column.share(lambda value: AMOUNT.fullmatch(value.strip("().,;")))
    return numbers > 0.7 and column.mean_digits < 6


def _are_varied_codes(column: ColumnSample) -> bool:
    return not column.is_few and not column.is_wordy


def _are_long_codes(column: ColumnSample) -> bool:
    return _are_varied_codes(column) and column.is_codes and column.mean_digits >= 4


def _are_categories(column: ColumnSample) -> bool:
    if column.is_single_words:
        return (column.is_few or column.hint == "category") and not column.has_legal_forms
    return column.is_few and (column.is_codes or column.hint != "name")


DATE = Kind(
    name="date",
    headers=(
        Header(
            "birth",
            10,
            r"dob|born|(date of |year of )?birth( date| day| year)?$"
            r"|geburts(datum|tag)|naissance|nacimiento",
            lambda column: column.years and not column.is_years,
        ),
    ),
    fits=lambda column: len(column.years) > 0.7 * len(column.values),
    parse=partial(parse.plain_date, day_first=False),
    parse_day_first=partial(parse.plain_date, day_first=True),
    style=Style.CODE,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, *vocabulary.NO_DATES),
    method=Method.DATE,
    changes=0.03,
    most_changes=0.9,
    chance=1e-4,
    is_distinctive=True,
)

IDENTIFIER = Kind(
    name="identifier",
    headers=(
        Header(
            "identifier",
            180,
            r"id|uuid|guid|key|ref|(row|record|account|customer|member) (no|num|number)",
            _are_varied_codes,
        ),
        Header("numbered", 216, r"(no|nr|num|number|\w*nummer)$", _are_long_codes),
    ),
    fits=lambda column: column.is_codes and not column.is_few,
    style=Style.CODE,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, *vocabulary.NO_CODES, "0"),
    method=Method.CODE,
    changes=0.05,
    most_changes=0.9,
    chance=1e-6,
    is_distinctive=True,
)

UNIQUE = Kind(
    name="unique",
    headers=(
        Header(
            "personal number",
            50,
            r"ssn|soc(ial)? sec(urity)?|passport|national (id|insurance)|nhs|personnummer"
            r"|personal (no|number|id)|cpf|pesel|bsn|dni|codice fiscale|aadhaar",
            _are_varied_codes,
        ),
        Header(
            "registered number",
            51,
            r"vat|ust id( nr)?|btw|tva|iva|tax (id|no|number)|ein|iban|duns|lei|sire[nt]|abn|cnpj"
            r"|nip|gstin|kvk|npi|vin|(company|registration|store|branch|serial) (no|nr|num|number)"
            r"|isbn|doi|sku|bar code|ean|upc|gtin|artikel(nummer| nr)",
            _are_varied_codes,
        ),
    ),
    fits=lambda column: column.share(_IBAN.fullmatch) > 0.7,
    parse=lambda text: _COUNTRY.sub("", text),
    style=Style.CODE,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, *vocabulary.NO_CODES, "0"),
    method=Method.CODE,
    role=Role.PERSONAL,
    changes=2e-4,
    most_changes=0.3,
    chance=1e-7,
    # Such numbers are given out in turn, so those of siblings are a digit or two apart.
    level_shares={
        Level.TYPO: (5e-3, 1e-4),
        Level.TYPOS: (2e-4, 3e-3),
        Level.SIMILAR_3: (1e-4, 3e-2),
    },
    is_distinctive=True,
)
"""A number that each entity has one of: a VAT number, an IBAN, a barcode, an SKU, an SSN."""

YEAR = Kind(
    name="year",
    headers=(Header("age", 90, r"age|alter|edad", _are_numbers),),
    fits=lambda column: column.is_years,
    parse=parse.plain_year,
    style=Style.CODE,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, "0", "9999"),
    method=Method.YEAR,
    changes=0.01,
    most_changes=0.5,
    chance=3e-2,
)

QUANTITY = Kind(
    name="quantity",
    headers=(
        Header(
            "price",
            46,
            r"price|preis|prix|precio|prezzo|cost|msrp",
            lambda column: column.with_digits > 0.7,
        ),
        Header(
            "measure",
            215,
            r"weight|height|length|width|area|population|elevation|duration|amount|salary|revenue",
            lambda column: column.with_digits > 0.7 and not column.years,
        ),
    ),
    fits=lambda column: max(column.share(p.fullmatch) for p in (DECIMAL, _MONEY, _MEASURE)) > 0.5,
    parse=parse.plain_quantity,
    style=Style.CODE,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, "0"),
    method=Method.QUANTITY,
    changes=0.05,
    most_changes=1.0,
    chance=1e-2,
)

NUMBER = Kind(
    name="number",
    fits=_are_numbers,
    parse=parse.plain_number,
    style=Style.CODE,
    method=Method.CODE,
    changes=0.1,
    most_changes=1.0,
    chance=3e-2,
)

CATEGORY = Kind(
    name="category",
    fits=_are_categories,
    splits_ideographs=False,
    method=Method.NAME,
    changes=0.1,
    most_changes=1.0,
    chance=0.2,
)

TEXT = Kind(
    name="text",
    headers=(
        Header(
            "other person",
            70,
            r"authors?|editors?|director|manager|owner|spouse|mother|father|inventors?",
            lambda _: True,
        ),
    ),
    fits=lambda _: True,
    method=Method.WORDS,
    marks=vocabulary.SIBLING_WORDS,
    changes=0.1,
    most_changes=0.9,
    chance=1e-3,
)
