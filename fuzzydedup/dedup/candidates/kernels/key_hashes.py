"""The blocking keys of rows: hashes of whole values together, of words, and of q-grams."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Int32s,
    Int32sOut,
    Int64s,
    UInt32s,
    UInt64s,
    UInt64sOut,
    prefetch,
)
from cython.cimports.fuzzydedup.dedup.clean.kernels.hashing import absorb, mix
from cython.cimports.libc.stdint import uint64_t
from numpy.typing import NDArray

AHEAD = cython.declare(cython.Py_ssize_t, 24)


def combination_hashes(
    codes: Int32s, width: cython.Py_ssize_t, hashes: UInt64s, slots: Int32s, fields: Int32s
) -> tuple[NDArray[np.uint64], NDArray[np.int32]]:
    """A hash of these slots, of these fields, together for each row that has them all, and those
    rows.

    It does not depend on their order, so a given name and surname that changed places still meet.
    """
    keys, rows = np.empty(len(codes) // width, np.uint64), np.empty(len(codes) // width, np.int32)
    out: UInt64sOut = keys
    owner: Int32sOut = rows
    found: cython.Py_ssize_t = 0
    row: cython.Py_ssize_t
    i: cython.Py_ssize_t
    with cython.nogil:
        for row in range(out.shape[0]):
            total: uint64_t = 0
            is_filled: cython.bint = True
            for i in range(fields.shape[0]):
                if row + AHEAD < out.shape[0]:
                    prefetch(cython.address(hashes[codes[(row + AHEAD) * width + slots[i]]]))
                code: cython.Py_ssize_t = codes[row * width + slots[i]]
                total += hashes[code] + mix(fields[i] + 1)
                is_filled &= code != 0
            out[found], owner[found] = mix(total), row
            found += is_filled
    return keys[:found], rows[:found]


def _room_for_keys(offsets: Int64s, values: Int32s) -> tuple[NDArray[np.uint64], NDArray[np.int32]]:
    """Arrays for one key and its owner at each character of these values."""
    ends, starts = np.asarray(offsets)[1:], np.asarray(offsets)
    room = int((ends[values] - starts[values]).sum())
    return np.empty(room, np.uint64), np.empty(room, np.int32)


def word_hashes(
    chars: UInt32s, offsets: Int64s, values: Int32s, span: cython.int
) -> tuple[NDArray[np.uint64], NDArray[np.int32]]:
    """The hash of every run of ``span`` words in the given values, and where its value is listed.

    Spaces are not hashed, so "head start" as a run of two equals "headstart" as a run of one.
    """
    hashes, owners = _room_for_keys(offsets, values)
    out: UInt64sOut = hashes
    owner: Int32sOut = owners
    found: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    start: cython.Py_ssize_t
    with cython.nogil:
        for i in range(values.shape[0]):
            first: cython.Py_ssize_t = offsets[values[i]]
            end: cython.Py_ssize_t = offsets[values[i] + 1]
            for start in range(first, end):
                if start > first and chars[start - 1] != ord(" "):
                    continue
                state: uint64_t = 0
                words: cython.int = 1
                at: cython.Py_ssize_t = start
                while at < end and (chars[at] != ord(" ") or words < span):
                    if chars[at] == ord(" "):
                        words += 1
                    else:
                        state = absorb(state, chars[at])
                    at += 1
                if words == span:
                    out[found], owner[found] = mix(state), i
                    found += 1
    return hashes[:found], owners[:found]


def gram_hashes(
    chars: UInt32s, offsets: Int64s, values: Int32s, q: cython.int, step: uint64_t
) -> tuple[NDArray[np.uint64], NDArray[np.int32]]:
    """Like ``word_hashes`` for q-grams padded with a space, keeping one in ``step`` by its hash."""
    hashes, owners = _room_for_keys(offsets, values)
    out: UInt64sOut = hashes
    owner: Int32sOut = owners
    found: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    start: cython.Py_ssize_t
    at: cython.Py_ssize_t
    with cython.nogil:
        for i in range(values.shape[0]):
            first: cython.Py_ssize_t = offsets[values[i]]
            end: cython.Py_ssize_t = offsets[values[i] + 1]
            for start in range(first - 1, end + 2 - q):
                state: uint64_t = 0
                for at in range(start, start + q):
                    state = absorb(state, chars[at] if first <= at < end else ord(" "))
                state = mix(state)
                if state % step == 0:
                    out[found], owner[found] = state, i
                    found += 1
    return hashes[:found], owners[:found]
