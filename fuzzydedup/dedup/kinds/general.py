"""Organisations, dates, numbers, codes and text."""

from functools import partial

from fuzzydedup.dedup.kinds import parse, vocabulary
from fuzzydedup.dedup.kinds.kind import Header, Kind
from fuzzydedup.dedup.kinds.sample import AMOUNT, DECIMAL, ColumnSample
from fuzzydedup.dedup.levels import Method, Style


def _are_numbers(column: ColumnSample) -> bool:
    if column.with_digits <= 0.7:
        return False
    numbers = column.share(lambda value: AMOUNT.fullmatch(value.strip("().,;")))
    return column.share(DECIMAL.fullmatch) > 0.5 or (numbers > 0.7 and column.mean_digits < 6)


def _are_varied_codes(column: ColumnSample) -> bool:
    return not column.is_few and not column.is_wordy


def _are_categories(column: ColumnSample) -> bool:
    if column.is_single_words:
        return (column.is_few or column.hint == "category") and not column.has_legal_forms
    return column.is_few and (column.is_codes or column.hint != "name")


def _are_organisations(column: ColumnSample) -> bool:
    if column.is_single_words:
        return column.has_legal_forms or column.hint == "name"
    companies = column.share_with(
        vocabulary.LEGAL_FORMS - {"the", "and"}, vocabulary.ORGANISATION_WORDS - {"of"}
    )
    return column.mean_words < 7 and (companies > 0.1 or column.hint == "name")


ORGANISATION = Kind(
    name="organisation",
    headers=(
        Header(
            "organisation",
            190,
            r"company|organi[sz]ation|org|business|employer|firma?|agency|institution"
            r"|affiliation|vendor|supplier|manufacturer|empresa|societe",
            lambda column: column.share(AMOUNT.fullmatch) < 0.5,
        ),
    ),
    fits=_are_organisations,
    parse=lambda text: text.replace(".", "") if text.count(".") > 1 else text,  # L.L.C. is a word
    rewrites=vocabulary.ORGANISATION_FORMS | dict.fromkeys(vocabulary.LEGAL_FORMS, ""),
    method=Method.WORDS,
    generic_words=sorted(vocabulary.ORGANISATION_WORDS),
    changes=0.02,
    most_changes=0.3,
    chance=1e-4,
)

DATE = Kind(
    name="date",
    headers=(
        Header(
            "birth",
            10,
            r"dob|born|(date of |year of )?birth( date| day| year)?$"
            r"|geburts(datum|tag)|naissance|nacimiento",
            lambda column: column.years,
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
            "personal number",
            50,
            r"ssn|soc(ial)? sec(urity)?|passport|national id|tax id|vat|ein|nhs|isbn|doi",
            _are_varied_codes,
        ),
        Header(
            "identifier",
            180,
            r"id|uuid|guid|key|ref|sku|(row|record|account|customer|member) (no|num|number)",
            _are_varied_codes,
        ),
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
    changes=0.1,
    most_changes=0.9,
    chance=1e-3,
)
