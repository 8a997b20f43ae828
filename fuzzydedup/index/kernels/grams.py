"""The length and q-gram prefilter: which strings can be within k edits of a query.

Strings are sorted by length, so the length filter is a range. Each gram has a posting bitmap, with
a bit for every string that holds it. There are two kinds:

- Letters (q = 1), a second occurrence counting as another letter. An edit loses at most one of the
  query's letters, and a string that is d longer has spent d edits on insertions that lose none.
- Pairs (q = 2), padded at the ends to which the query is tied. An edit breaks at most two
  neighbouring pairs, and a swap three. So the pairs that a string lacks must fit in k such runs,
  which is stricter than counting them (Xiao, Wang and Lin's Ed-Join).

One recurrence serves both, for 512 strings at a time. With `fits[i][j]` the strings for which j
edits explain the first i grams, and w the run that an edit breaks:

    fits[i][j] = (fits[i - 1][j] & holds[i]) | fits[i - w][j - 1]

Grams are hashed to a fixed number of bitmaps. A collision only makes a gram seem present, so no
match is lost; nor is one where k edits could break every gram, as all strings then pass.
"""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Int32sOut,
    Int64s,
    UInt8s,
    UInt32s,
    UInt64sOut,
    prefetch,
)
from cython.cimports.fuzzydedup.dp.kernels.bits import (
    OSA,
    Chars,
    allocate,
)
from cython.cimports.fuzzydedup.index.kernels.grams import (
    AT_END,
    AT_START,
    BLOCK,
    LETTER_SLOTS,
    MOST_EDITS,
    MOST_GRAMS,
    WHOLE,
    Block,
    Fits,
    Grams,
    Strings,
    Table,
    lowest_bit,
)
from cython.cimports.libc.stdint import int32_t, uint8_t, uint32_t, uint64_t
from cython.cimports.libc.stdlib import free
from numpy.typing import NDArray

LETTER_BITMAPS = LETTER_SLOTS
BITMAP_PADDING = BLOCK
"""Spare words after the last bitmap, as a block may start at its last word."""

