"""The tables of a query's probes and of the edges that they found."""

from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.bytearray import PyByteArray_FromStringAndSize
from cython.cimports.fuzzydedup.arrays import DoublesOut, Int64s, Int64sOut, UInt8s, UInt64s
from cython.cimports.fuzzydedup.dp.kernels.bits import allocate
from cython.cimports.fuzzydedup.search.kernels.lookup import COMPLETED, TYPO, Edge, Probe
from cython.cimports.fuzzydedup.search.kernels.paths import NODE_SHIFT
from cython.cimports.fuzzydedup.search.kernels.postings import (
    FIELD_MASK,
    FIELD_SHIFT,
    HEAD,
    ROW_SHIFT,
)
from cython.cimports.libc.stdint import int32_t, int64_t
from cython.cimports.libc.stdlib import free
from numpy.typing import NDArray

_ARRAY = cython.declare(object, np.ndarray)
_INT64 = cython.declare(object, np.dtype(np.int64))
_A_TITLE = cython.declare(int64_t, 1 << 32)


def table_of(
    rows: cython.pointer[cython.const[cython.void]],
    count: cython.Py_ssize_t,
    size: cython.Py_ssize_t,
) -> Any:
    """A copy of so many structs of 64-bit fields, as an array with a row for each."""
    copy = PyByteArray_FromStringAndSize(cython.cast(cython.p_char, rows), count * size)
    return _ARRAY((count, size // 8), _INT64, copy)


def probe_table(probes: list[tuple[Any, ...]], middles: list[tuple[int, int]]) -> bytearray:
    """The `Probe` rows of tuples that may stop short. Words' `middles` are a node and a bit."""
    table = bytearray(len(probes) * cython.sizeof(Probe))
    rows = cython.cast(cython.pointer[Probe], cython.cast(cython.p_char, table))
    i: cython.Py_ssize_t
    at: cython.Py_ssize_t
    for i in range(len(probes)):
        probe: tuple[Any, ...] = probes[i]
        rows[i].length = len(probe[0])
        for at in range(1, len(probe)):
            cython.cast(cython.pointer[int32_t], rows + i)[at] = probe[at]
    for at in range(len(middles)):
        node: int32_t = middles[at][0]
        bit: int32_t = middles[at][1]
        for i in range(len(probes)):
            rows[i].covers |= bit * (rows[i].start <= node < rows[i].end)
    return table


def sure_edges(edges: Int64s, most_cost: int64_t, used: Int64s) -> NDArray[np.int64]:
    """The cheap edges that guess at no letter, and those whose hash plus probe is `used`."""
    width: cython.Py_ssize_t = cython.sizeof(Edge) // 8
    kept = cython.cast(cython.pointer[Edge], allocate(len(edges), 8))
    count: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    j: cython.Py_ssize_t
    for i in range(len(edges) // width):
        edge = cython.cast(cython.pointer[Edge], cython.address(edges[i * width]))
        is_sure: cython.bint = edge.kind not in (TYPO, COMPLETED) and edge.cost <= most_cost
        for j in range(used.shape[0]):
            is_sure |= edge.hash + edge.probe == used[j]
        kept[count] = edge[0]
        count += is_sure != 0
    try:
        return table_of(kept, count, cython.sizeof(Edge))
    finally:
        free(kept)


def count_words(
    probes: bytearray,
    edges: Int64s,
    postings: UInt64s,
    alive: UInt8s,
    is_title: UInt8s,
    half_a_count: int64_t,
    known: Int64sOut,
    sums: DoublesOut,
) -> None:
    """Add to each word's three `sums` how often its terms occur, in titles, and as their heads.

    A term counts half for each `half_a_count` that it costs. `known` keeps the last two counts of
    each term once they are made, in one number so that threads may share it.
    """
    all_probes = cython.cast(cython.pointer[Probe], cython.cast(cython.p_char, probes))
    width: cython.Py_ssize_t = cython.sizeof(Edge) // 8
    at: cython.Py_ssize_t
    i: cython.Py_ssize_t
    for at in range(len(edges) // width):
        edge = cython.cast(cython.pointer[Edge], cython.address(edges[at * width]))
        counts: int64_t = known[edge.term] - 1
        if counts < 0:
            counts = 0
            for i in range(edge.first, edge.stop):
                is_live: cython.bint = alive[postings[i] >> ROW_SHIFT]
                if is_live and is_title[postings[i] >> FIELD_SHIFT & FIELD_MASK]:
                    counts += _A_TITLE + (postings[i] & HEAD != 0)
            known[edge.term] = counts + 1
        word: cython.Py_ssize_t = all_probes[edge.probe].start >> NODE_SHIFT
        weight: cython.double = 1.0 / (1 << min(edge.cost // half_a_count, 16))
        sums[3 * word] += weight * edge.count
        sums[3 * word + 1] += weight * (counts // _A_TITLE)
        sums[3 * word + 2] += weight * (counts % _A_TITLE)
