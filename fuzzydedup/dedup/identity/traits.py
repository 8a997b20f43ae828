"""What each column says about which record a row is, from dedup's profile of the table."""

from collections.abc import Sequence
from enum import IntEnum
from math import log2
from statistics import median
from typing import NamedTuple

from fuzzydedup.dedup.fields import Field, are_people
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.profile.detection import ROW_ID
from fuzzydedup.dedup.profile.profiler import profile, sample_rows
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.text.column import Column

_SAMPLE_ROWS = 2000
_NAME_BITS, _WORD_BITS, _MOST_WORDS = 12.0, 3.0, 4  # a whole name is the rarer the longer it is


class Part(IntEnum):
    """A column that plays several parts plays the first of them."""

    NAME = 0
    """A given name, a whole name, or a thing's name."""
    SURNAME = 1
    NUMBER = 2
    """One that only this record should have: a tax number, an SKU."""
    EMAIL = 3
    PERSONAL = 4
    """It tells namesakes and relatives apart: a birth date, Jr."""
    CONTACT = 5
    STREET = 6
    AREA = 7
    OTHER = 8
    FILLER = 9
    """It is about the record: a status, a total, a timestamp."""


_BY_KIND = {"unique": Part.NUMBER, "email": Part.EMAIL}
_OF_PEOPLE = {"surname": Part.SURNAME, "suffix": Part.PERSONAL, "gender": Part.PERSONAL}
_BY_ROLE = {
    Role.PERSONAL: Part.PERSONAL,
    Role.CONTACT: Part.CONTACT,
    Role.ADDRESS: Part.STREET,
    Role.AREA: Part.AREA,
}


class Trait(NamedTuple):
    part: Part
    bits: float
    """The most evidence that an equal value gives."""


def traits_of(columns: Sequence[Column]) -> list[Trait]:
    """A trait for each column, judged by the first rows."""
    sample = sample_rows([column.compact(slice(_SAMPLE_ROWS)) for column in columns])
    found = profile(sample, Settings())
    of_people, traits = are_people(found.fields), []
    for column, use in zip(sample, found.decisions, strict=True):
        fields = [field for field in found.fields if use.column in field.columns]
        if use.reason == ROW_ID:
            traits.append(Trait(Part.NUMBER, _bits("identifier")))
        elif not fields:
            traits.append(Trait(Part.FILLER, 0))
        else:
            part = min(_part(field, use.column, of_people=of_people) for field in fields)
            bits = max(_bits(field.kind) for field in fields)
            if part == Part.NAME and use.kind != "given":
                words = median(len(value.split()) for value in column.values)
                bits = _NAME_BITS + _WORD_BITS * min(words, _MOST_WORDS)
            traits.append(Trait(part, bits))
    return traits


def _part(field: Field, column: str, *, of_people: bool) -> Part:
    if field.role == Role.NAME:
        return Part.NAME if column == field.column else Part.PERSONAL
    if of_people and field.kind in _OF_PEOPLE:
        return _OF_PEOPLE[field.kind]
    if field.kind == "identifier" and field.role == Role.PERSONAL:
        return Part.NUMBER
    return _BY_KIND.get(field.kind, _BY_ROLE.get(field.role, Part.OTHER))


def _bits(kind: str) -> float:
    return -log2(KINDS[kind].chance)
