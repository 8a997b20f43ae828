"""Moving cells between rows and columns.

With a million distinct values nearly every look-up misses the cache, so these loops ask for their
memory a few cells early. That, more than being compiled, makes them faster than a dict and ``map``.
"""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Int32s, Int32sOut, UInt32sOut, UInt64sOut, prefetch
from cython.cimports.fuzzydedup.text.kernels.cells import (
    characters_of,
    peek,
    text_of,
    width_of,
)
from cython.cimports.libc.stdint import uint32_t, uint64_t
from cython.cimports.libc.string import memcmp, memcpy
from numpy.typing import NDArray

AHEAD = cython.declare(cython.Py_ssize_t, 12)
CACHE_LINE = cython.declare(cython.Py_ssize_t, 64)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _words(shape: uint32_t) -> cython.Py_ssize_t:
    """The size of an entry. A shape is a length, and in its low three bits a character's bytes."""
    return 1 + ((shape >> 3) * (shape & 7) + 7) // 8


@cython.cclass
class Coder:
    """Numbers values in the order in which they are first met.

    It keeps their characters in one array and lets the strings go. Kept, they would lie scattered
    among the other columns', and every later pass over one column would miss the cache at each.
    """

    count: cython.Py_ssize_t
    slots: UInt64sOut  # a hash in the high half and its entry's place in the low; or 0
    entries: UInt64sOut  # from 1 on: a word with the value's number and shape, then its characters
    used: cython.Py_ssize_t

    def __init__(self) -> None:
        self.slots, self.entries, self.used = np.zeros(1, np.uint64), np.empty(1, np.uint64), 1

    def encode(self, cells: tuple[object, ...]) -> NDArray[np.int32]:
        """The number of each cell's value."""
        size: cython.Py_ssize_t = len(cells)
        self._make_room(self.count + size)
        mask: uint64_t = self.slots.shape[0] - 1
        codes = np.empty(size, np.int32)
        out: Int32sOut = codes
        hashes: UInt32sOut = np.empty(size, np.uint32)
        i: cython.Py_ssize_t
        for i in range(size):
            hashes[i] = cython.cast(uint32_t, cython.cast(cython.Py_ssize_t, hash(str(cells[i]))))
        for i in range(size):
            if i + 2 * AHEAD < size:
                prefetch(cython.address(self.slots[hashes[i + 2 * AHEAD] & mask]))
                place: uint32_t = cython.cast(uint32_t, self.slots[hashes[i + AHEAD] & mask])
                prefetch(cython.address(self.entries[place]))
            out[i] = self._number(str(cells[i]), hashes[i], mask)
        return codes

    def values(self) -> list[str]:
        """The values, by their numbers."""
        values = []
        place: cython.Py_ssize_t = 1
        while place < self.used:
            shape: uint32_t = cython.cast(uint32_t, self.entries[place])
            characters: cython.p_void = cython.address(self.entries[place]) + 1
            values.append(text_of(shape & 7, characters, shape >> 3))
            place += _words(shape)
        return values

    @cython.cfunc
    @cython.exceptval(-1)
    def _number(self, cell: str, hashed: uint64_t, mask: uint64_t) -> cython.Py_ssize_t:
        if len(cell) >> 27:
            raise MemoryError
        shape: uint32_t = len(cell) << 3 | width_of(cell)
        size: cython.Py_ssize_t = len(cell) * width_of(cell)
        at: uint64_t = hashed & mask
        entry: cython.pointer[uint64_t]
        while self.slots[at]:
            if self.slots[at] >> 32 == hashed:
                entry = cython.address(self.entries[cython.cast(uint32_t, self.slots[at])])
                is_alike: cython.bint = cython.cast(uint32_t, entry[0]) == shape
                if is_alike and not memcmp(entry + 1, characters_of(cell), size):
                    return entry[0] >> 32
            at = (at + 1) & mask
        if self.used + _words(shape) > self.entries.shape[0]:
            self._extend(self.used + _words(shape))
        entry = cython.address(self.entries[self.used])
        entry[0] = cython.cast(uint64_t, self.count) << 32 | shape
        memcpy(entry + 1, characters_of(cell), size)
        self.slots[at] = hashed << 32 | cython.cast(uint64_t, self.used)
        self.used += _words(shape)
        self.count += 1
        return self.count - 1

    def _extend(self, needed: int) -> None:
        if needed >> 32:
            raise MemoryError
        entries = np.empty(min(2 * needed, 1 << 32), np.uint64)
        entries[: self.used] = np.asarray(self.entries)[: self.used]
        self.entries = entries

    @cython.cfunc
    def _make_room(self, values: cython.Py_ssize_t) -> cython.void:
        if 2 * values <= self.slots.shape[0]:
            return
        old: UInt64sOut = self.slots
        self.slots = np.zeros(1 << int(2 * values).bit_length(), np.uint64)
        mask: uint64_t = self.slots.shape[0] - 1
        i: cython.Py_ssize_t
        for i in range(old.shape[0]):
            if old[i]:
                at: uint64_t = old[i] >> 32 & mask
                while self.slots[at]:
                    at = (at + 1) & mask
                self.slots[at] = old[i]


def gather(values: list[str], codes: Int32s) -> list[str]:
    """The value of each code."""
    i: cython.Py_ssize_t
    for i in range(codes.shape[0]):
        if not 0 <= codes[i] < len(values):
            raise IndexError(f"There is no value {codes[i]}.")
    cells = []
    for i in range(codes.shape[0]):
        if i + AHEAD < codes.shape[0]:
            value: cython.p_char = cython.cast(cython.p_char, peek(values, codes[i + AHEAD]))
            prefetch(value)
            prefetch(value + CACHE_LINE)  # the characters follow a header
        cells.append(values[codes[i]])
    return cells
