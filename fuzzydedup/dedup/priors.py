"""What is believed about the levels of agreement before the file is seen.

Learning starts from here and is pulled back here, so a file too small to teach anything is judged
by these figures alone.
"""

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.kinds import KINDS, Role
from fuzzydedup.dedup.levels import LEVELS, TWO_PEOPLE, Level, Method
from fuzzydedup.dedup.scheme import Field

# For each level between SAME and DIFFERENT: its share of matches, and of unrelated pairs.
_NAMES = {
    Level.VARIANT: (0.01, 1e-5),
    Level.TYPO: (0.08, 2e-4),
    Level.LOOKALIKE: (0.005, 5e-4),
    Level.TYPOS: (0.02, 5e-4),
    Level.CONTAINED: (0.02, 5e-4),
    Level.PART: (0.01, 1e-3),
    Level.SIMILAR_1: (0.002, 2e-3),
    Level.SIMILAR_2: (0.003, 1e-2),
    Level.SIMILAR_3: (0.002, 1e-2),
    Level.SIMILAR_5: (0.003, 5e-2),
}
_CODES = {
    Level.TYPO: (0.05, 1e-4),
    Level.TYPOS: (0.008, 3e-3),
    Level.CONTAINED: (0.01, 1e-5),
    Level.SIMILAR_3: (0.02, 3e-2),
}
_BETWEEN = {
    Method.GIVEN: _NAMES
    | {Level.VARIANT: (0.06, 1e-3), Level.LOOKALIKE: (0.002, 4e-3), Level.SIMILAR_2: (0.003, 3e-2)},
    Method.NAME: _NAMES,
    Method.CODE: _CODES,
    Method.DATE: _CODES | {Level.VARIANT: (0.02, 1e-4), Level.TYPO: (0.05, 2e-3)},
    Method.EMAIL: {
        Level.TYPO: (0.05, 1e-5),
        Level.TYPOS: (0.01, 2e-5),
        Level.NUMBER: (0.005, 1e-3),
        Level.SIMILAR_1: (0.04, 1e-4),
        Level.SIMILAR_2: (0.02, 3e-4),
        Level.SIMILAR_3: (0.04, 5e-3),
    },
    Method.WORDS: {
        Level.VARIANT: (0.04, 1e-6),
        Level.TYPO: (0.12, 1e-5),
        Level.LOOKALIKE: (0.005, 1e-3),
        Level.TYPOS: (0.02, 1e-5),
        Level.CONTAINED: (0.1, 2e-4),
        Level.PART: (0.02, 2e-3),
        Level.NUMBER: (0.003, 2e-3),
        Level.SIMILAR_1: (0.02, 2e-4),
        Level.SIMILAR_2: (0.015, 1e-3),
        Level.SIMILAR_3: (0.01, 3e-3),
        Level.SIMILAR_4: (0.007, 1e-2),
        Level.SIMILAR_5: (0.005, 2e-2),
        Level.SIMILAR_6: (0.005, 5e-2),
    },
    Method.SUFFIX: {},
    Method.SEX: {},
}
_UNFORESEEN = (1e-3, 1e-4)  # a level that a method gives only for fields that changed places

FIXED_BITS = {
    "suffix": {Level.PART: -3.0, Level.DIFFERENT: -20.0},  # Jr against nothing, and against Sr
    "title": {Level.DIFFERENT: -9.0, TWO_PEOPLE: -20.0},  # Mrs John Smith is John's wife
}
"""Evidence that is not learned, as the relatives whom it tells apart would teach the opposite."""

TWO_PEOPLE_POWER = 2
"""How many more times a differing gender or identifier counts where the given names differ too."""
CARELESS = 0.25
"""It counts just once in a column that differs this often among duplicates, relative to chance."""

RARITY_MATTERS = np.zeros(LEVELS)
"""For each level, the power of a value's frequency in its chance of coming about by accident."""
RARITY_MATTERS[Level.SAME] = 1
RARITY_MATTERS[[Level.VARIANT, Level.TYPO, Level.LOOKALIKE]] = 0.7
RARITY_MATTERS[[Level.TYPOS, Level.CONTAINED]] = 0.5

