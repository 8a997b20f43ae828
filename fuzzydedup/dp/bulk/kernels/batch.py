"""Many distances at once, on the vector lanes of `lanes.h`.

The choices are the patterns, one to a lane of 16, 32 or 64 bits as their length needs; longer ones
go one by one. A *tile* is as many of them as keep their masks in the first-level cache. The masks
are laid out by symbol, so one load fetches a query character's mask for a whole vector of choices.
A tile is built once and every query is run against it.
"""

import cython
from cython.cimports.fuzzydedup.arrays import Int32sOut, Int64s, UInt32s
from cython.cimports.fuzzydedup.dp.bulk.kernels.batch import (
    SCREEN_MASKS,
    SEGMENT,
    TILE_LANES,
    Batch,
    Strings,
)
from cython.cimports.fuzzydedup.dp.bulk.kernels.lanes import (
    GROUP_BYTES,
    SEGMENTS,
    lanes_best_level,
    lanes_distances,
    lanes_screen,
)
from cython.cimports.fuzzydedup.dp.kernels.bits import WORD, Chars, Prepared, allocate, copy_masks
from cython.cimports.fuzzydedup.dp.kernels.edits import bounded_distance
from cython.cimports.libc.stdint import INT32_MAX, int32_t, int64_t, uint16_t, uint32_t, uint64_t
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

BEST_LEVEL: int = lanes_best_level()
CACHE_BYTES = cython.declare(cython.Py_ssize_t, 32 * 1024)
level = cython.declare(cython.int, BEST_LEVEL)


def use_level(wanted: int) -> None:
    """Use narrower vectors than the processor has, so that tests can run each width."""
    global level
    level = max(0, min(wanted, BEST_LEVEL))


def fill_block(
    query_chars: UInt32s,
    query_offsets: Int64s,
    choice_chars: UInt32s,
    choice_offsets: Int64s,
    max_edits: cython.Py_ssize_t,
    metric: cython.int,
    out: Int32sOut,
    out_stride: cython.Py_ssize_t,
) -> None:
    """Write the distance from query q to choice c in `out[q * out_stride + c]`."""
    batch = cython.declare(Batch)
    batch.queries = _strings(query_chars, query_offsets)
    batch.choices = _strings(choice_chars, choice_offsets)
    batch.bound, batch.metric = max_edits, metric
    batch.out, batch.out_stride = cython.address(out[0]), out_stride
    with cython.nogil:
        _run(cython.address(batch))


@cython.cfunc
def _strings(chars: UInt32s, offsets: Int64s) -> Strings:
    first: Chars = cython.address(chars[0]) if len(chars) else cython.NULL
    return Strings(
        chars=first, offsets=cython.address(offsets[0]), ids=cython.NULL, count=len(offsets) - 1
    )


