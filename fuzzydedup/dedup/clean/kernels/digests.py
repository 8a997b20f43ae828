"""Hashes of whole rows, and finding those that are equal."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Int32s,
    Int32sOut,
    UInt64s,
    UInt64sOut,
    prefetch,
)
from cython.cimports.fuzzydedup.dedup.clean.kernels.hashing import mix, position
from cython.cimports.libc.stdint import uint64_t
from numpy.typing import NDArray

AHEAD = cython.declare(cython.Py_ssize_t, 16)
SCRAMBLE = cython.declare(uint64_t, 0xD6E8FEB86659FD93)


def row_digests(codes: Int32s, width: cython.Py_ssize_t, hashes: UInt64s) -> NDArray[np.uint64]:
    """A hash of each row of ``width`` codes."""
    digests = np.empty(len(codes) // width, np.uint64)
    out: UInt64sOut = digests
    row: cython.Py_ssize_t
    at: cython.Py_ssize_t
    with cython.nogil:
        for row in range(out.shape[0]):
            state: uint64_t = 0
            for at in range(row * width, (row + 1) * width):
                if at + 4 * AHEAD < codes.shape[0]:
                    prefetch(cython.address(hashes[codes[at + 4 * AHEAD]]))
                state = mix(state + hashes[codes[at]] + 1)
            out[row] = state
    return digests


def first_equal(hashes: UInt64s) -> NDArray[np.int32]:
    """For each hash, the position where it first occurs."""
    size: cython.Py_ssize_t = 1 << (2 * len(hashes)).bit_length()
    slots: Int32sOut = np.full(size, -1, np.int32)
    firsts = np.empty(len(hashes), np.int32)
    out: Int32sOut = firsts
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(hashes.shape[0]):
            if i + AHEAD < hashes.shape[0]:
                prefetch(cython.address(slots[hashes[i + AHEAD] & (size - 1)]))
            slot: cython.Py_ssize_t = hashes[i] & (size - 1)
            while slots[slot] >= 0 and hashes[slots[slot]] != hashes[i]:
                slot = (slot + 1) & (size - 1)
            if slots[slot] < 0:
                slots[slot] = i
            out[i] = slots[slot]
    return firsts


def blank_out(hashes: UInt64sOut, unwanted: UInt64s) -> None:
    """Set to 0 the hashes that are among the sorted ``unwanted``."""
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(hashes.shape[0]):
            if position(cython.address(unwanted[0]), unwanted.shape[0], hashes[i]) >= 0:
                hashes[i] = 0


def absorb_column(digests: UInt64sOut, codes: Int32s, hashes: UInt64s) -> None:
    """Add one more cell to each row's hash."""
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(digests.shape[0]):
            state: uint64_t = digests[i] + hashes[codes[i]] + 1
            state = (state ^ (state >> 32)) * SCRAMBLE
            digests[i] = state ^ (state >> 32)


def count_codes(codes: Int32s, values: int) -> NDArray[np.int32]:
    counts = np.zeros(values, np.int32)
    out: Int32sOut = counts
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(codes.shape[0]):
            if i + 4 * AHEAD < codes.shape[0]:
                prefetch(cython.address(out[codes[i + 4 * AHEAD]]))
            out[codes[i]] += 1
    return counts
