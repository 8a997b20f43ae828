"""What is compared, and through which keys rows find each other.

A scheme is small, is drawn up from a sample, and is all that cleaning, keys and comparing need.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import Method

PERSONAL_NAMES = ("given", "surname", "date")
"""The kinds that can name a person. A birth date does so where there is no given name."""


class Source(NamedTuple):
    column: str
    is_part: bool = False


@dataclass(frozen=True)
class Field:
    """An attribute, as it is compared: a set of values, drawn from one column or from several."""

    column: str
    kind: str
    role: Role = Role.OTHER
    fill: float = 1.0
    """The share of rows that have a value."""
    is_part: bool = False
    """Whether this is the title, given name, surname or suffix cut from a longer value."""
    others: tuple[Source, ...] = ()
    """More columns that it draws on."""
    slots: int = 1
    """The most values that a row has."""
    determiner: int = -1
    """A field that settles this one, as a postcode does the city: agreeing on both counts once."""
    is_equivalent: bool = False
    """Whether it settles its determiner too, so that differing on both also counts once."""
    spelled_in: int = -1
    """A field that is often made from this one, as an e-mail address is from a name."""
    is_romanised: bool = False
    partner: int = -1
    """A later field whose values may have changed places with this one's."""
    day_first: bool = False
    placeholders: tuple[int, ...] = ()
    """The hashes of values that this file uses for "not known"."""
    common_words: dict[int, float] = field(default_factory=dict)
    """The weight of each common word, by its hash; negative for a mark. Any other weighs 1."""

    @property
    def sources(self) -> tuple[Source, ...]:
        return Source(self.column, self.is_part), *self.others

    @property
    def columns(self) -> list[str]:
        return [source.column for source in self.sources]

    @property
    def method(self) -> Method:
        return KINDS[self.kind].method

    @property
    def label(self) -> str:
        return f"{self.column} ({self.kind})" if self.is_part else self.column

    @cached_property
    def lexicon(self) -> tuple[NDArray[np.uint64], NDArray[np.float32]]:
        """The common words' hashes in order, and their weights."""
        hashes = sorted(self.common_words)
        weights = [self.common_words[word] for word in hashes]
        return np.array(hashes, np.uint64), np.array(weights, np.float32)


@dataclass(frozen=True)
class Plan:
    """Which keys a row has. Fields are given by their positions."""

    combinations: tuple[tuple[int, ...], ...]
    """Each is one key: the whole values of these fields together."""
    by_words: tuple[int, ...]
    """Each word of these fields is a key, and each two words in a row."""
    by_grams: tuple[int, ...]
    gram_length: int
    gram_step: int
    """One q-gram in this many is a key."""
    largest_block: int
    """A key held by more rows than this is crowded."""
    neighbours: int
    least_shared: float
    """The weight of keys, in bits, that two rows must share to be compared."""


@dataclass(frozen=True)
class Scheme:
    fields: tuple[Field, ...]
    plan: Plan


def slot_owners(fields: Sequence[Field]) -> tuple[int, ...]:
    """The field of each slot of a record. Slot f is field f's first, and the others follow."""
    later = (number for number, f in enumerate(fields) for _ in range(f.slots - 1))
    return *range(len(fields)), *later


def are_people(fields: Sequence[Field]) -> bool:
    """Whether the rows describe people."""
    return any(f.role == Role.NAME and f.kind in PERSONAL_NAMES for f in fields)


def are_nameless(fields: Sequence[Field]) -> bool:
    """Whether the rows are only measurements and coded answers, with nothing to know one by."""
    kinds = {field.kind for field in fields}
    return kinds <= {"quantity", "number", "year", "category", "gender", "date", "postcode"}