_PADDING = cython.declare(uint32_t, 0x110000)  # no character
_MOST_FETCHED = cython.declare(cython.Py_ssize_t, 256)
_ONE = cython.declare(uint64_t, 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _letter_slot(char: uint32_t, seen: cython.pointer[uint32_t]) -> cython.Py_ssize_t:
    slot: uint32_t = char & 31
    again: uint32_t = seen[0] >> slot & 1
    seen[0] |= cython.cast(uint32_t, 1) << slot
    return slot + 32 * again


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pair_slot(
    chars: Chars, n: cython.Py_ssize_t, i: cython.Py_ssize_t, slots: uint32_t
) -> uint32_t:
    """The bitmap of the pair that ends at `i`, from 0 to `n` with the padding."""
    left: uint64_t = chars[i - 1] if i else _PADDING
    right: uint64_t = chars[i] if i < n else _PADDING
    mixed: uint64_t = (left << 21 | right) * cython.cast(uint64_t, 0x1E3779B97F4A7C15)
    return LETTER_SLOTS + ((mixed >> 32) * slots >> 32)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _letters(query: Chars, m: cython.Py_ssize_t, grams: cython.pointer[Grams]) -> cython.void:
    seen: uint32_t = 0
    grams.count, grams.width = min(m, MOST_GRAMS), 1
    i: cython.Py_ssize_t
    for i in range(grams.count):
        grams.slots[i] = _letter_slot(query[i], cython.address(seen))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pairs(
    query: Chars,
    m: cython.Py_ssize_t,
    metric: cython.int,
    anchors: cython.int,
    slots: uint32_t,
    grams: cython.pointer[Grams],
) -> cython.void:
    first: cython.Py_ssize_t = 0 if anchors & AT_START else 1
    last: cython.Py_ssize_t = m if anchors & AT_END else m - 1
    grams.count, grams.width = min(last + 1 - first, MOST_GRAMS), 3 if metric == OSA else 2
    i: cython.Py_ssize_t
    for i in range(grams.count):
        grams.slots[i] = _pair_slot(query, m, first + i, slots)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _narrow(
    table: Strings,
    word: cython.Py_ssize_t,
    grams: cython.pointer[Grams],
    k: cython.Py_ssize_t,
    alive: cython.pointer[uint64_t],
) -> cython.bint:
    """Run the recurrence on one block, clearing bits of `alive`. False if none is left."""
    if k > MOST_EDITS or k * grams.width >= grams.count:
        return True
    fits = cython.declare(Fits)
    holds = cython.declare(Block)
    cell = cython.declare(Block)
    i: cython.Py_ssize_t
    j: cython.Py_ssize_t
    b: cython.Py_ssize_t
    left: uint64_t = 0
    if k == 0:
        for i in range(grams.count):
            left = 0
            for b in range(BLOCK):
                alive[b] &= table.bitmaps[grams.slots[i] * table.stride + word + b]
                left |= alive[b]
            if not left:
                return False
        return True
    for i in range(1, grams.width + 1):
        for j in range(k + 2):
            for b in range(BLOCK):
                fits[-i & 3][j][b] = alive[b] if j else 0
    for i in range(grams.count):
        for b in range(BLOCK):
            holds[b] = table.bitmaps[grams.slots[i] * table.stride + word + b]
            fits[i & 3][0][b] = 0
        for j in range(1, k + 2):
            for b in range(BLOCK):
                cell[b] = fits[i - 1 & 3][j][b] & holds[b] | fits[i - grams.width & 3][j - 1][b]
            for b in range(BLOCK):
                fits[i & 3][j][b] = cell[b]
        left = 0
        for b in range(BLOCK):
            left |= cell[b]
        if not left:
            return False
    for b in range(BLOCK):
        alive[b] = cell[b]
    return True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bits_below(count: cython.Py_ssize_t) -> uint64_t:
    return 0 if count <= 0 else ~cython.cast(uint64_t, 0) >> max(64 - count, 0)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _sift_range(
    table: Strings,
    start: cython.Py_ssize_t,
    stop: cython.Py_ssize_t,
    letters: cython.pointer[Grams],
    letters_lost: cython.Py_ssize_t,
    pairs: cython.pointer[Grams],
    k: cython.Py_ssize_t,
    found: cython.pointer[int32_t],
) -> cython.Py_ssize_t:
    alive = cython.declare(Block)
    count: cython.Py_ssize_t = 0
    word: cython.Py_ssize_t = start >> 6
    b: cython.Py_ssize_t
    while start < stop and word << 6 < stop:
        for b in range(BLOCK):
            alive[b] = ~cython.cast(uint64_t, 0)
        alive[0] &= ~_bits_below(start - (word << 6))
        for b in range((stop >> 6) - word, BLOCK):
            alive[b] &= _bits_below(stop - (word + b << 6))
        for b in range(pairs.count if k else 0):
            prefetch(table.bitmaps + pairs.slots[b] * table.stride + word)
        # Pairs rule out more, but unless no edit is allowed they also cost more.
        if (
            (k or _narrow(table, word, pairs, 0, alive))
            and _narrow(table, word, letters, letters_lost, alive)
            and (not k or _narrow(table, word, pairs, k, alive))
        ):
            for b in range(BLOCK):
                while alive[b]:
                    found[count] = (word + b << 6) + lowest_bit(alive[b])
                    prefetch(table.offsets + found[count])
                    count += 1
                    alive[b] &= alive[b] - 1
        word += BLOCK
    return count


def sift(
    table: Strings,
    query: Chars,
    m: cython.Py_ssize_t,
    k: cython.Py_ssize_t,
    metric: cython.int,
    anchors: cython.int,
    first: cython.Py_ssize_t,
    found: cython.pointer[int32_t],
) -> cython.Py_ssize_t:
    """Write the strings from `first` on that pass the filter to `found`, and return their count."""
    letters = cython.declare(Grams)
    pairs = cython.declare(Grams)
    _letters(query, m, cython.address(letters))
    _pairs(query, m, metric, anchors, table.pair_slots, cython.address(pairs))
    count: cython.Py_ssize_t = 0
    bucket: cython.Py_ssize_t = 0
    while bucket < table.buckets and table.lengths[bucket] < m - k:
        bucket += 1
    while bucket < table.buckets and (anchors != WHOLE or table.lengths[bucket] <= m + k):
        longer: cython.Py_ssize_t = max(table.lengths[bucket] - m, 0) if anchors == WHOLE else 0
        start: cython.Py_ssize_t = max(table.firsts[bucket], first)
        bucket = bucket + 1 if anchors == WHOLE else table.buckets
        count += _sift_range(
            table,
            start,
            table.firsts[bucket],
            cython.address(letters),
            k - longer,
            cython.address(pairs),
            k,
            found + count,
        )
    for start in range(min(count, _MOST_FETCHED)):
        prefetch(table.text + table.offsets[found[start]])
    return count


def read_string(
    table: Strings,
    string: cython.Py_ssize_t,
    chars: cython.pointer[uint32_t],
) -> cython.Py_ssize_t:
    """Decode one string, and return its length."""
    n: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    for i in range(table.offsets[string], table.offsets[string + 1]):
        byte: uint8_t = table.text[i]
        if byte < 0x80:
            chars[n] = byte
            n += 1
        elif byte < 0xC0:
            chars[n - 1] = chars[n - 1] << 6 | byte & 0x3F
        else:
            chars[n] = byte & (0x1F if byte < 0xE0 else 0x0F)
            n += 1
    return n


class GramIndex:
    """A `Table` over NumPy arrays, none of them empty. Queries end with one unused character."""

    def __init__(
        self, text: UInt8s, offsets: UInt32s, lengths: Int64s, firsts: Int64s, bitmaps: UInt64sOut
    ) -> None:
        self.arrays = text, offsets, lengths, firsts, bitmaps
        self.size: int = firsts[len(lengths)]
        self.longest: int = lengths[len(lengths) - 1]
        stride: cython.Py_ssize_t = (self.size + 63) // 64
        self.table = Table(
            text=cython.address(text[0]),
            offsets=cython.address(offsets[0]),
            lengths=cython.address(lengths[0]),
            firsts=cython.address(firsts[0]),
            buckets=len(lengths),
            bitmaps=cython.address(bitmaps[0]),
            stride=stride,
            pair_slots=(len(bitmaps) - BLOCK) // stride - LETTER_SLOTS,
        )

    def fill(self) -> None:
        """Set the bits of every string's grams in bitmaps that start as zeros."""
        table: cython.pointer[Table] = cython.address(self.table)
        chars = cython.cast(cython.pointer[uint32_t], allocate(self.longest, 4))
        string: cython.Py_ssize_t
        i: cython.Py_ssize_t
        with cython.nogil:
            for string in range(self.size):
                words = cython.cast(cython.pointer[uint64_t], table.bitmaps + (string >> 6))
                bit: uint64_t = _ONE << (string & 63)
                seen: uint32_t = 0
                n: cython.Py_ssize_t = read_string(table, string, chars)
                for i in range(n):
                    words[_letter_slot(chars[i], cython.address(seen)) * table.stride] |= bit
                for i in range(n + 1):
                    words[_pair_slot(chars, n, i, table.pair_slots) * table.stride] |= bit
        free(chars)

    def bitmap_starts(self, query: UInt32s, whole: cython.bint) -> list[int]:
        """Where the bitmaps that `candidates` will read begin."""
        letters = cython.declare(Grams)
        pairs = cython.declare(Grams)
        chars: Chars = cython.address(query[0])
        _letters(chars, len(query) - 1, cython.address(letters))
        _pairs(
            chars, len(query) - 1, OSA, WHOLE * whole, self.table.pair_slots, cython.address(pairs)
        )
        slots = [letters.slots[i] for i in range(letters.count)]
        slots += [pairs.slots[i] for i in range(pairs.count)]
        return [slot * self.table.stride for slot in slots]

    def candidates(
        self, query: UInt32s, k: cython.Py_ssize_t, metric: cython.int, whole: cython.bint
    ) -> NDArray[np.int32]:
        """The strings that pass the filter, ascending."""
        found = np.empty(self.size, np.int32)
        out: Int32sOut = found
        with cython.nogil:
            count: cython.Py_ssize_t = sift(
                cython.address(self.table),
                cython.address(query[0]),
                len(query) - 1,
                k,
                metric,
                WHOLE * whole,
                0,
                cython.address(out[0]),
            )
        return found[:count]
