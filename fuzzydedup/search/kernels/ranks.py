"""Of the rows that have a path: which count as matches, what each costs in all, and their order.

A *reading* is the set of terms that a row matched with, singular and plural counting as one.
Between corrections the catalogue decides: a reading that few rows share is penalised, so "toiled
seat" is "toilet seat" rather than "tiled seat". The words as typed are never penalised.
"""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Int64s, Int64sOut
from cython.cimports.fuzzydedup.dp.kernels.bits import allocate
from cython.cimports.fuzzydedup.search.kernels.paths import LENGTH_BITS, Match
from cython.cimports.libc.math import log2
from cython.cimports.libc.stdint import int32_t, int64_t, uint64_t
from cython.cimports.libc.stdlib import free
from numpy.typing import NDArray

_MANY_TO_FEW = cython.declare(cython.int, 5)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _keep_within(
    matches: cython.pointer[Match], count: cython.Py_ssize_t, most: int64_t
) -> cython.Py_ssize_t:
    kept: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    for i in range(count):
        if matches[i].spelling <= most:
            matches[kept] = matches[i]
            kept += 1
    return kept


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _keep_if_common(
    matches: cython.pointer[Match], count: cython.Py_ssize_t, most: int64_t, many: int64_t
) -> cython.Py_ssize_t:
    """A row beyond `most` stays only if so `many` share its reading that the few are misspelled."""
    kept: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    for i in range(count):
        if matches[i].spelling <= most or (matches[i].edits == 1 and matches[i].support >= many):
            matches[kept] = matches[i]
            kept += 1
    return kept


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _count_readings(matches: cython.pointer[Match], count: cython.Py_ssize_t) -> int64_t:
    """Set each `support` to the number of rows with that reading, and return the greatest."""
    size: uint64_t = 2 * count
    # An open hash table of the first row with each reading, plus one. `key` notes that row.
    firsts = cython.cast(cython.pointer[int32_t], allocate(size, 4))
    greatest: int64_t = 0
    i: cython.Py_ssize_t
    for i in range(count):
        place: uint64_t = (cython.cast(uint64_t, matches[i].reading) >> 32) * size >> 32
        while firsts[place] and matches[firsts[place] - 1].reading != matches[i].reading:
            place = (place + 1) % size
        if not firsts[place]:
            firsts[place], matches[i].support = i + 1, 0
        matches[i].key = firsts[place] - 1
        matches[matches[i].key].support += 1
    free(firsts)
    for i in range(count):
        matches[i].support = matches[matches[i].key].support
        greatest = max(greatest, matches[i].support)
    return greatest


def rank(
    table: Int64sOut,
    close: int64_t,
    wide: int64_t,
    wide_of_exact: int64_t,
    enough: cython.Py_ssize_t,
    half_support: cython.double,
) -> int:
    """Move the matches among one or more `Match` rows to the front, and return their number.

    They are the rows spelled no more than `close` worse than the best row, which is the cheapest by
    spelling and placement. If those are not `enough` the margin is `wide`, or `wide_of_exact` if
    the best is as typed and no far commoner reading is one edit away. `support` is set to its
    penalty, and `key` to the cost above the length.
    """
    matches = cython.cast(cython.pointer[Match], cython.address(table[0]))
    count: cython.Py_ssize_t = len(table) * 8 // cython.sizeof(Match)
    best: int64_t = matches[0].spelling
    least: int64_t = best + matches[0].placement
    near: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(count):
            cost: int64_t = matches[i].spelling + matches[i].placement
            if cost < least or (cost == least and matches[i].spelling < best):
                least, best = cost, matches[i].spelling
        for i in range(count):
            near += matches[i].spelling <= best + close
        count = _keep_within(matches, count, best + (close if near >= enough else wide))
        greatest: cython.double = _count_readings(matches, count)
        if not best and near < enough:
            count = _keep_if_common(matches, count, wide_of_exact, near * _MANY_TO_FEW)
        for i in range(count):
            match: cython.pointer[Match] = matches + i
            guessed: cython.bint = (match.edits if match.dropped else match.spelling) > 0
            if guessed and match.support < greatest:
                match.support = cython.cast(int64_t, half_support * log2(greatest / match.support))
            else:
                match.support = 0
            match.key = (
                match.spelling + match.placement + match.support << LENGTH_BITS | match.length
            )
    return count


def cheapest(table: Int64s) -> int:
    """The first of one or more `Match` rows by key, then by reading."""
    matches = cython.cast(cython.pointer[Match], cython.address(table[0]))
    count: cython.Py_ssize_t = len(table) * 8 // cython.sizeof(Match)
    best: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    for i in range(count):
        is_tied: cython.bint = matches[i].key == matches[best].key
        if matches[i].key < matches[best].key or (
            is_tied and matches[i].reading < matches[best].reading
        ):
            best = i
    return best


def few_lowest(keys: Int64s, rows: Int64s, limit: cython.Py_ssize_t) -> NDArray[np.int64]:
    """The places of so many lowest keys, in order, then by row. It takes that number squared."""
    places = np.empty(min(limit, len(keys)), np.int64)
    out: Int64sOut = places
    i: cython.Py_ssize_t
    for i in range(keys.shape[0]):
        at: cython.Py_ssize_t = min(i, limit)
        while at and keys[i] - (rows[i] < rows[out[at - 1]]) < keys[out[at - 1]]:
            if at < limit:
                out[at] = out[at - 1]
            at -= 1
        if at < limit:
            out[at] = i
    return places
