"""The exact edit distance to the strings that the prefilter lets through."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Int32s, Int32sOut, UInt32s
from cython.cimports.fuzzydedup.dp.bulk.kernels.batch import Strings as Choices
from cython.cimports.fuzzydedup.dp.bulk.kernels.batch import distances_to
from cython.cimports.fuzzydedup.dp.kernels.bits import (
    Chars,
    Pattern,
    allocate,
    prepare,
    release,
)
from cython.cimports.fuzzydedup.dp.kernels.edits import pattern_distance, pattern_match
from cython.cimports.fuzzydedup.index.kernels.grams import (
    BATCH,
    FEWEST_ON_LANES,
    LONGEST_ON_LANES,
    WHOLE,
    BatchChars,
    BatchOffsets,
    GramIndex,
    Strings,
    Table,
    read_string,
    sift,
)
from cython.cimports.libc.stdint import int32_t, uint32_t
from cython.cimports.libc.stdlib import free
from numpy.typing import NDArray


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _measure(
    table: Strings,
    query: Chars,
    m: cython.Py_ssize_t,
    k: cython.Py_ssize_t,
    metric: cython.int,
    whole: cython.bint,
    strings: cython.pointer[cython.const[int32_t]],
    count: cython.Py_ssize_t,
    edits: cython.pointer[int32_t],
) -> cython.int:
    if whole and count >= FEWEST_ON_LANES and m + k <= LONGEST_ON_LANES:
        return _measure_on_lanes(table, query, m, k, metric, strings, count, edits)
    pattern = cython.declare(Pattern)
    longest: cython.Py_ssize_t = table.lengths[table.buckets - 1]
    chars = cython.cast(
        cython.pointer[uint32_t], allocate(min(longest, m + k) if whole else longest, 4)
    )
    i: cython.Py_ssize_t
    try:
        prepare(cython.address(pattern), query, m)
        try:
            for i in range(count):
                n: cython.Py_ssize_t = read_string(table, strings[i], chars)
                if whole:
                    edits[i] = pattern_distance(cython.address(pattern), chars, n, k, metric)
                else:
                    edits[i] = pattern_match(
                        cython.address(pattern), chars, n, k, metric, cython.NULL
                    )
        finally:
            release(cython.address(pattern))
    finally:
        free(chars)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _measure_on_lanes(
    table: Strings,
    query: Chars,
    m: cython.Py_ssize_t,
    k: cython.Py_ssize_t,
    metric: cython.int,
    strings: cython.pointer[cython.const[int32_t]],
    count: cython.Py_ssize_t,
    edits: cython.pointer[int32_t],
) -> cython.int:
    chars = cython.declare(BatchChars)
    offsets = cython.declare(BatchOffsets)
    choices = cython.declare(Choices)
    choices.chars = chars
    choices.offsets = offsets
    choices.ids = cython.NULL
    offsets[0] = 0
    i: cython.Py_ssize_t
    while count:
        choices.count = min(count, BATCH)
        for i in range(choices.count):
            offsets[i + 1] = offsets[i] + read_string(
                table, strings[i], cython.address(chars[offsets[i]])
            )
        distances_to(query, m, choices, k, metric, edits)
        strings += choices.count
        edits += choices.count
        count -= choices.count
    return 0


def edits_to(
    index: GramIndex,
    query: UInt32s,
    k: cython.Py_ssize_t,
    metric: cython.int,
    whole: cython.bint,
    strings: Int32s,
) -> NDArray[np.int32]:
    """The edits to each candidate, or to its nearest substring; k + 1 if more than k."""
    edits = np.empty(len(strings) + 1, np.int32)
    out: Int32sOut = edits
    if len(strings):
        with cython.nogil:
            _measure(
                cython.address(index.table),
                cython.address(query[0]),
                len(query) - 1,
                k,
                metric,
                whole,
                cython.address(strings[0]),
                len(strings),
                cython.address(out[0]),
            )
    return edits[: len(strings)]


def join_strings(
    index: GramIndex,
    start: cython.Py_ssize_t,
    stop: cython.Py_ssize_t,
    k: cython.Py_ssize_t,
    metric: cython.int,
    pairs: Int32sOut,
) -> tuple[int, int]:
    """Write (left, right, edits) for each string from `start` and its later matches.

    Stops at `stop`, or when `pairs` might overflow. Returns the next string and the items used.
    """
    table: cython.pointer[Table] = cython.address(index.table)
    scratch: Int32sOut = np.empty(2 * index.size + index.longest + 1, np.int32)
    found: cython.pointer[int32_t] = cython.address(scratch[0])
    edits: cython.pointer[int32_t] = found + index.size
    query = cython.cast(cython.pointer[uint32_t], edits + index.size)
    used: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    with cython.nogil:
        while start < stop and used + 3 * index.size <= len(pairs):
            m: cython.Py_ssize_t = read_string(table, start, query)
            count: cython.Py_ssize_t = sift(table, query, m, k, metric, WHOLE, start + 1, found)
            if count:
                _measure(table, query, m, k, metric, True, found, count, edits)
            for i in range(count):
                pairs[used], pairs[used + 1], pairs[used + 2] = start, found[i], edits[i]
                used += 3 * (edits[i] <= k)
            start += 1
    return start, used
