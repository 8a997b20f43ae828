"""The loops behind ``Texts``: string ``i`` is the bytes ``data[offsets[i]:offsets[i + 1]]``."""

from collections.abc import Iterable, Sequence

import cython
import numpy as np
from cython.cimports.cpython.unicode import PyUnicode_DATA, PyUnicode_DecodeUTF8, PyUnicode_New
from cython.cimports.fuzzydedup.arrays import (
    Int32s,
    Int64s,
    Int64sOut,
    UInt8s,
    UInt8sOut,
    prefetch,
)
from cython.cimports.fuzzydedup.text.kernels.utf8 import is_ascii, is_blank
from cython.cimports.libc.stdint import uint8_t, uint64_t
from cython.cimports.libc.string import memcpy
from numpy.typing import NDArray

PADDING = 16
"""So many spare bytes follow the last string, so that loops may move a word or two at a time."""

AHEAD = cython.declare(cython.Py_ssize_t, 8)
ANY = cython.declare(uint8_t, ord("*"))


def pack(strings: Sequence[str]) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    offsets = np.zeros(len(strings) + 1, np.int64)
    ends: Int64sOut = offsets
    encoded = []
    i: cython.Py_ssize_t
    text: str
    for i, text in enumerate(strings):
        if is_ascii(text):
            ends[i + 1] = ends[i] + len(text)
        else:
            encoded.append(text.encode("utf-8", "surrogatepass"))
            ends[i + 1] = ends[i] + len(encoded[len(encoded) - 1])
    data = np.empty(ends[len(strings)] + PADDING, np.uint8)
    out: UInt8sOut = data
    others = iter(encoded)
    for i, text in enumerate(strings):
        if is_ascii(text):
            memcpy(cython.address(out[ends[i]]), PyUnicode_DATA(text), ends[i + 1] - ends[i])
        else:
            other: bytes = next(others)
            memcpy(cython.address(out[ends[i]]), cython.cast(cython.p_char, other), len(other))
    return data, offsets


def pack_integers(numbers: Int64s) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    packed = np.empty(20 * len(numbers) + PADDING, np.uint8), np.zeros(len(numbers) + 1, np.int64)
    out: UInt8sOut = packed[0]
    ends: Int64sOut = packed[1]
    i: cython.Py_ssize_t
    at: cython.Py_ssize_t
    with cython.nogil:
        for i in range(numbers.shape[0]):
            out[ends[i]] = ord("-")
            first: cython.Py_ssize_t = ends[i] + (numbers[i] < 0)
            size: uint64_t = numbers[i]
            size = ~size + 1 if numbers[i] < 0 else size
            rest: uint64_t = size // 10
            ends[i + 1] = first + 1
            while rest:
                ends[i + 1], rest = ends[i + 1] + 1, rest // 10
            for at in range(ends[i + 1] - 1, first - 1, -1):
                out[at], size = ord("0") + size % 10, size // 10
    return packed


@cython.cfunc
@cython.inline
def _decoded(start: cython.p_const_uchar, size: cython.Py_ssize_t) -> str:
    bits: uint8_t = 0
    i: cython.Py_ssize_t
    for i in range(size):
        bits |= start[i]
    if bits >> 7 or size < 2:  # Python keeps one string for each single character
        return PyUnicode_DecodeUTF8(cython.cast(cython.p_const_char, start), size, "surrogatepass")
    text = PyUnicode_New(size, 127)
    memcpy(PyUnicode_DATA(text), start, size)
    return text


def unpack(data: UInt8s, offsets: Int64s) -> list[str]:
    i: cython.Py_ssize_t
    strings = []
    for i in range(offsets.shape[0] - 1):
        strings.append(_decoded(cython.address(data[offsets[i]]), offsets[i + 1] - offsets[i]))
    return strings


