"""Moving cells between rows and columns.

With a million distinct values nearly every look-up misses the cache, so these loops ask for their
memory a few cells early. That, more than being compiled, makes them faster than a dict and ``map``.
"""

from collections.abc import Callable, Iterable
from typing import Any

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Int32s,
    Int32sOut,
    Int64s,
    Int64sOut,
    UInt8s,
    UInt8sOut,
    UInt64sOut,
    prefetch,
)
from cython.cimports.fuzzydedup.text.kernels.cells import (
    Known,
    Source,
    copy_padded,
    hash_bytes,
    peek,
)
from cython.cimports.libc.stdint import int32_t, int64_t, uint8_t, uint32_t, uint64_t
from cython.cimports.libc.string import memcmp
from numpy.typing import NDArray

from fuzzydedup.text.kernels.utf8 import PADDING

AHEAD = cython.declare(cython.Py_ssize_t, 12)
CACHE_LINE = cython.declare(cython.Py_ssize_t, 64)
SEED = cython.declare(uint64_t, abs(hash("cells")))  # differs between runs, as a dict's does


@cython.cfunc
def _address(array: Any) -> cython.p_void:
    return cython.cast(
        cython.p_void, cython.cast(cython.size_t, array.__array_interface__["data"][0])
    )


@cython.cclass
class Coder:
    """Numbers the values at some ``places`` of rows ``width`` wide, as they are first met."""

    width: cython.Py_ssize_t
    places: Int64s
    known: cython.pointer[Known]
    arrays: list[Any]  # which own the memory: each column's slots, data and offsets
    memory: object

    def __init__(self, places: range, width: int) -> None:
        self.width, self.places = width, np.array(places, np.int64)
        self.memory = np.zeros(len(places) * cython.sizeof(Known), np.uint8)
        self.known = cython.cast(cython.pointer[Known], _address(self.memory))
        self.arrays = [
            [np.zeros(0, np.uint64), np.empty(0, np.uint8), np.zeros(1, np.int64)] for _ in places
        ]
        for column in range(len(places)):
            self._make_room(column, 1, 0)

    def encode(self, cells: tuple[NDArray[np.uint8], NDArray[np.int64]]) -> NDArray[np.int32]:
        """The numbers of some rows' cells, one line for each place. It releases the GIL once."""
        data: UInt8s = cells[0]
        offsets: Int64s = cells[1]
        width: cython.Py_ssize_t = self.width
        rows: cython.Py_ssize_t = (offsets.shape[0] - 1) // width
        columns: cython.Py_ssize_t = self.places.shape[0]
        row: cython.Py_ssize_t
        column: cython.Py_ssize_t
        for column in range(columns):
            size: cython.Py_ssize_t = 0
            for row in range(rows):
                at: cython.Py_ssize_t = row * width + self.places[column]
                size += offsets[at + 1] - offsets[at]
            self._make_room(column, rows, size)
        codes = np.empty(columns * rows + 1, np.int32)
        out: Int32sOut = codes
        with cython.nogil:
            for column in range(columns):
                _encode(
                    self.known + column,
                    cython.address(data[0]),
                    cython.address(offsets[self.places[column]]),
                    width,
                    rows,
                    cython.address(out[column * rows]),
                )
        return codes[: columns * rows].reshape(columns, rows)

    def values(self, column: cython.Py_ssize_t) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
        """Those of one of the places, by their numbers."""
        _, data, offsets = self.arrays[column]
        count: cython.Py_ssize_t = self.known[column].count
        return data[: offsets[count] + PADDING], offsets[: count + 1]

    @cython.cfunc
    def _make_room(
        self, column: cython.Py_ssize_t, values: cython.Py_ssize_t, size: cython.Py_ssize_t
    ) -> cython.void:
        known: cython.pointer[Known] = self.known + column
        slots, data, offsets = self.arrays[column]
        used: cython.Py_ssize_t = known.offsets[known.count] if known.count else 0
        values += known.count
        if values >> 31:
            raise MemoryError
        if 2 * values > len(slots):
            slots = _rehashed(slots, 1 << int(2 * values).bit_length())
            offsets = _extended(offsets, known.count + 1, len(slots) // 2 + 1)
            known.slots = cython.cast(cython.pointer[uint64_t], _address(slots))
            known.offsets = cython.cast(cython.pointer[int64_t], _address(offsets))
            known.mask = len(slots) - 1
        if used + size + PADDING > len(data):
            data = _extended(data, used, 3 * (used + size) + PADDING)
            known.data = cython.cast(cython.pointer[uint8_t], _address(data))
        self.arrays[column] = slots, data, offsets


def _extended(array: NDArray[Any], used: int, size: int) -> NDArray[Any]:
    larger = np.empty(size, array.dtype)
    larger[:used] = array[:used]
    return larger


def _rehashed(old: UInt64sOut, size: int) -> NDArray[np.uint64]:
    slots = np.zeros(size, np.uint64)
    new: UInt64sOut = slots
    mask: uint64_t = size - 1
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(old.shape[0]):
            if old[i]:
                at: uint64_t = old[i] >> 32 & mask
                while new[at]:
                    at = (at + 1) & mask
                new[at] = old[i]
    return slots


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _encode(
    known: cython.pointer[Known],
    data: cython.p_const_uchar,
    offsets: cython.pointer[cython.const[int64_t]],
    step: cython.Py_ssize_t,
    rows: cython.Py_ssize_t,
    out: cython.pointer[int32_t],
) -> cython.void:
    hashes: cython.pointer[uint32_t] = cython.cast(cython.pointer[uint32_t], out)
    i: cython.Py_ssize_t
    for i in range(rows):
        start: int64_t = offsets[i * step]
        hashes[i] = hash_bytes(data + start, offsets[i * step + 1] - start, SEED)
    for i in range(rows):
        if i + 3 * AHEAD < rows:
            prefetch(known.slots + (hashes[i + 3 * AHEAD] & known.mask))
            slot: uint64_t = known.slots[hashes[i + 2 * AHEAD] & known.mask]
            if slot >> 32 == hashes[i + 2 * AHEAD]:
                prefetch(known.offsets + cython.cast(uint32_t, slot))
            slot = known.slots[hashes[i + AHEAD] & known.mask]
            if slot and slot >> 32 == hashes[i + AHEAD]:
                prefetch(known.data + known.offsets[cython.cast(uint32_t, slot) - 1])
        start = offsets[i * step]
        out[i] = _number(known, data + start, offsets[i * step + 1] - start, hashes[i])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _number(
    known: cython.pointer[Known],
    cell: cython.p_const_uchar,
    size: cython.Py_ssize_t,
    hashed: uint64_t,
) -> int32_t:
    at: uint64_t = hashed & known.mask
    while known.slots[at]:
        if known.slots[at] >> 32 == hashed:
            number: int32_t = cython.cast(uint32_t, known.slots[at]) - 1
            start: int64_t = known.offsets[number]
            if known.offsets[number + 1] - start == size and not memcmp(
                known.data + start, cell, size
            ):
                return number
        at = (at + 1) & known.mask
    copy_padded(known.data + known.offsets[known.count], cell, size)
    known.offsets[known.count + 1] = known.offsets[known.count] + size
    known.count += 1
    known.slots[at] = hashed << 32 | cython.cast(uint64_t, known.count)
    return known.count - 1


def interleave(
    columns: list[tuple[NDArray[np.uint8], NDArray[np.int64], NDArray[np.int32]]],
) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The cells, row after row, of columns given as values' data and offsets, and rows' codes."""
    width: cython.Py_ssize_t = len(columns)
    rows: cython.Py_ssize_t = len(columns[0][2])
    memory = np.empty(width * cython.sizeof(Source), np.uint8)
    sources: cython.pointer[Source] = cython.cast(cython.pointer[Source], _address(memory))
    column: cython.Py_ssize_t
    row: cython.Py_ssize_t
    for column in range(width):
        data: UInt8s = columns[column][0]
        starts: Int64s = columns[column][1]
        codes: Int32s = columns[column][2]
        if codes.shape[0] != rows or not rows:
            raise ValueError("The columns must have one length, and some rows.")
        _check(codes, starts.shape[0] - 1)
        sources[column].data = cython.address(data[0])
        sources[column].offsets = cython.address(starts[0])
        sources[column].codes = cython.address(codes[0])
    offsets = np.zeros(rows * width + 1, np.int64)
    ends: Int64sOut = offsets
    source: cython.pointer[Source]
    with cython.nogil:
        for column in range(width):
            source = sources + column
            for row in range(rows):
                if row + 2 * AHEAD < rows:
                    prefetch(source.offsets + source.codes[row + 2 * AHEAD])
                start: int64_t = source.offsets[source.codes[row]]
                ends[row * width + column + 1] = source.offsets[source.codes[row] + 1] - start
        for row in range(rows * width):
            ends[row + 1] += ends[row]
    cells = np.empty(ends[rows * width] + PADDING, np.uint8)
    out: UInt8sOut = cells
    cell: cython.Py_ssize_t = 0
    with cython.nogil:
        for row in range(rows):
            for column in range(width):
                source = sources + column
                if row + 4 < rows:
                    prefetch(source.data + source.offsets[source.codes[row + 4]])
                start = source.offsets[source.codes[row]]
                size: cython.Py_ssize_t = ends[cell + 1] - ends[cell]
                copy_padded(cython.address(out[ends[cell]]), source.data + start, size)
                cell += 1
    return cells, offsets


@cython.cfunc
def _check(codes: Int32s, values: cython.Py_ssize_t) -> cython.void:
    i: cython.Py_ssize_t
    for i in range(codes.shape[0]):
        if not 0 <= codes[i] < values:
            raise IndexError(f"There is no value {codes[i]}.")


def gather(values: list[str], codes: Int32s) -> list[str]:
    """The value of each code."""
    _check(codes, len(values))
    cells = []
    i: cython.Py_ssize_t
    for i in range(codes.shape[0]):
        if i + AHEAD < codes.shape[0]:
            value: cython.p_char = cython.cast(cython.p_char, peek(values, codes[i + AHEAD]))
            prefetch(value)
            prefetch(value + CACHE_LINE)  # the characters follow a header
        cells.append(values[codes[i]])
    return cells


def as_texts(rows: Iterable[Iterable[object]], spell: Callable[[object], str]) -> list[str]:
    """The cells, row after row. None is blank, and what is no string is spelled."""
    return [c if type(c) is str else "" if c is None else spell(c) for row in rows for c in row]
