"""What there is to say about a kind of column."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from fuzzydedup.dedup.kinds import vocabulary
from fuzzydedup.dedup.kinds.sample import ColumnSample
from fuzzydedup.dedup.levels import Level, Method, Style

Test = Callable[[ColumnSample], object]


class Role(StrEnum):
    """What a field says about who is who. Rival explanations of a pair are built from these."""

    NAME = "name"  # tells apart those who share an address: a given name, a venue's name
    PERSONAL = "personal"  # hardly ever shared, even in a household: a birth date
    CONTACT = "contact"  # may be shared in a household, but not by namesakes
    ADDRESS = "address"  # shared in a household, not by namesakes, and changed by a move
    AREA = "area"  # changed by a move, and shared by many
    OTHER = "other"


TELLING = (Role.PERSONAL, Role.CONTACT, Role.ADDRESS)
"""The roles that tell namesakes apart."""


class Header(NamedTuple):
    """Column names that hint at one thing."""

    hint: str
    rank: int
    """Of the hints that a name fits, that of lowest rank wins: "Company phone" is a phone."""
    pattern: str
    """It must match whole normalised words, and its spaces are optional."""
    fits: Test = lambda _: False
    """Whether the values bear the name out, so that the column is of this header's kind."""


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str

    # Recognising it.
    headers: tuple[Header, ...] = ()
    fits: Test
    """Whether values are of this kind, given that they are of none before it in ``KINDS``."""

    # Cleaning it, in this order.
    splits_ideographs: bool = True
    parse: Callable[[str], str] | None = None
    """It may find several values in a cell, and gives them between ``ALTERNATIVES``."""
    parse_cues: tuple[str, ...] | None = None
    """If given, ``parse`` is spared the ASCII cells that hold none of these. A * is any text."""
    parse_day_first: Callable[[str], str] | None = None
    """Takes the place of ``parse`` in a column that writes the day before the month."""
    cut_from_whole: Callable[[str], str] | None = None
    """Takes the place of ``parse`` where the column holds more: a whole name, or an address."""
    style: Style = Style.WORDS
    rewrites: Mapping[str, str] = field(default_factory=dict)
    """Words to replace by others that are no longer, or to drop."""
    placeholders: Collection[str] = vocabulary.ANY_PLACEHOLDERS

    # Comparing it.
    is_pooled: bool = False
    """Whether all of a row's own columns of this kind are one attribute."""
    marks: Collection[str] = ()
    """Words that tell siblings apart, as numbers do."""
    method: Method
    generic_words: Collection[str] = ()
    """These weigh little, however few values there are to show them common."""

    # What is believed of it before learning.
    role: Role = Role.OTHER
    changes: float
    """How often two rows of one entity are expected to hold unlike values."""
    most_changes: float
    """The most that learning may make of that: past it, the "matches" are something else."""
    chance: float
    """How often two different entities are expected to hold the same value."""
    fixed_bits: Mapping[Level, float] = field(default_factory=dict)
    """Evidence that is not learned, as the relatives it tells apart would teach the opposite."""
    level_shares: Mapping[Level, tuple[float, float]] = field(default_factory=dict)
    """Where it departs from its method's ``LEVEL_SHARES``."""
    is_distinctive: bool = False
    """Whether few entities share a value, so that one on very many rows is a placeholder."""