def unpack_rows(data: UInt8s, offsets: Int64s, width: cython.Py_ssize_t) -> list[list[str]]:
    i: cython.Py_ssize_t
    strings, rows = unpack(data, offsets), []
    for i in range(len(strings) // width):
        rows.append(strings[i * width : (i + 1) * width])
    return rows


def unpack_some(data: UInt8s, offsets: Int64s, numbers: Int32s) -> list[str]:
    i: cython.Py_ssize_t
    for i in range(numbers.shape[0]):
        if not 0 <= numbers[i] < offsets.shape[0] - 1:
            raise IndexError(f"There is no value {numbers[i]}.")
    strings = []
    for i in range(numbers.shape[0]):
        if i + 2 * AHEAD < numbers.shape[0]:
            prefetch(cython.address(offsets[numbers[i + 2 * AHEAD]]))
            prefetch(cython.address(data[offsets[numbers[i + AHEAD]]]))
        start: cython.Py_ssize_t = offsets[numbers[i]]
        strings.append(_decoded(cython.address(data[start]), offsets[numbers[i] + 1] - start))
    return strings


def splice(
    data: UInt8s, offsets: Int64s, numbers: Int32s, new_data: UInt8s, new_offsets: Int64s
) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The strings, with the new ones in the places of these ascending numbers."""
    count: cython.Py_ssize_t = offsets.shape[0] - 1
    spliced = np.empty(offsets[count] + new_data.shape[0], np.uint8), np.zeros(count + 1, np.int64)
    out: UInt8sOut = spliced[0]
    ends: Int64sOut = spliced[1]
    first: cython.Py_ssize_t = 0
    n: cython.Py_ssize_t
    i: cython.Py_ssize_t
    with cython.nogil:
        for n in range(numbers.shape[0] + 1):
            stop: cython.Py_ssize_t = numbers[n] if n < numbers.shape[0] else count
            size: cython.Py_ssize_t = offsets[stop] - offsets[first]
            memcpy(cython.address(out[ends[first]]), cython.address(data[offsets[first]]), size)
            shift: cython.Py_ssize_t = ends[first] - offsets[first]
            for i in range(first, stop):
                ends[i + 1] = offsets[i + 1] + shift
            if stop < count:
                size = new_offsets[n + 1] - new_offsets[n]
                new: cython.p_const_uchar = cython.address(new_data[new_offsets[n]])
                memcpy(cython.address(out[ends[stop]]), new, size)
                ends[stop + 1] = ends[stop] + size
            first = stop + 1
    return spliced


def count_blank(data: UInt8s, offsets: Int64s) -> int:
    start: cython.p_const_uchar = cython.address(data[0])
    count: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    for i in range(offsets.shape[0] - 1):
        count += is_blank(start + offsets[i], start + offsets[i + 1])
    return count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _opens(
    cue: cython.p_const_uchar, at: cython.p_const_uchar, end: cython.p_const_uchar
) -> cython.bint:
    """Whether the text begins with the cue, which a NUL ends."""
    while cue[0] and cue[0] != ANY:
        if at == end or at[0] != cue[0]:
            return False
        cue, at = cue + 1, at + 1
    if not cue[0]:
        return True
    while at < end:
        if at[0] == cue[1] and _opens(cue + 1, at, end):
            return True
        at += 1
    return False


def with_cues(data: UInt8s, offsets: Int64s, cues: Iterable[str]) -> NDArray[np.int32]:
    """The numbers of the strings that hold a cue, or anything but ASCII."""
    ordered = sorted(cue.encode("ascii") for cue in cues)
    listed: bytes = b"\0" + b"\0".join(ordered) + b"\0\0"
    firsts = np.zeros(256, np.int64)  # where the cues that begin with each byte are listed
    firsts[128:] = -1
    for byte in {cue[0] for cue in ordered}:
        firsts[byte] = listed.index(bytes([0, byte])) + 1
    places: Int64s = firsts
    all_cues: cython.p_const_uchar = listed
    found = np.zeros(offsets.shape[0] - 1, np.uint8)
    holds: UInt8sOut = found
    start: cython.p_const_uchar = cython.address(data[0])
    i: cython.Py_ssize_t
    at: cython.Py_ssize_t
    with cython.nogil:
        for i in range(holds.shape[0]):
            for at in range(offsets[i], offsets[i + 1]):
                if places[start[at]] and (
                    places[start[at]] < 0
                    or _any_opens(all_cues + places[start[at]], start + at, start + offsets[i + 1])
                ):
                    holds[i] = True
                    break
    return np.flatnonzero(found).astype(np.int32)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _any_opens(
    cue: cython.p_const_uchar, at: cython.p_const_uchar, end: cython.p_const_uchar
) -> cython.bint:
    while cue[0] == at[0]:
        if _opens(cue, at, end):
            return True
        while cue[0]:
            cue += 1
        cue += 1
    return False
