"""The level of agreement of two numbers, by how far apart they are.

The levels keep their order and lose their names here. ``explain`` has the distance of each.
"""

import cython
from cython.cimports.fuzzydedup.dedup.compare.kernels.values import (
    CONTAINED,
    DIFFERENT,
    LOOKALIKE,
    SAME,
    SIMILAR_1,
    SIMILAR_2,
    SIMILAR_3,
    SIMILAR_4,
    TYPO,
    TYPOS,
    Value,
    edits_between,
)
from cython.cimports.libc.math import NAN, cos, fabs, isnan, pi, sqrt

from fuzzydedup.dedup import levels

DEGREE = cython.declare(cython.double, levels.DEGREE)
METRES_A_DEGREE = cython.declare(cython.double, 111_200)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _number(value: Value) -> cython.double:
    """Reads "m12p5" as -12.5. What is no number is NaN, and so differs from everything."""
    total: cython.double = 0
    scale: cython.double = 1
    is_fraction: cython.bint = False
    i: cython.Py_ssize_t
    for i in range(value.size):
        if ord("0") <= value.chars[i] <= ord("9"):
            total = 10 * total + (value.chars[i] - ord("0"))
            scale *= 10 if is_fraction else 1
        elif value.chars[i] == ord("p") and not is_fraction:
            is_fraction = True
        elif value.chars[i] == ord("m") and i == 0:
            scale = -1
        else:
            return NAN
    return total / scale


def compare_years(a: Value, b: Value) -> cython.int:
    apart: cython.double = fabs(_number(a) - _number(b))
    if apart <= 2:
        return TYPO if apart <= 1 else TYPOS
    if apart <= 5:
        return SIMILAR_1
    if a.size == 4 and edits_between(a, b, 1) == 1:
        return SIMILAR_2
    return SIMILAR_3 if apart <= 10 else DIFFERENT


def compare_quantities(a: Value, b: Value) -> cython.int:
    one, other = _number(a), _number(b)
    if isnan(one * other) or one * other <= 0:
        return DIFFERENT
    apart: cython.double = fabs(one - other) / max(fabs(one), fabs(other))
    if apart <= 0.05:
        return TYPO if apart <= 0.01 else TYPOS
    if apart <= 0.3:
        return SIMILAR_1 if apart <= 0.15 else SIMILAR_2
    return SIMILAR_3 if apart <= 0.5 else DIFFERENT


def compare_points(north_a: Value, east_a: Value, north_b: Value, east_b: Value) -> cython.int:
    one, other = _number(north_a) / DEGREE, _number(north_b) / DEGREE
    east: cython.double = fabs(_number(east_a) - _number(east_b)) / DEGREE
    east = min(east, 360 - east) * cos((one + other) / 2 * pi / 180)
    metres: cython.double = METRES_A_DEGREE * sqrt((one - other) ** 2 + east**2)
    if metres <= 150:
        return (
            SAME if metres <= 5 else TYPO if metres <= 25 else LOOKALIKE if metres <= 60 else TYPOS
        )
    if metres <= 1000:
        return CONTAINED if metres <= 400 else SIMILAR_1
    if metres <= 10_000:
        return SIMILAR_2 if metres <= 3000 else SIMILAR_3
    return SIMILAR_4 if metres <= 50_000 else DIFFERENT
