"""The vocabulary that comparisons and the model share.

Comparing one field of two rows gives a *cell*, one byte: the level of agreement in the high four
bits, and in the low four how common the commoner of the two values is.
"""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

LEVELS = 16
BANDS = 16
CELLS = LEVELS * BANDS

IMPLIED = 2
"""The cell of a field that says no more than another has said. It is no evidence, and nor are the
cells for two blanks, 0, and for one, 1.
"""

ALTERNATIVES = "\x1f"
"""Stands between the values that a kind's parser finds in one cell."""

COUPLE = "⅋"
"""Stands between two people's given names in one value. Unlike "&", it outlasts cleaning."""

DEGREE = 100_000
"""How many steps a cleaned latitude or longitude has to the degree."""

BAND_LIMITS = np.array([2 << band for band in range(11)] + [1 << 13, 1 << 15, 1 << 17, 1 << 19])
"""The most rows that hold a value of each band; the last band has no limit."""

Cells = NDArray[np.uint8]
"""One row for each pair and one column for each field."""


class Level(IntEnum):
    """How two values agree, best first. Up to CONTAINED they count as agreeing."""

    BLANK = 0
    SAME = 1
    VARIANT = 2
    TYPO = 3
    LOOKALIKE = 4
    TYPOS = 5
    CONTAINED = 6
    PART = 7
    NUMBER = 8
    SIMILAR_1 = 9
    SIMILAR_2 = 10
    SIMILAR_3 = 11
    SIMILAR_4 = 12
    SIMILAR_5 = 13
    SIMILAR_6 = 14
    DIFFERENT = 15


TWO_PEOPLE = Level.SIMILAR_6
"""The level of a sex or a personal identifier that differs where the given names do too.

Either alone may be a slip. Together they are what tells Paul from his twin Paula.
"""


class Method(IntEnum):
    """The ways of comparing two values."""

    GIVEN = 0
    NAME = 1
    CODE = 2
    DATE = 3
    EMAIL = 4
    WORDS = 5
    SUFFIX = 6
    SEX = 7
    SITE = 8
    YEAR = 9
    QUANTITY = 10
    POINT = 11


ONLY_APART = (Method.SUFFIX, Method.SEX)
"""These can tell two rows apart, but never bring them together."""


BY_DISTANCE = (Method.YEAR, Method.QUANTITY, Method.POINT)
"""These read their values as numbers, whose spelling says nothing."""


class Style(IntEnum):
    """Which characters survive cleaning."""

    WORDS = 0
    CODE = 1
    PHONE = 2
    EMAIL = 3


def bands_of(counts: NDArray[np.integer]) -> NDArray[np.uint8]:
    """The band of each count of rows."""
    bands = np.zeros(len(counts), np.uint8)
    common = np.flatnonzero(counts > BAND_LIMITS[0])
    bands[common] = np.searchsorted(BAND_LIMITS, counts[common])
    return bands


def levels_of(cells: Cells) -> Cells:
    """The level of each cell. Kernels have the same in ``cell.pxd``."""
    return cells >> np.uint8(4)
