"""The cheapest way to read a query in each row that holds enough of it.

A query is a graph. Its nodes are places in the query, and an edge says that the text between two
nodes may be a certain term: "headphone" has one edge to "headphones", and a path of two through
"head" and "phone". A row matches if its terms give a path from the first node to the last; whole
words may be jumped, at a price. Each step also pays for how its term lies from the one before.

1. Every posting marks its row with the query words that its edge covers.
2. Rows that cover enough words collect their postings, as lists of steps.
3. The Viterbi recurrence finds the cheapest path through each list.

The first two are linear in the postings, and only rows that are likely to match reach the third.
If only the best few are sought, a row costs at least the words that it lacks. So steps 2 and 3 are
taken for the rows that lack least, and again for any that could still beat what those gave.
"""

from typing import Final

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Int32s, Int64s, UInt8s, UInt64s, prefetch
from cython.cimports.fuzzydedup.dp.kernels.bits import allocate
from cython.cimports.fuzzydedup.search.kernels.lookup import (
    COMPLETED,
    ENDING,
    FORM,
    PLURAL,
    TYPO,
    Edge,
    Probe,
    table_of,
)
from cython.cimports.fuzzydedup.search.kernels.paths import (
    APART,
    CHOSEN,
    CLOSE,
    COVER_BITS,
    ELSEWHERE,
    LENGTH_BITS,
    MOST_REPEATS,
    MOST_SOUGHT,
    NEVER,
    NEXT,
    NODE_SHIFT,
    REVERSED,
    TWICE,
    WITHIN_WORD,
    Field,
    Link,
    Lowest,
    Match,
    Prices,
    Skipped,
    Step,
    Walk,
)
from cython.cimports.fuzzydedup.search.kernels.postings import (
    BEFORE_SUFFIX,
    FIELD_MASK,
    FIELD_SHIFT,
    FLAGS,
    HEAD,
    LENGTH_MASK,
    LENGTH_SHIFT,
    OF_ACCESSORY,
    POSITION_MASK,
    ROW_SHIFT,
)
from cython.cimports.libc.math import log2
from cython.cimports.libc.stdint import int32_t, int64_t, uint16_t, uint64_t
from cython.cimports.libc.stdlib import free, malloc
from numpy.typing import NDArray

WORD_NODES: Final[int] = 1 << NODE_SHIFT
WORD_BITS: Final[int] = COVER_BITS
IMPOSSIBLE = NEVER

