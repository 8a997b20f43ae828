"""What is believed about the levels of agreement before the file is seen.

Learning starts from here and is pulled back here, so a file too small to teach anything is judged
by these figures alone.
"""

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.levels import LEVELS, Level, Method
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
    Level.SIMILAR_2: (0.005, 5e-3),
    Level.SIMILAR_3: (0.002, 1e-2),
    Level.SIMILAR_5: (0.003, 5e-2),
}
_CODES = {
    Level.TYPO: (0.05, 1e-4),
    Level.TYPOS: (0.01, 1e-3),
    Level.CONTAINED: (0.01, 1e-5),
    Level.SIMILAR_3: (0.005, 2e-2),
}
_BETWEEN = {
    Method.GIVEN: _NAMES | {Level.VARIANT: (0.06, 1e-3)},
    Method.NAME: _NAMES,
    Method.CODE: _CODES,
    Method.DATE: _CODES | {Level.VARIANT: (0.02, 1e-4), Level.TYPO: (0.05, 2e-3)},
    Method.EMAIL: {
        Level.TYPO: (0.05, 1e-5),
        Level.TYPOS: (0.01, 2e-5),
        Level.SIMILAR_1: (0.04, 1e-4),
        Level.SIMILAR_2: (0.02, 3e-4),
        Level.SIMILAR_3: (0.04, 5e-3),
    },
    Method.WORDS: {
        Level.VARIANT: (0.04, 1e-6),
        Level.TYPO: (0.12, 1e-5),
        Level.LOOKALIKE: (0.01, 3e-4),
        Level.TYPOS: (0.02, 1e-5),
        Level.CONTAINED: (0.1, 2e-4),
        Level.PART: (0.02, 2e-3),
        Level.NUMBER: (0.005, 1e-3),
        Level.SIMILAR_1: (0.02, 2e-4),
        Level.SIMILAR_2: (0.015, 1e-3),
        Level.SIMILAR_3: (0.01, 3e-3),
        Level.SIMILAR_4: (0.007, 1e-2),
        Level.SIMILAR_5: (0.005, 2e-2),
        Level.SIMILAR_6: (0.005, 5e-2),
    },
    Method.SUFFIX: {},
}
_UNFORESEEN = (1e-3, 1e-4)  # a level that a method gives only for fields that changed places

SUFFIX_BITS = {Level.PART: -3.0, Level.DIFFERENT: -20.0}
"""Jr against nothing, and against Sr. This is not learned: it is what a suffix is for."""


def prior_levels(field: Field) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The share of each level among matches, and among unrelated pairs."""
    kind = KINDS[field.kind]
    between = _BETWEEN[field.method]
    match, chance = np.array([between.get(level, _UNFORESEEN) for level in Level]).T
    ends = [Level.BLANK, Level.SAME, Level.DIFFERENT]
    match[ends] = chance[ends] = 0
    match[Level.SAME], match[Level.DIFFERENT] = 1 - kind.changes - match.sum(), kind.changes
    chance[Level.SAME], chance[Level.DIFFERENT] = kind.chance, 1 - kind.chance - chance.sum()
    return match, chance


RARITY_MATTERS = np.zeros(LEVELS)
"""For each level, the power of a value's frequency in its chance of coming about by accident."""
RARITY_MATTERS[Level.SAME] = 1
RARITY_MATTERS[[Level.VARIANT, Level.TYPO, Level.LOOKALIKE]] = 0.7
RARITY_MATTERS[[Level.TYPOS, Level.CONTAINED]] = 0.5