def distances_to(
    query: Chars,
    m: cython.Py_ssize_t,
    choices: Strings,
    max_edits: cython.Py_ssize_t,
    metric: cython.int,
    out: cython.pointer[int32_t],
) -> cython.int:
    """Write the bounded distance from one query to each choice."""
    offsets = cython.declare(int64_t[2], [0, m])
    batch = cython.declare(Batch)
    batch.queries.chars, batch.queries.offsets = query, offsets
    batch.queries.ids, batch.queries.count = cython.NULL, 1
    batch.choices, batch.bound, batch.metric = choices, max_edits, metric
    batch.out, batch.out_stride = out, 0
    return _run(cython.address(batch))


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _run(batch: cython.pointer[Batch]) -> cython.int:
    batch.symbol_of = batch.symbols = cython.NULL
    memory: cython.p_char = cython.NULL
    try:
        _number_symbols(batch)
        groups: cython.Py_ssize_t = CACHE_BYTES // (batch.alphabet * GROUP_BYTES)
        batch.stride = max(1, min(groups, TILE_LANES * 2 // GROUP_BYTES)) * GROUP_BYTES
        memory = cython.cast(cython.p_char, allocate(batch.alphabet + 3, batch.stride))
        batch.masks = memory + (-cython.cast(cython.size_t, memory) & (GROUP_BYTES - 1))  # aligned
        left: cython.Py_ssize_t = batch.choices.count
        bits: cython.int = 16
        while left and bits <= WORD:
            left -= _run_width(batch, bits)
            bits *= 2
        if left:
            _run_long(batch)
    finally:
        free(batch.symbol_of)
        free(batch.symbols)
        free(memory)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _number_symbols(batch: cython.pointer[Batch]) -> cython.int:
    i: cython.Py_ssize_t
    chars: Chars = batch.queries.chars + batch.queries.offsets[0]
    total: cython.Py_ssize_t = batch.queries.offsets[batch.queries.count] - batch.queries.offsets[0]
    highest: uint32_t = 0
    for i in range(total):
        highest = max(highest, chars[i])
    batch.past_chars = highest + 1
    batch.symbol_of = cython.cast(cython.pointer[int32_t], allocate(highest + 2, 4))
    batch.symbols = cython.cast(cython.pointer[int32_t], allocate(total, 4))
    batch.alphabet = 1
    for i in range(total):
        if not batch.symbol_of[chars[i]]:
            batch.symbol_of[chars[i]] = batch.alphabet
            batch.alphabet += 1
        batch.symbols[i] = batch.symbol_of[chars[i]]
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bounds(strings: Strings, index: cython.Py_ssize_t) -> cython.pointer[cython.const[int64_t]]:
    """Where a string starts and ends."""
    return strings.offsets + (strings.ids[index] if strings.ids else index)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _run_width(batch: cython.pointer[Batch], bits: cython.int) -> cython.Py_ssize_t:
    """Do the choices that need lanes of this width, and count them."""
    columns = cython.declare(cython.Py_ssize_t[TILE_LANES])
    shortest: cython.Py_ssize_t = 0 if bits == 16 else bits // 2 + 1
    lanes: cython.Py_ssize_t = batch.stride * 8 // bits
    done: cython.Py_ssize_t = 0
    choice: cython.Py_ssize_t = 0
    while choice < batch.choices.count:
        count: cython.Py_ssize_t = 0
        while count < lanes and choice < batch.choices.count:
            bounds = _bounds(batch.choices, choice)
            columns[count] = choice
            count += shortest <= bounds[1] - bounds[0] <= bits
            choice += 1
        if count:
            _build_tile(batch, columns, count, bits)
            _run_tile(batch, columns, count, bits)
            done += count
    return done


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _set_bits(
    row: cython.p_char, lane: cython.Py_ssize_t, bits: cython.int, value: uint64_t
) -> cython.void:
    if bits == 16:
        cython.cast(cython.pointer[uint16_t], row)[lane] |= value
    elif bits == 32:
        cython.cast(cython.pointer[uint32_t], row)[lane] |= value
    else:
        cython.cast(cython.pointer[uint64_t], row)[lane] |= value


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _build_tile(
    shared: cython.pointer[Batch],
    columns: cython.p_Py_ssize_t,
    count: cython.Py_ssize_t,
    bits: cython.int,
) -> cython.void:
    lane: cython.Py_ssize_t
    i: cython.Py_ssize_t
    batch: Batch = shared[0]  # a copy can stay in registers while masks are written
    used: cython.p_char = batch.masks + batch.alphabet * batch.stride
    memset(batch.masks, 0, (batch.alphabet + 2) * batch.stride)
    for lane in range(count):
        bounds = _bounds(batch.choices, columns[lane])
        chars: Chars = batch.choices.chars + bounds[0]
        m: cython.Py_ssize_t = bounds[1] - bounds[0]
        if m == 0:
            continue
        bit: uint64_t = cython.cast(uint64_t, 1) << (bits - m)
        _set_bits(used, lane, bits, -bit)
        _set_bits(used + batch.stride, lane, bits, m)
        for i in range(m):
            symbol: int32_t = batch.symbol_of[min(chars[i], batch.past_chars)]
            _set_bits(batch.masks + symbol * batch.stride, lane, bits, bit)
            bit <<= 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _run_tile(
    batch: cython.pointer[Batch],
    columns: cython.p_Py_ssize_t,
    count: cython.Py_ssize_t,
    bits: cython.int,
) -> cython.void:
    query: cython.Py_ssize_t
    lane: cython.Py_ssize_t
    spare = cython.declare(int32_t[TILE_LANES])
    used: cython.p_char = batch.masks + batch.alphabet * batch.stride
    # Whole vectors of neighbouring choices can be written straight to their place.
    in_place: cython.bint = (
        count * bits % (GROUP_BYTES * 8) == 0 and columns[count - 1] - columns[0] == count - 1
    )
    for query in range(batch.queries.count):
        bounds = _bounds(batch.queries, query)
        row: cython.pointer[int32_t] = batch.out + query * batch.out_stride
        lanes_distances(
            level,
            bits,
            batch.masks,
            batch.stride,
            used,
            used + batch.stride,
            count,
            batch.symbols + (bounds[0] - batch.queries.offsets[0]),
            bounds[1] - bounds[0],
            batch.metric,
            min(batch.bound + 1, INT32_MAX),
            row + columns[0] if in_place else cython.address(spare[0]),
        )
        if not in_place:
            for lane in range(count):
                row[columns[lane]] = spare[lane]


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _run_long(batch: cython.pointer[Batch]) -> cython.int:
    choice: cython.Py_ssize_t
    query: cython.Py_ssize_t
    for choice in range(batch.choices.count):
        b = _bounds(batch.choices, choice)
        if b[1] - b[0] <= WORD:
            continue
        for query in range(batch.queries.count):
            a = _bounds(batch.queries, query)
            batch.out[query * batch.out_stride + choice] = bounded_distance(
                batch.queries.chars + a[0],
                a[1] - a[0],
                batch.choices.chars + b[0],
                b[1] - b[0],
                batch.bound,
                batch.metric,
            )
    return 0


def screen_segments(
    pattern: Prepared,
    text: Chars,
    lead: cython.Py_ssize_t,
    bound: cython.Py_ssize_t,
    metric: cython.int,
) -> cython.int:
    """A bit for each of 8 segments that holds a match, with the `lead` characters before it.

    The pattern has 1 to 64 characters, the bound is at most that, and the lead at most 128.
    """
    segment: cython.Py_ssize_t
    masks = cython.declare(uint64_t[SCREEN_MASKS])
    n: cython.Py_ssize_t = lead + SEGMENT
    for segment in range(SEGMENTS):
        start: Chars = text + segment * SEGMENT - lead
        copy_masks(pattern, start, n, cython.address(masks[segment]), SEGMENTS)
    return lanes_screen(level, masks, n, pattern.length, bound, metric)
