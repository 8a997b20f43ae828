"""From the postings of a query's edges to the rows that have a path.

1. Every posting marks its row with the query words that its edge covers.
2. Rows that cover enough words collect their postings, as lists of steps.
3. The Viterbi recurrence finds the cheapest path through each list (``paths.py``).

The first two are linear in the postings, and only rows that are likely to match reach the third.
If only the best few are sought, a row costs at least the words that it lacks. So steps 2 and 3 are
taken for the rows that lack least, and again for any that could still beat what those gave.
"""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Int32s, Int64s, UInt8s, UInt64s, prefetch
from cython.cimports.fuzzydedup.dp.kernels.bits import allocate
from cython.cimports.fuzzydedup.search.kernels.edges import table_of
from cython.cimports.fuzzydedup.search.kernels.lookup import Edge, Probe
from cython.cimports.fuzzydedup.search.kernels.paths import (
    COVER_BITS,
    LENGTH_BITS,
    NEVER,
    Field,
    Link,
    Match,
    Prices,
    Skipped,
    Step,
    Walk,
    report,
)
from cython.cimports.fuzzydedup.search.kernels.postings import (
    FIELD_MASK,
    FIELD_SHIFT,
    FLAGS,
    ROW_SHIFT,
)
from cython.cimports.fuzzydedup.search.kernels.walk import CHOSEN, MOST_REPEATS, MOST_SOUGHT, Lowest
from cython.cimports.libc.stdint import int32_t, int64_t, uint16_t, uint64_t
from cython.cimports.libc.stdlib import free, malloc
from numpy.typing import NDArray

_AHEAD = cython.declare(cython.Py_ssize_t, 4)
_USUAL_PLACEMENT = cython.declare(int32_t, 40)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _cover(walk: cython.pointer[Walk], wanted: cython.uint) -> cython.void:
    """Also list the rows, each once: as soon as they have every word if none may be dropped."""
    covers: cython.pointer[uint16_t] = walk.covers
    rows: cython.pointer[int32_t] = walk.rows
    postings: cython.pointer[cython.const[uint64_t]] = walk.postings
    may_drop: cython.int = walk.may_drop
    count: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    edge: cython.Py_ssize_t
    for edge in range(walk.edge_count):
        if edge + _AHEAD < walk.edge_count:
            prefetch(postings + walk.edges[edge + _AHEAD].first)
        bits: uint16_t = walk.probes[walk.edges[edge].probe].covers
        if bits:
            for i in range(walk.edges[edge].first, walk.edges[edge].stop):
                row: uint64_t = postings[i] >> ROW_SHIFT
                cover: uint16_t = covers[row]
                rows[count], covers[row] = row, cover | bits
                count += cover == 0 if may_drop else (cover != wanted) & (cover | bits == wanted)
    walk.row_count = count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _shortlist(walk: cython.pointer[Walk], wanted: cython.uint, needed: cython.uint) -> cython.void:
    """Keep the rows that cover enough words, and note what the words that they lack cost."""
    lost = cython.declare(Skipped[512])  # by the low byte of the words lacking, then by the high
    bit: cython.Py_ssize_t
    i: cython.Py_ssize_t
    lost[0] = lost[256] = Skipped(cost=0, words=0)
    for bit in range(min(walk.words, COVER_BITS)):
        half: cython.pointer[Skipped] = cython.address(lost[256 * (bit >> 3)])
        cost: int32_t = walk.skipped[bit + 1].cost - walk.skipped[bit].cost
        for i in range(1 << (bit & 7)):
            half[i | 1 << (bit & 7)] = Skipped(cost=half[i].cost + cost, words=half[i].words + 1)
    rows: cython.pointer[int32_t] = walk.rows
    may_drop: cython.int = walk.may_drop
    count: cython.Py_ssize_t = 0
    for i in range(walk.row_count):
        cover: cython.uint = walk.covers[rows[i]]
        low: Skipped = lost[wanted & ~cover & 255]
        high: Skipped = lost[256 + ((wanted & ~cover) >> 8)]
        if low.words + high.words <= may_drop and cover & needed:
            rows[count], walk.floors[count] = rows[i], low.cost + high.cost
            count += 1
    walk.row_count = count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _begin(lowest: cython.pointer[Lowest], size: cython.Py_ssize_t) -> cython.void:
    lowest.size = size
    i: cython.Py_ssize_t
    for i in range(size):
        lowest.numbers[i] = NEVER


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _note(lowest: cython.pointer[Lowest], number: int32_t) -> cython.void:
    at: cython.Py_ssize_t = lowest.size - 1
    if number < lowest.numbers[at]:
        while at and number < lowest.numbers[at - 1]:
            lowest.numbers[at] = lowest.numbers[at - 1]
            at -= 1
        lowest.numbers[at] = number


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _walk_best(walk: cython.pointer[Walk], sought: cython.Py_ssize_t) -> cython.void:
    """Report so many of the best rows, and whichever others it takes to be sure of those."""
    lowest = cython.declare(Lowest)
    _begin(cython.address(lowest), sought)
    i: cython.Py_ssize_t
    for i in range(walk.row_count):
        _note(cython.address(lowest), walk.floors[i])
    ceiling: int32_t = lowest.numbers[sought - 1] + _USUAL_PLACEMENT
    _walk_within(walk, ceiling)
    _begin(cython.address(lowest), sought)
    for i in range(walk.match_count):
        _note(cython.address(lowest), walk.matches[i].key >> LENGTH_BITS)
    if lowest.numbers[sought - 1] > ceiling:
        _walk_within(walk, lowest.numbers[sought - 1])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _walk_within(walk: cython.pointer[Walk], ceiling: int32_t) -> cython.void:
    """Report the rows that may cost so little, and take them off the list."""
    rows: cython.pointer[int32_t] = walk.rows
    stop: cython.Py_ssize_t = walk.row_count
    words: cython.uint = 0
    i: cython.Py_ssize_t
    for i in range(stop - 1, -1, -1):
        row: int32_t = rows[i]
        if walk.floors[i] <= ceiling:
            walk.row_count -= 1
            rows[i], rows[walk.row_count] = rows[walk.row_count], row
            walk.floors[i], walk.heads[row] = walk.floors[walk.row_count], -1
            words |= walk.covers[row]
            walk.covers[row] = CHOSEN * walk.alive[row]
    if words:
        _collect(walk, words)
    for i in range(walk.row_count, stop):
        walk.covers[rows[i]] = 0
        report(walk, rows[i])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _collect(walk: cython.pointer[Walk], words: cython.uint) -> cython.void:
    """List the steps of the chosen rows, which have only these `words`, in the query's order."""
    covers: cython.pointer[uint16_t] = walk.covers
    postings: cython.pointer[cython.const[uint64_t]] = walk.postings
    count: int32_t = 0
    edge: cython.Py_ssize_t
    i: cython.Py_ssize_t
    for edge in range(walk.edge_count - 1, -1, -1):
        if walk.probes[walk.edges[edge].probe].covers & ~words:
            continue
        first: cython.Py_ssize_t = walk.edges[edge].first
        for i in range(walk.edges[edge].stop - 1, first - 1, -1):
            row: uint64_t = postings[i] >> ROW_SHIFT
            if covers[row] != CHOSEN:
                continue
            if walk.fields[postings[i] >> FIELD_SHIFT & FIELD_MASK].cost >= NEVER or (
                i - MOST_REPEATS >= first and postings[i - MOST_REPEATS] >> ROW_SHIFT == row
            ):
                continue
            step: cython.pointer[Step] = walk.steps + count
            step.flags, step.edge, step.next = postings[i] & FLAGS, edge, walk.heads[row]
            step.posting = postings[i] - step.flags
            walk.heads[row] = count
            count += 1