_AHEAD = cython.declare(cython.Py_ssize_t, 4)
_USUAL_PLACEMENT = cython.declare(int32_t, 40)
_COST_OF_DOUBLE_LENGTH = cython.declare(cython.double, 4)
_FURTHEST_CLOSE = cython.declare(int64_t, 3)
# A long text holds many words by chance, so there each one that does not follow the last pays more.
_COST_OF_DOUBLE_PROSE = cython.declare(cython.double, 20)
_LONGEST_TITLE = cython.declare(cython.double, 24)
_length_costs = cython.declare(int32_t[256])
_prose_costs = cython.declare(int32_t[256])
for _length in range(1, 256):
    _length_costs[_length] = round(_COST_OF_DOUBLE_LENGTH * log2(_length))
    _prose_costs[_length] = max(round(_COST_OF_DOUBLE_PROSE * log2(_length / _LONGEST_TITLE)), 0)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _cover(walk: cython.pointer[Walk]) -> cython.void:
    covers: cython.pointer[uint16_t] = walk.covers
    rows: cython.pointer[int32_t] = walk.rows
    postings: cython.pointer[cython.const[uint64_t]] = walk.postings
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
                count += cover == 0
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
        _report(walk, rows[i])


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
            if _field(walk, postings[i]).cost >= NEVER or (
                i - MOST_REPEATS >= first and postings[i - MOST_REPEATS] >> ROW_SHIFT == row
            ):
                continue
            step: cython.pointer[Step] = walk.steps + count
            step.flags, step.edge, step.next = postings[i] & FLAGS, edge, walk.heads[row]
            step.posting = postings[i] - step.flags
            walk.heads[row] = count
            count += 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _lie(steps: cython.pointer[Step], last: int32_t, after: uint64_t) -> cython.int:
    before: uint64_t = steps[last].posting
    while last >= 0:
        if steps[last].posting == after:
            return TWICE
        last = steps[last].back
    gap: int64_t = cython.cast(int64_t, after - before)
    if gap == 1:
        return NEXT
    if before >> FIELD_SHIFT != after >> FIELD_SHIFT:
        return ELSEWHERE
    if 0 < gap <= _FURTHEST_CLOSE:
        return CLOSE
    return REVERSED if -_FURTHEST_CLOSE < gap < 0 else APART


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _probe(
    walk: cython.pointer[Walk], step: cython.pointer[Step]
) -> cython.pointer[cython.const[Probe]]:
    return walk.probes + walk.edges[step.edge].probe


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _jump(walk: cython.pointer[Walk], start: int32_t, end: int32_t, dropped: int32_t) -> Skipped:
    """The cost of going from one node to another with no edge, and the words then dropped."""
    if start == end:
        return Skipped(cost=0, words=dropped)
    if start > end or (start | end) & WITHIN_WORD:
        return Skipped(cost=NEVER, words=0)
    start, end = start >> NODE_SHIFT, end >> NODE_SHIFT
    dropped += walk.skipped[end].words - walk.skipped[start].words
    cost: int32_t = walk.skipped[end].cost - walk.skipped[start].cost
    return Skipped(cost=cost if dropped <= walk.may_drop else NEVER, words=dropped)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_left_behind(
    walk: cython.pointer[Walk], step: cython.pointer[Step], node: int32_t
) -> cython.bint:
    """Whether no path can go on from a step at this node or a later one."""
    end: int32_t = _probe(walk, step).end
    word: int32_t = node & ~WITHIN_WORD
    return end < word and _jump(walk, end, word, step.dropped).cost >= NEVER


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _field(walk: cython.pointer[Walk], posting: uint64_t) -> cython.pointer[cython.const[Field]]:
    return walk.fields + (posting >> FIELD_SHIFT & FIELD_MASK)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_prose(walk: cython.pointer[Walk], posting: uint64_t) -> cython.bint:
    length: cython.int = posting >> LENGTH_SHIFT & LENGTH_MASK
    return length >= _field(walk, posting).shortest_prose


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _reach(walk: cython.pointer[Walk], head: int32_t, step: cython.pointer[Step]) -> cython.void:
    """Find the cheapest path to a step, given those to the steps before it."""
    probe: cython.pointer[cython.const[Probe]] = _probe(walk, step)
    link: cython.pointer[cython.const[Link]] = walk.links + probe.link
    jump: Skipped = _jump(walk, 0, probe.start, 0)
    step.back, step.total, step.spelling, step.dropped = -1, jump.cost, jump.cost, jump.words
    while _probe(walk, walk.steps + head).start < probe.start:
        before: cython.pointer[Step] = walk.steps + head
        jump = _jump(walk, _probe(walk, before).end, probe.start, before.dropped)
        if before.total + jump.cost < step.total:
            lie: cython.int = _lie(walk.steps, head, step.posting)
            spelling: int32_t = jump.cost + link.spelling[lie]
            # Another word may stand where one was left out.
            placement: int32_t = link.placement[NEXT if jump.cost and lie == CLOSE else lie]
            if before.total + spelling + placement < step.total:
                step.total = before.total + spelling + placement
                step.back, step.spelling, step.dropped = (
                    head,
                    before.spelling + spelling,
                    jump.words,
                )
        head = before.next
    step.spelling += walk.edges[step.edge].cost
    step.total += walk.edges[step.edge].cost
    step.total += _field(walk, step.posting).cost
    length: cython.Py_ssize_t = step.posting >> LENGTH_SHIFT & LENGTH_MASK
    last: uint64_t = walk.steps[step.back].posting if step.back >= 0 else ~step.posting
    if last >> FIELD_SHIFT != step.posting >> FIELD_SHIFT:
        step.total += _length_costs[length]
    is_prose = _is_prose(walk, step.posting)
    if last + 1 != step.posting:
        gap: int64_t = cython.cast(int64_t, step.posting - last)
        is_close: cython.bint = -_FURTHEST_CLOSE <= gap <= _FURTHEST_CLOSE
        step.total += _prose_costs[length] + (walk.prices.prose * is_prose >> is_close)
    slip: int32_t = walk.edges[step.edge].cost
    if walk.edges[step.edge].kind > PLURAL:
        step.total += slip * probe.doubt // 100
    if is_prose and walk.edges[step.edge].kind == TYPO:  # it is near some word of any long text
        step.total, step.spelling = step.total + slip, step.spelling + slip


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _best_path(walk: cython.pointer[Walk], head: int32_t, match: cython.pointer[Match]) -> int32_t:
    """The last step of a row's cheapest path, with its costs in `match`; -1 if it has none."""
    best: int32_t = -1
    least: int32_t = NEVER
    at: int32_t = head
    while at >= 0:
        step: cython.pointer[Step] = walk.steps + at
        while _is_left_behind(walk, walk.steps + head, _probe(walk, step).start):
            head = walk.steps[head].next
        _reach(walk, head, step)
        jump: Skipped = _jump(walk, _probe(walk, step).end, walk.words << NODE_SHIFT, step.dropped)
        if step.total + jump.cost < least:
            best, least = at, step.total + jump.cost
            match.spelling, match.dropped = step.spelling + jump.cost, jump.words
            match.placement = step.total - step.spelling
        at = step.next
    return best


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _reading(walk: cython.pointer[Walk], step: cython.pointer[Step]) -> uint64_t:
    """A step's share of its row's reading. All sure ways to write a word have the same."""
    if walk.edges[step.edge].kind in (TYPO, COMPLETED, ENDING):
        return walk.edges[step.edge].hash
    return _probe(walk, step).covers * cython.cast(uint64_t, 0x1E3779B97F4A7C15)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_cut_short(walk: cython.pointer[Walk], step: cython.pointer[Step]) -> cython.bint:
    is_last: cython.bint = _probe(walk, step).end == walk.words << NODE_SHIFT
    return walk.edges[step.edge].kind == COMPLETED and not is_last


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _report(walk: cython.pointer[Walk], row: int32_t) -> cython.void:
    match: cython.pointer[Match] = walk.matches + walk.match_count
    at: int32_t = _best_path(walk, walk.heads[row], match)
    if at < 0:
        return
    paths: cython.pointer[int64_t] = walk.paths
    used: cython.Py_ssize_t = walk.path_count
    match.slot, match.path_start, match.edits, match.length = walk.base + row, used, 0, 0
    reading: uint64_t = 0
    after: uint64_t = 0
    flags: cython.int = 0
    is_all_prose: cython.bint = True
    is_corrected: cython.bint = False
    endings: cython.int = 0
    while at >= 0:
        step: cython.pointer[Step] = walk.steps + at
        if _field(walk, step.posting).is_title:
            flags |= step.flags & ~(BEFORE_SUFFIX if after == step.posting + 1 else 0)
        after = step.posting
        is_all_prose &= _is_prose(walk, after)
        is_corrected |= walk.edges[step.edge].kind == TYPO or _is_cut_short(walk, step)
        endings += walk.edges[step.edge].kind in (PLURAL, FORM)
        match.edits += walk.edges[step.edge].edits
        match.length = max(
            match.length, cython.cast(int64_t, step.posting >> LENGTH_SHIFT & LENGTH_MASK)
        )
        reading += _reading(walk, step)
        paths[3 * used] = step.edge
        paths[3 * used + 1] = step.posting >> FIELD_SHIFT & FIELD_MASK
        paths[3 * used + 2] = step.posting & POSITION_MASK
        used += 1
        at = step.back
    match.reading, match.path_stop = reading, used
    match.placement += walk.prices.suffix * (flags & BEFORE_SUFFIX != 0)
    match.placement += walk.prices.only_prose * is_all_prose
    match.placement += walk.prices.second_change * endings * is_corrected
    if not flags & HEAD:
        is_served: cython.bint = flags & OF_ACCESSORY
        match.placement += walk.prices.accessory if is_served else walk.prices.no_head
    match.support = 0
    match.key = match.spelling + match.placement << LENGTH_BITS | match.length
    walk.match_count, walk.path_count = walk.match_count + 1, used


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
            _cover(cython.address(walk))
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
