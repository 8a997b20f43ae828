"""The cheapest way to read a query in each row that holds enough of it.

A query is a graph. Its nodes are places in the query, and an edge says that the text between two
nodes may be a certain term: "headphone" has one edge to "headphones", and a path of two through
"head" and "phone". A row matches if its terms give a path from the first node to the last; whole
words may be jumped, at a price. Each step also pays for how its term lies from the one before.
"""

from typing import Final

import cython
from cython.cimports.fuzzydedup.search.kernels.lookup import (
    COMPLETED,
    ENDING,
    FORM,
    PLURAL,
    TYPO,
    Probe,
)
from cython.cimports.fuzzydedup.search.kernels.paths import (
    APART,
    CLOSE,
    COVER_BITS,
    ELSEWHERE,
    LENGTH_BITS,
    NEVER,
    NEXT,
    NODE_SHIFT,
    REVERSED,
    TWICE,
    WITHIN_WORD,
    Field,
    Link,
    Match,
    Skipped,
    Step,
    Walk,
)
from cython.cimports.fuzzydedup.search.kernels.postings import (
    BEFORE_SUFFIX,
    FIELD_MASK,
    FIELD_SHIFT,
    HEAD,
    LENGTH_MASK,
    LENGTH_SHIFT,
    OF_ACCESSORY,
    POSITION_MASK,
)
from cython.cimports.libc.math import log2
from cython.cimports.libc.stdint import int32_t, int64_t, uint64_t

WORD_NODES: Final[int] = 1 << NODE_SHIFT
WORD_BITS: Final[int] = COVER_BITS
KEY_SHIFT: Final[int] = LENGTH_BITS
"""A key is a cost above so many bits of the cell's length."""
IMPOSSIBLE = NEVER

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


def report(walk: cython.pointer[Walk], row: int32_t) -> cython.void:
    """Add a row's match and its path to the walk's, if its steps make one."""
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