def best_paths(
    probes: bytearray,
    edges: Int64s,
    postings: UInt64s,
    alive: UInt8s,
    links: Int32s,
    skipped: Int32s,
    fields: Int32s,
    prices: Int32s,
    wanted: cython.uint,
    needed: cython.uint,
    may_drop: cython.int,
    base: int64_t,
    taken: Int64s,
    sought: cython.Py_ssize_t,
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """A `Match` for each live row with a path; and the paths backwards: edge, field, position.

    There is at least one edge, and edges are in order of their start. `wanted` has the bits of the
    words that matter, of which `may_drop` can be left out, though not all that are `needed`.
    The first row has the slot `base`. Rows that are `taken`, as `Match` rows, are left out; so may
    be any that are not among the best `sought`, unless that is 0.
    """
    walk = cython.declare(Walk)
    walk.probes = cython.cast(cython.pointer[Probe], cython.cast(cython.p_char, probes))
    walk.edges = cython.cast(cython.pointer[Edge], cython.address(edges[0]))
    walk.edge_count = len(edges) * 8 // cython.sizeof(Edge)
    walk.links = cython.cast(cython.pointer[Link], cython.address(links[0]))
    walk.skipped = cython.cast(cython.pointer[Skipped], cython.address(skipped[0]))
    walk.postings, walk.alive = cython.address(postings[0]), cython.address(alive[0])
    walk.fields = cython.cast(cython.pointer[Field], cython.address(fields[0]))
    walk.words = len(skipped) // 2 - 1
    walk.prices = cython.cast(cython.pointer[Prices], cython.address(prices[0]))[0]
    walk.may_drop, walk.base, walk.match_count, walk.path_count = may_drop, base, 0, 0
    size: cython.Py_ssize_t = len(alive)
    occurrences: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    for i in range(walk.edge_count):
        occurrences += walk.edges[i].stop - walk.edges[i].first
    walk.covers = cython.cast(cython.pointer[uint16_t], allocate(size, 2))
    # Room for the worst case costs nothing until it is written to.
    most_rows: cython.Py_ssize_t = min(size, occurrences) + 1
    room: cython.p_void = malloc(
        most_rows * (cython.sizeof(Match) + 8) + occurrences * (cython.sizeof(Step) + 24) + 4 * size
    )
    try:
        if not room:
            raise MemoryError
        walk.matches = cython.cast(cython.pointer[Match], room)
        walk.steps = cython.cast(cython.pointer[Step], walk.matches + most_rows)
        walk.paths = cython.cast(cython.pointer[int64_t], walk.steps + occurrences)
        walk.rows = cython.cast(cython.pointer[int32_t], walk.paths + 3 * occurrences)
        walk.floors, walk.heads = walk.rows + most_rows, walk.rows + 2 * most_rows
        with cython.nogil:
            _cover(cython.address(walk), wanted)
            width: cython.Py_ssize_t = cython.sizeof(Match) // 8
            for i in range(taken.shape[0] // width):
                if 0 <= taken[i * width] - base < size:
                    walk.covers[taken[i * width] - base] = 0
            _shortlist(cython.address(walk), wanted, needed)
            if 0 < sought <= MOST_SOUGHT:
                _walk_best(cython.address(walk), sought)
            else:
                _walk_within(cython.address(walk), NEVER)
        matches = table_of(walk.matches, walk.match_count, cython.sizeof(Match))
        return matches, table_of(walk.paths, walk.path_count, 24)
    finally:
        free(room)
        free(walk.covers)
