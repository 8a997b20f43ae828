"""The unit-cost recurrence, 64 cells at a time (Myers 1999; Hyyrö 2003 for swaps).

The table has a row for each character of the pattern and a column for each character of the text.
Neighbouring cells differ by at most one, so a column is two bit vectors: the rows that are one
more than the cell above, and the rows that are one less. `_step` turns a column into the next in
a dozen word operations, whatever the metric. A longer pattern is a stack of such blocks.

The top row decides the problem. *Anchored*, it counts 0, 1, 2, ... and the foot of column j is the
distance to the text's first j characters. Otherwise it is all zeros, a match may start anywhere,
and the foot is the fewest edits to a substring that ends at j.

A character's *mask* has a bit for each row that holds it. Code points are looked up a byte at a
time and the three answers ANDed, so that any alphabet fits 529 masks with no hashing.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.fuzzydedup.dp.kernels.bits import (
    INDEL,
    NARROW,
    OSA,
    WIDE_MASKS,
    WORD,
    Block,
    Carry,
    Chars,
    Pattern,
    Prepared,
    Scan,
)
from cython.cimports.libc.stdint import uint32_t, uint64_t
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libc.string import memset

# Steps between looks for Ctrl-C: some tens of milliseconds.
PATIENCE = cython.declare(cython.Py_ssize_t, 1 << 24)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _step(block: cython.pointer[Block], match: uint64_t, above: Carry, metric: cython.int) -> Carry:
    """Move a block one column to the right. `above` holds single bits."""
    across: Carry = Carry(plus=0, minus=0, swap=0)
    plus: uint64_t = block.plus
    if metric == INDEL:
        # Every difference is +1 or -1, and the carries of one sum mark the rows that fall.
        total: uint64_t = plus + (plus & match) + above.minus
        across.minus = plus & (match | ~total)
        across.plus = ~across.minus
        block.plus = total | (plus & ~match)
        block.minus = ~block.plus
        return across
    # A cell equals its diagonal neighbour at a match, and down a run of rises that follows one.
    seeds: uint64_t = match | above.minus
    same: uint64_t = (((seeds & plus) + plus) ^ plus) | (seeds | block.minus)
    if metric == OSA:
        # It does too where two characters match crosswise and the first of them cost an edit.
        across.swap = match & ~block.same
        same |= (across.swap << 1 | above.swap) & block.match
        block.same = same
        block.match = match
    across.plus = block.minus | ~(same | plus)
    across.minus = plus & same
    shifted: uint64_t = across.plus << 1 | above.plus
    block.plus = (across.minus << 1 | above.minus) | ~(same | shifted)
    block.minus = shifted & same
    return across


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _mask(pattern: Prepared, char: uint32_t, block: cython.Py_ssize_t) -> uint64_t:
    masks: cython.pointer[uint64_t] = pattern.masks + block
    if not pattern.wide:
        return masks[min(char, cython.cast(uint32_t, NARROW)) * pattern.blocks]
    return (
        masks[(char & 255) * pattern.blocks]
        & masks[(256 + (char >> 8 & 255)) * pattern.blocks]
        & masks[(512 + (char >> 16)) * pattern.blocks]
    )


def allocate(count: cython.size_t, size: cython.size_t) -> cython.p_void:
    """Zeroed memory, or a MemoryError."""
    memory: cython.p_void = calloc(count + 1, size)
    if not memory:
        with cython.gil:
            raise MemoryError
    return memory


def spend(work: cython.p_Py_ssize_t, steps: cython.Py_ssize_t) -> cython.int:
    """Count a long computation's steps, and now and then let Ctrl-C end it."""
    work[0] += steps
    if work[0] > PATIENCE:
        work[0] = 0
        with cython.gil:
            PyErr_CheckSignals()
    return 0


def prepare(
    pattern: cython.pointer[Pattern], chars: Chars, length: cython.Py_ssize_t
) -> cython.int:
    return prepare_along(pattern, chars, length, 1)


