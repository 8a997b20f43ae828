"""The kind of one column: from its name where its values bear that out, else from its values."""

import re
from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

from fuzzydedup.dedup import vocabulary
from fuzzydedup.dedup.compare import nickname_pairs
from fuzzydedup.dedup.headers import hint_of
from fuzzydedup.dedup.parse import split_name
from fuzzydedup.text.dates import parse_date
from fuzzydedup.text.normalize import normalize

_MOST_EXAMINED = 500
_MOST_CATEGORIES = 60
_ENOUGH_ROWS = 30  # with fewer, that all values differ or that none do may well be chance

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
_TIMESTAMP = re.compile(r"[\d./-]{8,10}[ t]\d\d?:\d\d.*")
_MIDNIGHT = re.compile(r".*[ t]0?0:00.*")
_FILE = re.compile(r".+\.(csv|tsv|txt|xlsx?|json|xml|parquet)")
_PHONE = re.compile(r"\+?[\d\s()./-]{7,}(\s*(x|ext)\.?\s*\d+)?")
_NUMBER = re.compile(r"[-+$€£]?\d[\d,]*(\.\d+)?%?")
_DECIMAL = re.compile(r"-?\d+\.\d*[1-9]\d*")
_POSTCODE = re.compile(
    r"\d{5}(-\d{4}|\.0)?|[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d|\d{4} ?[a-z]{2}"
)
_YEAR = re.compile(r"\W*(1[5-9]|20)\d\d(\.0|\W*)")
_CODE = re.compile(r"(?=.*\d)[\w./#-]+", re.ASCII)
_UUID = re.compile(r"[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}")
_STREET = re.compile(r"\d+[a-z]?,? [^\W\d]{2}.*|.*(str|strasse|weg|straat|laan|gatan|vej)\.? \d+.?")
_FULL_NAME = re.compile(r"[^\s&]+( [^\s&]+){1,2}")
_WORDS = re.compile(r"[^\W_]+")


class Guess(NamedTuple):
    kind: str | None
    """None if the column is to be ignored."""
    reason: str


@cache
def _given_names() -> frozenset[str]:
    return vocabulary.GIVEN_NAMES.union(*nickname_pairs()) - vocabulary.SURNAMES


class Look:
    """A sample of a column's cells, and what can be seen in it."""

    def __init__(self, name: str, cells: list[str]) -> None:
        self.name, self.cells, self.hint = name, cells, hint_of(name)
        void = {"", "-", "?", "na", *vocabulary.PLACEHOLDERS}
        self.filled = [cell for cell in cells if cell.strip().lower() not in void]
        self.fill = len(self.filled) / max(len(cells), 1)
        self.distinct = len(set(self.filled))
        self.values = [normalize(cell[:300]) for cell in self.filled[:_MOST_EXAMINED]]
        self.words = [_WORDS.findall(value) for value in self.values]

    def share(self, test: Callable[[str], object]) -> float:
        """The share of values that pass a test."""
        return sum(bool(test(value)) for value in self.values) / max(len(self.values), 1)

    def share_with(self, *vocabularies: frozenset[str] | dict[str, str]) -> float:
        """The share of values that hold one of these words."""
        known = frozenset().union(*vocabularies)
        return sum(not known.isdisjoint(words) for words in self.words) / max(len(self.words), 1)

    @cached_property
    def mean_words(self) -> float:
        return sum(map(len, self.words)) / max(len(self.words), 1)

    @cached_property
    def with_digits(self) -> float:
        return self.share(re.compile(r"\d").search)

    @cached_property
    def years(self) -> list[int]:
        """The year of each value that is a possible date, in order."""
        dates = filter(None, (parse_date(value, day_first=False) for value in self.values))
        return sorted(
            int(date[:4])
            for date in dates
            if "1000" < date[:4] < "2100" and date[4:6] <= "12" and date[6:] <= "31"
        )

    @property
    def share_of_people(self) -> float:
        """The share of values that hold a given name or an initial."""
        return self.share_with(_given_names(), frozenset("bcdefghjklmnopqrtuvwxyz"))

    @property
    def is_years(self) -> bool:
        return self.share(_YEAR.fullmatch) > 0.8

    @property
    def is_few(self) -> bool:
        """Whether a few values are used again and again."""
        return self.distinct <= min(_MOST_CATEGORIES, len(self.filled) / 5)

    @property
    def is_single_names(self) -> bool:
        return self.mean_words < 1.6 and self.with_digits < 0.1

    @property
    def is_full_names(self) -> bool:
        if not 1.6 <= self.mean_words <= 4 or self.with_digits > 0.1:
            return False
        if self.share_with(vocabulary.LEGAL_FORMS, vocabulary.ORGANISATION_WORDS) > 0.12:
            return False
        is_regular = len(self.words) >= _ENOUGH_ROWS and self.share(_FULL_NAME.fullmatch) > 0.92
        return self.share(_has_known_name) >= (0 if is_regular and self.hint == "name" else 0.3)


def _has_known_name(name: str) -> bool:
    given, surname = split_name(name)
    first = given.partition(" ")[0]
    return bool(surname) and (
        first in _given_names() or not vocabulary.SURNAMES.isdisjoint((first, surname))
    )


