"""Moving cells between rows and columns.

With a million distinct values nearly every look-up misses the cache, so these loops ask for their
memory a few cells early. That, more than being compiled, makes them faster than a dict and ``map``.
"""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Int32s, Int32sOut, UInt32sOut, UInt64sOut
from cython.cimports.fuzzydedup.text.kernels.cells import fetch_early, peek
from cython.cimports.libc.stdint import uint32_t, uint64_t
from numpy.typing import NDArray

AHEAD = cython.declare(cython.Py_ssize_t, 12)


@cython.cclass
class Coder:
    """Numbers values in the order in which they are first met."""

    values = cython.declare(list, visibility="readonly")
    slots: UInt64sOut  # a hash in the high half and its value's number from 1 in the low; or 0

    def __init__(self) -> None:
        self.values = []
        self.slots = np.zeros(1, np.uint64)

    def encode(self, cells: tuple[str, ...]) -> NDArray[np.int32]:
        """The number of each cell's value."""
        size: cython.Py_ssize_t = len(cells)
        self._make_room(len(self.values) + size)
        mask: uint64_t = self.slots.shape[0] - 1
        codes = np.empty(size, np.int32)
        out: Int32sOut = codes
        hashes: UInt32sOut = np.empty(size, np.uint32)
        i: cython.Py_ssize_t
        for i in range(size):
            hashes[i] = cython.cast(uint32_t, cython.cast(cython.Py_ssize_t, hash(cells[i])))
        for i in range(size):
            if i + AHEAD < size:
                fetch_early(cython.address(self.slots[hashes[i + AHEAD] & mask]))
            out[i] = self._number(cells[i], hashes[i], mask)
        return codes

    @cython.cfunc
    @cython.exceptval(-1)
    def _number(self, cell: object, hashed: uint64_t, mask: uint64_t) -> cython.Py_ssize_t:
        at: uint64_t = hashed & mask
        while self.slots[at]:
            number: cython.Py_ssize_t = cython.cast(uint32_t, self.slots[at]) - 1
            if self.slots[at] >> 32 == hashed and self.values[number] == cell:
                return number
            at = (at + 1) & mask
        self.values.append(cell)
        self.slots[at] = hashed << 32 | cython.cast(uint64_t, len(self.values))
        return len(self.values) - 1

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
            fetch_early(peek(values, codes[i + AHEAD]))
        cells.append(values[codes[i]])
    return cells