# Organisations take pains to have names of their own. However often one name comes up, it is not
# by chance: the rows are one entity, or branches.
_OWN_NAMES = {
    Level.SAME: 1e-9,
    Level.VARIANT: 1e-9,
    Level.TYPO: 5e-6,
    Level.TYPOS: 5e-6,
    Level.CONTAINED: 5e-5,
}
_UNLIKE = Level.SIMILAR_4  # and worse
_MOST_RENAMED = 0.2  # of duplicates, those with unlike names
_MOST_REBORN = 0.35  # and with unlike birth dates
# Within one table, a fair share of duplicates have the same name but for typos. Where hardly any
# do, the "matches" are a range of products or of companies. Two tables may word all differently.
_MOST_REWORDED = 0.55
_MOST_VAGUE = 0.35
_MOST_OF_PRIOR = 16  # how far learning may raise a short value's levels of vague likeness

Shares = NDArray[np.float64]
"""One figure for each level."""


def among_matches(field: Field) -> Shares:
    """The expected share of each level among duplicates."""
    shares, changes = _between(field, 0), KINDS[field.kind].changes
    shares[Level.SAME], shares[Level.DIFFERENT] = 1 - changes - shares.sum(), changes
    return shares


def by_chance(field: Field) -> Shares:
    """The expected share of each level among unrelated pairs."""
    shares, chance = _between(field, 1), KINDS[field.kind].chance
    shares[Level.SAME], shares[Level.DIFFERENT] = chance, 1 - chance - shares.sum()
    return shares


def _between(field: Field, side: int) -> Shares:
    shares = np.array([_BETWEEN[field.method].get(level, _UNFORESEEN)[side] for level in Level])
    shares[[Level.BLANK, Level.SAME, Level.DIFFERENT]] = 0
    return shares


def most_by_chance(field: Field, *, is_lone: bool) -> Shares:
    """The most that learning may make of ``by_chance``. ``is_lone``: there is no other field."""
    limits = {}
    is_name = field.role == Role.NAME
    if is_name and (field.kind == "organisation" or (field.kind == "text" and is_lone)):
        limits = _OWN_NAMES
    elif is_lone or (is_name and field.kind in ("email", "phone", "identifier", "street")):
        limits = {Level.SAME: _OWN_NAMES[Level.SAME]}  # nothing else could say who a row is
    return np.array([limits.get(level, 1.0) for level in Level])


def credible(field: Field, learned: Shares, prior: Shares, *, is_across: bool) -> Shares:
    """Learned shares among duplicates, cut back to what duplicates could really show."""
    shares = learned.copy()
    if field.method != Method.WORDS:
        vague = slice(Level.SIMILAR_1, Level.DIFFERENT)
        shares[vague] = np.minimum(shares[vague], _MOST_OF_PRIOR * prior[vague])
        most_vague = _MOST_RENAMED if field.role == Role.NAME else _MOST_VAGUE
        shares[vague] *= min(most_vague / shares[vague].sum(), 1)
    elif field.role == Role.NAME and not is_across:
        loose = shares[Level.CONTAINED :].sum() + shares[Level.LOOKALIKE]
        scale = min(_MOST_REWORDED / (1 - _MOST_REWORDED) * (shares.sum() - loose) / loose, 1)
        shares[Level.CONTAINED :] *= scale
        shares[Level.LOOKALIKE] *= scale
    most = _MOST_RENAMED if field.role == Role.NAME else KINDS[field.kind].most_changes
    if field.kind == "date" and field.role == Role.PERSONAL:
        most = _MOST_REBORN
    unlike = shares[_UNLIKE:].sum()
    kept = min(unlike / shares.sum(), most)
    shares[_UNLIKE:] *= kept / unlike
    shares[:_UNLIKE] *= (1 - kept) / shares[:_UNLIKE].sum()
    return shares