def _has_legal_form(name: str) -> bool:
    return any(word in vocabulary.LEGAL_FORMS for word in _WORDS.findall(name)[1:][-1:])


def guess(look: Look) -> Guess:
    """Decide a column's kind, or that it says nothing about who a row is."""
    if useless := _why_useless(look):
        return Guess(None, useless)
    if kind := _by_name(look):
        return Guess(kind, "by its name")
    return Guess(kind_by_values(look), "by its values")


def _why_useless(look: Look) -> str | None:
    if not look.filled:
        return "empty"
    if look.hint == "provenance" or look.share(_FILE.fullmatch) > 0.8:
        return "says where or when the row was made"
    if look.share(_TIMESTAMP.fullmatch) > 0.8 and look.share(_MIDNIGHT.fullmatch) < 0.5:
        return None if look.hint == "birth" else "a timestamp"
    if look.distinct == 1 and len(look.filled) >= _ENOUGH_ROWS and look.hint != "suffix":
        return "always the same"
    return "a row id" if _is_row_id(look) else None


def _is_row_id(look: Look) -> bool:
    if look.distinct < len(look.filled) or look.fill < 0.9 or look.hint not in (None, "identifier"):
        return False
    if look.hint or look.share(_UUID.fullmatch) == 1:
        return look.share(_EMAIL.fullmatch) == 0
    if look.distinct >= _ENOUGH_ROWS:
        return kind_by_values(look) in ("identifier", "number") and not look.share(_DECIMAL.match)
    numbers = [int(value) for value in look.values if value.isdecimal()]
    return len(numbers) == look.distinct > 1 and max(numbers) - min(numbers) < 2 * len(numbers)


def _by_name(look: Look) -> str | None:
    hint, wordy = look.hint, look.with_digits < 0.5
    if hint == "full name" and wordy:
        return "name"
    if hint in ("given", "middle", "surname"):
        return ("surname" if hint == "surname" else "given") if wordy else None
    if hint == "suffix":
        return hint if look.share_with(vocabulary.SUFFIXES) > 0.5 else None
    if hint == "gender":
        is_known = look.share_with(vocabulary.SEXES, vocabulary.SEX_CODES) > 0.7
        return hint if is_known else "category"
    if hint == "email":
        return hint if look.share(_EMAIL.search) > 0.3 else None
    if hint in ("phone", "postcode"):
        return None if wordy else hint
    if hint in ("personal number", "identifier"):
        return None if look.is_few or wordy else "identifier"
    if hint in ("place", "birthplace"):
        return "place" if wordy else None
    if hint == "birth":
        return "date" if look.years else None
    if hint == "other person":
        return "text"
    if hint in ("street", "organisation") and look.share(_NUMBER.fullmatch) < 0.5:
        return hint
    return None


def kind_by_values(look: Look) -> str:
    """The kind that a column's values look like."""
    if not look.values:
        return "text"
    if look.share(_EMAIL.fullmatch) > 0.6:
        return "email"
    if len(look.years) > 0.7 * len(look.values):
        return "date"
    if look.with_digits > 0.7 and (kind := _kind_of_code(look)):
        return kind
    if look.share(lambda value: value.rstrip(".") in vocabulary.TITLES) > 0.7:
        return "title"
    if look.distinct > 1 and look.share(lambda value: value in vocabulary.SEXES) > 0.9:
        return "gender"
    if look.is_single_names:
        return _kind_of_word(look)
    if look.is_full_names:
        return "name"
    if look.is_few and look.hint != "name":
        return "category"
    streets = max(look.share_with(vocabulary.STREET_TYPES), look.share(_STREET.fullmatch))
    if streets > 0.5 and look.mean_words < 12:
        return "street"
    companies = look.share_with(
        vocabulary.LEGAL_FORMS - {"the", "and"}, vocabulary.ORGANISATION_WORDS - {"of"}
    )
    is_short = look.mean_words < 7
    return "organisation" if is_short and (companies > 0.1 or look.hint == "name") else "text"


def _kind_of_code(look: Look) -> str | None:
    if look.share(_DECIMAL.fullmatch) > 0.5:
        return "number"
    if look.share(_POSTCODE.fullmatch) > 0.7:
        return "postcode"
    digits = sum(sum(map(str.isdigit, value)) for value in look.values) / len(look.values)
    if look.share(_PHONE.fullmatch) > 0.7 and 9.5 <= digits <= 13:
        return "phone"
    if look.share(lambda value: _NUMBER.fullmatch(value.strip("().,;"))) > 0.7 and digits < 6:
        return "number"
    if max(look.share(_CODE.fullmatch), look.share(_PHONE.fullmatch)) > 0.7:
        return "category" if look.is_few else "identifier"
    return None


def _kind_of_word(look: Look) -> str:
    given, surnames = look.share_with(_given_names()), look.share_with(vocabulary.SURNAMES)
    if look.share(lambda value: value in vocabulary.SUFFIXES) > 0.7:
        return "suffix"
    if look.share(_has_legal_form) > 0.1:
        return "organisation"
    if given >= 0.25 and given > 4 * surnames and not (look.is_few and look.distinct < 20):
        return "given"
    if look.is_few or look.hint == "category":
        return "category"
    if surnames >= 0.025:
        return "surname"
    return "organisation" if look.hint == "name" else "place"
