"""People's names, and what goes with them."""

import re
from functools import partial

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.kinds import personal_names, vocabulary
from fuzzydedup.dedup.kinds.kind import Header, Kind
from fuzzydedup.dedup.kinds.sample import ColumnSample
from fuzzydedup.dedup.levels import TWO_PEOPLE, Level, Method

_FULL_NAME = re.compile(r"[^\s&]+( [^\s&]+){1,2}")
_NOT_NAMES = dict.fromkeys(
    vocabulary.TITLES | vocabulary.SUFFIXES.keys() | vocabulary.CREDENTIALS, ""
)


def _are_given_names(column: ColumnSample) -> bool:
    if not column.is_single_words or column.has_legal_forms:
        return False
    given, surnames = (
        column.share_with(vocabulary.given_names()),
        column.share_with(vocabulary.SURNAMES),
    )
    return given >= 0.25 and given > 4 * surnames and not (column.is_few and column.distinct < 20)


def _are_surnames(column: ColumnSample) -> bool:
    is_possible = column.is_single_words and not column.has_legal_forms
    return is_possible and column.share_with(vocabulary.SURNAMES) >= 0.025


def _are_full_names(column: ColumnSample) -> bool:
    if not 1.6 <= column.mean_words <= 4 or column.with_digits > 0.1:
        return False
    if column.share_with(vocabulary.LEGAL_FORMS - {"and"}, vocabulary.ORGANISATION_WORDS) > 0.12:
        return False
    is_many = len(column.words) >= tuning.ENOUGH_ROWS and not column.is_few
    is_regular = is_many and column.hint == "name" and column.share(_FULL_NAME.fullmatch) > 0.92
    return is_regular or column.share(_has_known_name) >= 0.3


def _has_known_name(name: str) -> bool:
    given, surname = personal_names.split_name(name)
    first = re.split(r"\W", given)[0]
    return bool(surname) and (
        first in vocabulary.given_names() or not vocabulary.SURNAMES.isdisjoint((first, surname))
    )


def _part(number: int, name: str) -> str:
    return (
        "" if name.lower() in vocabulary.PLACEHOLDERS else personal_names.split_name(name)[number]
    )


GIVEN = Kind(
    name="given",
    headers=(
        Header(
            "middle",
            80,
            r"middle( name| initial)?|mi$|m(id[dl]?)? name|second name",
            lambda column: column.is_wordy,
        ),
        Header(
            "given",
            110,
            r"(first|given|fore|christian|nick|preferred) names?|f name|first$|given"
            r"|vorname|prenom|voornaam|имя|姓名|氏名|이름",
            lambda column: column.is_wordy,
        ),
    ),
    fits=_are_given_names,
    splits_ideographs=False,
    parse=personal_names.plain_given,
    parse_cues=personal_names.CUES,
    cut_from_whole=partial(_part, 0),
    rewrites=_NOT_NAMES,
    placeholders=vocabulary.NAME_PLACEHOLDERS,
    method=Method.GIVEN,
    changes=0.01,
    most_changes=0.2,
    chance=5e-3,
)

SURNAME = Kind(
    name="surname",
    headers=(
        Header(
            "surname",
            120,
            r"(last|family|sur|maiden|birth) name|geburtsname|l name|last$|nachname|apellidos?"
            r"|cognome|achternaam|sobrenome|nom de famille|фамилия",
            lambda column: column.is_wordy,
        ),
    ),
    fits=_are_surnames,
    splits_ideographs=False,
    parse=personal_names.plain_surname,
    parse_cues=personal_names.CUES,
    cut_from_whole=partial(_part, 1),
    rewrites=_NOT_NAMES,
    placeholders=vocabulary.NAME_PLACEHOLDERS,
    method=Method.NAME,
    changes=0.03,
    most_changes=0.3,
    chance=1e-3,
)

NAME = Kind(
    name="name",
    headers=(
        Header(
            "full name",
            100,
            r"(first|given)( name)? (and )?(last|sur|family) name",
            lambda column: column.is_wordy,
        ),
    ),
    fits=_are_full_names,
    method=Method.GIVEN,
    changes=0.01,
    most_changes=0.2,
    chance=5e-3,
)
"""A person's full name. It is compared as a title, a given name, a surname and a suffix."""

SUFFIX = Kind(
    name="suffix",
    headers=(
        Header(
            "suffix",
            60,
            r"(name )?suffix|generation",
            lambda column: column.share_with(vocabulary.SUFFIXES) > 0.5,
        ),
    ),
    fits=lambda column: (
        column.is_single_words and column.share(vocabulary.SUFFIXES.__contains__) > 0.7
    ),
    cut_from_whole=personal_names.suffix_of,
    method=Method.SUFFIX,
    changes=0.01,
    most_changes=0.01,
    chance=0.1,
    fixed_bits={Level.PART: -3.0, Level.DIFFERENT: -20.0},  # Jr against nothing, and against Sr
)

GENDER = Kind(
    name="gender",
    headers=(
        Header(
            "gender",
            200,
            r"gender|sex[eo]?|geschlecht|geslacht|genero",
            lambda column: column.share_with(vocabulary.SEXES, vocabulary.SEX_CODES) > 0.7,
        ),
    ),
    fits=lambda column: column.distinct > 1 and column.share(vocabulary.SEXES.__contains__) > 0.9,
    rewrites=vocabulary.SEXES | vocabulary.SEX_CODES,
    method=Method.SEX,
    changes=0.01,
    most_changes=0.3,
    chance=0.5,
)

TITLE = Kind(
    name="title",
    fits=lambda column: column.share(lambda value: value.rstrip(".") in vocabulary.TITLES) > 0.7,
    cut_from_whole=personal_names.sex_by_title,
    rewrites=vocabulary.SEX_OF_TITLES,
    method=Method.SEX,
    changes=0.01,
    most_changes=0.01,
    chance=0.5,
    fixed_bits={Level.DIFFERENT: -9.0, TWO_PEOPLE: -20.0},  # Mrs John Smith is John's wife
)

JOB = Kind(
    name="job",
    headers=(
        Header(
            "job",
            45,
            r"(job|organi[sz]ation|position|work) title|job( role)?$|designation|beruf",
            lambda column: column.is_wordy,
        ),
    ),
    fits=lambda _: False,
    rewrites=vocabulary.JOB_FORMS,
    method=Method.WORDS,
    changes=0.3,
    most_changes=0.9,
    chance=5e-2,
)
