"""The kinds of column: how each is cleaned and compared, and what is believed before learning."""

from enum import StrEnum
from typing import NamedTuple

from fuzzydedup.dedup.levels import Method, Style


class Kind(NamedTuple):
    style: Style
    method: Method
    changes: float
    """How often two rows of one entity are expected to hold unlike values."""
    most_changes: float
    """The most that learning may make of that: past it, the "matches" are something else."""
    chance: float
    """How often two different entities are expected to hold the same value."""


KINDS = {
    "given": Kind(Style.WORDS, Method.GIVEN, 0.01, 0.2, 5e-3),
    "surname": Kind(Style.WORDS, Method.NAME, 0.03, 0.3, 1e-3),
    "name": Kind(Style.WORDS, Method.GIVEN, 0.01, 0.2, 5e-3),
    "suffix": Kind(Style.WORDS, Method.SUFFIX, 0.01, 0.01, 0.1),
    "gender": Kind(Style.WORDS, Method.SEX, 0.01, 0.3, 0.5),
    "title": Kind(Style.WORDS, Method.SEX, 0.01, 0.01, 0.5),
    "organisation": Kind(Style.WORDS, Method.WORDS, 0.02, 0.3, 1e-4),
    "email": Kind(Style.EMAIL, Method.EMAIL, 0.25, 0.9, 1e-6),
    "phone": Kind(Style.PHONE, Method.CODE, 0.15, 0.8, 1e-5),
    "street": Kind(Style.WORDS, Method.WORDS, 0.05, 0.4, 1e-5),
    "postcode": Kind(Style.CODE, Method.CODE, 0.05, 0.5, 1e-2),
    "place": Kind(Style.WORDS, Method.NAME, 0.05, 0.6, 5e-2),
    "date": Kind(Style.CODE, Method.DATE, 0.03, 0.9, 1e-4),
    "identifier": Kind(Style.CODE, Method.CODE, 0.05, 0.9, 1e-6),
    "number": Kind(Style.CODE, Method.CODE, 0.1, 1.0, 3e-2),
    "category": Kind(Style.WORDS, Method.NAME, 0.1, 1.0, 0.2),
    "text": Kind(Style.WORDS, Method.WORDS, 0.1, 0.9, 1e-3),
}
"""A "name" is a person's full name, and is compared as a title, given name, surname and suffix."""


class Role(StrEnum):
    """What a field says about who is who. Rival explanations of a pair are built from these."""

    NAME = "name"  # tells apart those who share an address: a given name, a venue's name
    PERSONAL = "personal"  # hardly ever shared, even in a household: a birth date
    CONTACT = "contact"  # may be shared in a household, but not by namesakes
    ADDRESS = "address"  # shared in a household, not by namesakes, and changed by a move
    AREA = "area"  # changed by a move, and shared by many
    OTHER = "other"
