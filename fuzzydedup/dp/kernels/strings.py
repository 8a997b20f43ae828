# cython: binding=True
"""Python's arguments turned into the kernels', and `distance`, for which that is most of the work.

This module does not need NumPy.
"""

import operator
from typing import TYPE_CHECKING, overload

import cython
from cython.cimports.cpython.pyport import PY_SSIZE_T_MAX
from cython.cimports.fuzzydedup.dp.kernels.bits import INDEL, LEVENSHTEIN, OSA, allocate
from cython.cimports.fuzzydedup.dp.kernels.edits import bounded_distance
from cython.cimports.fuzzydedup.dp.kernels.strings import (
    SHORT,
    PyUnicode_AsUCS4,
    PyUnicode_GetLength,
    Text,
)
from cython.cimports.libc.stdint import uint32_t
from cython.cimports.libc.stdlib import free

from fuzzydedup.errors import UsageError

if TYPE_CHECKING:
    from fuzzydedup.dp.costs import Costs

# More than any distance, with room to add lengths to it.
UNBOUNDED = cython.declare(cython.Py_ssize_t, PY_SSIZE_T_MAX // 4)


def length_of(string: object) -> cython.Py_ssize_t:
    """The length of a str; anything else is a TypeError."""
    if not isinstance(string, str):
        raise TypeError(f"Expected a str, not {type(string).__name__}.")
    return PyUnicode_GetLength(string)


def read_text(text: cython.pointer[Text], string: object) -> cython.int:
    """Fill a `Text`, which is then to be given to `drop_text`."""
    text.length = length_of(string)
    text.chars = text.few
    if text.length > SHORT:
        text.chars = cython.cast(
            cython.pointer[uint32_t], allocate(text.length, cython.sizeof(uint32_t))
        )
    PyUnicode_AsUCS4(
        string, cython.cast(cython.pointer[cython.Py_UCS4], text.chars), text.length, 0
    )
    return 0


def drop_text(text: cython.pointer[Text]) -> cython.void:
    if text.length > SHORT and text.chars != text.few:
        free(text.chars)


def metric_code(metric: object) -> cython.int:
    """The number by which kernels know a metric."""
    if metric == "levenshtein":
        return LEVENSHTEIN
    if metric == "osa":
        return OSA
    if metric == "indel":
        return INDEL
    raise UsageError(f'The metric is "levenshtein", "osa" or "indel", not {metric!r}.')


def edit_bound(max_edits: object) -> cython.Py_ssize_t:
    """`max_edits` as kernels take it."""
    if max_edits is None:
        return UNBOUNDED
    if not hasattr(max_edits, "__index__"):
        raise TypeError(f"max_edits is a whole number or None, not {max_edits!r}.")
    bound = operator.index(max_edits)
    if bound < 0:
        raise UsageError(f"max_edits is 0 or more, not {max_edits}.")
    return min(bound, UNBOUNDED)


@overload
def distance(
    a: str, b: str, *, metric: str = "levenshtein", max_edits: int | None = None, costs: None = None
) -> int: ...
@overload
def distance(
    a: str, b: str, *, metric: str = "levenshtein", max_edits: int | None = None, costs: "Costs"
) -> float: ...
@cython.annotation_typing(False)  # else subclasses of str and NumPy's integers would be refused
def distance(
    a: str,
    b: str,
    *,
    metric: str = "levenshtein",
    max_edits: int | None = None,
    costs: "Costs | None" = None,
) -> float:
    """The fewest edits that turn `a` into `b`, or `max_edits + 1` if that is more than the bound.

    "levenshtein" inserts, deletes and replaces; "osa" also swaps neighbours; "indel" only inserts
    and deletes. With `costs`, the answer is the least total cost, and `max_edits` bounds that.
    """
    bound = edit_bound(max_edits)
    if costs is None:
        return _distance(a, b, bound, metric_code(metric))
    from fuzzydedup.dp.costs import least_cost

    return least_cost(a, b, metric, costs, bound)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _distance(
    a: object, b: object, bound: cython.Py_ssize_t, metric: cython.int
) -> cython.Py_ssize_t:
    x = cython.declare(Text)
    y = cython.declare(Text)
    x.length = y.length = 0
    try:
        read_text(cython.address(x), a)
        read_text(cython.address(y), b)
        if x.length + y.length <= 2 * SHORT:  # over sooner than the GIL changes hands
            return bounded_distance(x.chars, x.length, y.chars, y.length, bound, metric)
        with cython.nogil:
            return bounded_distance(x.chars, x.length, y.chars, y.length, bound, metric)
    finally:
        drop_text(cython.address(x))
        drop_text(cython.address(y))