def prepare_along(
    pattern: cython.pointer[Pattern],
    chars: Chars,
    length: cython.Py_ssize_t,
    stride: cython.Py_ssize_t,
) -> cython.int:
    """Build the masks. With a stride of -1, `chars` is the last character and rows run back."""
    row: cython.Py_ssize_t
    every_bit: uint32_t = 0
    for row in range(length):
        every_bit |= chars[row * stride]
    wide: cython.bint = every_bit >= NARROW
    count: cython.size_t = WIDE_MASKS if wide else NARROW + 1
    blocks: cython.Py_ssize_t = max(1, (length + WORD - 1) // WORD)
    pattern.chars, pattern.length, pattern.blocks, pattern.wide = chars, length, blocks, wide
    pattern.masks = pattern.one_block
    if blocks == 1:
        memset(pattern.masks, 0, count * cython.sizeof(uint64_t))
    else:
        pattern.masks = cython.cast(
            cython.pointer[uint64_t], allocate(count * blocks, cython.sizeof(uint64_t))
        )
    for row in range(length):
        char: uint32_t = chars[row * stride]
        masks: cython.pointer[uint64_t] = pattern.masks + (row >> 6)
        bit: uint64_t = cython.cast(uint64_t, 1) << (row & 63)
        masks[(char & 255) * blocks] |= bit
        if wide:
            masks[(256 + (char >> 8 & 255)) * blocks] |= bit
            masks[(512 + (char >> 16)) * blocks] |= bit
    return 0


def prepare_for(
    pattern: cython.pointer[Pattern],
    chars: Chars,
    length: cython.Py_ssize_t,
    text: Chars,
    n: cython.Py_ssize_t,
) -> cython.bint:
    """Prepare up to 64 characters for one text alone, clearing only the masks that it will read.

    For two names, clearing them all is a third of the work. False if a character is not narrow.
    """
    i: cython.Py_ssize_t
    every_bit: uint32_t = 0
    for i in range(n):
        every_bit |= text[i]
        pattern.one_block[text[i] & 255] = 0
    for i in range(length):
        every_bit |= chars[i]
        pattern.one_block[chars[i] & 255] |= cython.cast(uint64_t, 1) << i
    pattern.chars, pattern.length, pattern.blocks, pattern.wide = chars, length, 1, False
    pattern.masks = pattern.one_block
    return every_bit < NARROW


def release(pattern: cython.pointer[Pattern]) -> cython.void:
    if pattern.masks != pattern.one_block:
        free(pattern.masks)
        pattern.masks = pattern.one_block


def copy_masks(
    pattern: Prepared,
    text: Chars,
    n: cython.Py_ssize_t,
    out: cython.pointer[uint64_t],
    stride: cython.Py_ssize_t,
) -> cython.void:
    """Write out the mask of each character of a text, for a pattern of one block."""
    j: cython.Py_ssize_t
    for j in range(n):
        out[j * stride] = _mask(pattern, text[j], 0)


def fresh_block() -> Block:
    """A block in which every cell is one more than the cell above, as in the first column."""
    return Block(plus=~cython.cast(uint64_t, 0), minus=0, same=0, match=0)


def rows_in(pattern: Prepared, block: cython.Py_ssize_t) -> cython.Py_ssize_t:
    return min(pattern.length - block * WORD, cython.cast(cython.Py_ssize_t, WORD))


def rise(block: cython.pointer[Block], rows: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """How much a column grows over the first rows of a block."""
    kept: uint64_t = ~cython.cast(uint64_t, 0) >> (WORD - rows) if rows else 0
    return _count_bits(block.plus & kept) - _count_bits(block.minus & kept)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _count_bits(bits: uint64_t) -> cython.Py_ssize_t:
    ones: uint64_t = ~cython.cast(uint64_t, 0) // 255  # 0x0101...
    bits -= bits >> 1 & ones * 0x55
    bits = (bits & ones * 0x33) + (bits >> 2 & ones * 0x33)
    return ((bits + (bits >> 4)) & ones * 0x0F) * ones >> 56


def advance(
    pattern: Prepared,
    column: cython.pointer[Block],
    first: cython.Py_ssize_t,
    last: cython.Py_ssize_t,
    char: uint32_t,
    metric: cython.int,
    anchored: cython.bint,
) -> cython.Py_ssize_t:
    """Move blocks `first` to `last` one column on. Answers the change at the foot of the last."""
    index: cython.Py_ssize_t
    across: Carry = Carry(plus=0, minus=0, swap=0)
    above: Carry = Carry(plus=anchored, minus=0, swap=0)
    for index in range(first, last + 1):
        across = _step(column + index, _mask(pattern, char, index), above, metric)
        above = Carry(plus=across.plus >> 63, minus=across.minus >> 63, swap=across.swap >> 63)
    return _change(across, rows_in(pattern, last) - 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _change(across: Carry, bit: cython.Py_ssize_t) -> cython.Py_ssize_t:
    return cython.cast(cython.Py_ssize_t, (across.plus >> bit & 1) - (across.minus >> bit & 1))


def word_distance(
    pattern: Prepared, text: Chars, n: cython.Py_ssize_t, metric: cython.int
) -> cython.Py_ssize_t:
    """The distance from a pattern of at most 64 characters."""
    j: cython.Py_ssize_t
    block: Block = fresh_block()
    top: Carry = Carry(plus=1, minus=0, swap=0)
    for j in range(n):
        _step(cython.address(block), _mask(pattern, text[j], 0), top, metric)
    return n + rise(cython.address(block), pattern.length)


def begin_scan(
    scan: cython.pointer[Scan], pattern: Prepared, metric: cython.int, anchored: cython.bint
) -> cython.int:
    """Stand before the first column. The pattern is not empty; indel must be anchored."""
    scan.pattern, scan.metric, scan.anchored = pattern, metric, anchored
    scan.column = cython.address(scan.one_block)
    if pattern.blocks > 1:
        scan.column = cython.cast(
            cython.pointer[Block], allocate(pattern.blocks, cython.sizeof(Block))
        )
    scan.column[0] = fresh_block()
    scan.last = scan.work = 0
    scan.edits = rows_in(pattern, 0)
    return 0


def end_scan(scan: cython.pointer[Scan]) -> cython.void:
    if scan.column != cython.address(scan.one_block):
        free(scan.column)


def scan_to(
    scan: cython.pointer[Scan],
    text: Chars,
    n: cython.Py_ssize_t,
    stride: cython.Py_ssize_t,
    bound: cython.Py_ssize_t,
) -> cython.Py_ssize_t:
    """Read on until the foot of a column is within the bound, which may never rise in a scan.

    Answers how many characters that took, with the foot in `scan.edits`; or 0 if all n are read.
    """
    j: cython.Py_ssize_t
    pattern: Prepared = scan.pattern
    if pattern.blocks > 1:
        for j in range(n):
            _fit_blocks(scan, bound)
            spend(cython.address(scan.work), scan.last + 1)
            scan.edits += advance(
                pattern, scan.column, 0, scan.last, text[j * stride], scan.metric, scan.anchored
            )
            if scan.edits <= bound and scan.last == pattern.blocks - 1:
                return j + 1
        return 0
    block: Block = scan.one_block
    top: Carry = Carry(plus=scan.anchored, minus=0, swap=0)
    edits: cython.Py_ssize_t = scan.edits
    read: cython.Py_ssize_t = 0
    for j in range(n):
        match: uint64_t = _mask(pattern, text[j * stride], 0)
        edits += _change(_step(cython.address(block), match, top, scan.metric), pattern.length - 1)
        if edits <= bound:
            read = j + 1
            break
    scan.one_block, scan.edits = block, edits
    return read


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _fit_blocks(scan: cython.pointer[Scan], bound: cython.Py_ssize_t) -> cython.void:
    """Ukkonen's cut-off: compute only down to the last block that can come within the bound."""
    while scan.last > 0 and scan.edits > bound + WORD:
        scan.edits -= rise(scan.column + scan.last, rows_in(scan.pattern, scan.last))
        scan.last -= 1
    while scan.edits <= bound and scan.last + 1 < scan.pattern.blocks:
        scan.last += 1
        scan.column[scan.last] = fresh_block()
        scan.edits += rows_in(scan.pattern, scan.last)
