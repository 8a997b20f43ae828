"""Cleaning, hashing and cutting up values in bulk."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Int32s,
    Int32sOut,
    Int64s,
    Int64sOut,
    UInt32s,
    UInt32sOut,
    UInt64s,
    UInt64sOut,
)
from cython.cimports.fuzzydedup.dedup.kernels.hashing import absorb, hash_chars, mix, position
from cython.cimports.libc.stdint import uint32_t, uint64_t
from numpy.typing import NDArray

from fuzzydedup.dedup.levels import Style

WORDS = cython.declare(cython.int, Style.WORDS)
PHONE = cython.declare(cython.int, Style.PHONE)
EMAIL = cython.declare(cython.int, Style.EMAIL)

# The start of a long text identifies it, and the cost of comparing grows with the square.
LONGEST = cython.declare(cython.Py_ssize_t, 240)
# A national number has at most ten digits nearly everywhere; what precedes them is a prefix.
PHONE_DIGITS = cython.declare(cython.Py_ssize_t, 10)
SHORTEST_PHONE = cython.declare(cython.Py_ssize_t, 7)


def hash_strings(strings: list[str]) -> NDArray[np.uint64]:
    """The hash of each string, as it stands."""
    hashes = np.empty(len(strings), np.uint64)
    out: UInt64sOut = hashes
    i: cython.Py_ssize_t
    point: cython.Py_UCS4
    for i in range(len(strings)):
        text: str = strings[i]
        state: uint64_t = 0
        for point in text:
            state = absorb(state, point)
        out[i] = mix(state)
    return hashes


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_digit(point: uint32_t) -> cython.bint:
    return ord("0") <= point <= ord("9")


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_kept(point: uint32_t) -> cython.bint:
    return ord("a") <= point <= ord("z") or _is_digit(point) or point > 127


@cython.cfunc
@cython.exceptval(check=False)
def _read(text: str, out: cython.pointer[uint32_t]) -> cython.Py_ssize_t:
    """Copy the start of a text in lower case, without the ".0" that spreadsheets add."""
    size: cython.Py_ssize_t = min(len(text), LONGEST)
    i: cython.Py_ssize_t
    for i in range(size):
        point: uint32_t = ord(text[i])
        out[i] = point + 32 if ord("A") <= point <= ord("Z") else point
    if size > 2 and out[size - 1] == ord("0") and out[size - 2] == ord("."):
        for i in range(size - 2):
            if not _is_digit(out[i]):
                return size
        return size - 2
    return size


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _keep_words(text: cython.pointer[uint32_t], size: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Turn punctuation into single spaces. An apostrophe joins: O'Brien is one word."""
    kept: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    for i in range(size):
        if _is_kept(text[i]):
            text[kept] = text[i]
            kept += 1
        elif text[i] != ord("'") and kept and text[kept - 1] != ord(" "):
            text[kept] = ord(" ")
            kept += 1
    return kept - 1 if kept and text[kept - 1] == ord(" ") else kept


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _keep_code(
    text: cython.pointer[uint32_t], size: cython.Py_ssize_t, style: cython.int
) -> cython.Py_ssize_t:
    """Drop punctuation and leading zeros, a phone's prefix and extension, and an e-mail's +tag."""
    kept: cython.Py_ssize_t = 0
    in_tag: cython.bint = False
    i: cython.Py_ssize_t
    for i in range(size):
        point: uint32_t = text[i]
        if style == EMAIL:
            in_tag = point != ord("@") and (in_tag or point == ord("+"))
            if in_tag or not (_is_kept(point) or point == ord("@")):
                continue
        elif style == PHONE and not _is_digit(point):
            if kept >= SHORTEST_PHONE and (_is_kept(point) or point == ord(",")):
                break
            continue
        elif not _is_kept(point):
            continue
        text[kept] = point
        kept += 1
    start: cython.Py_ssize_t = max(kept - PHONE_DIGITS, 0) if style == PHONE else 0
    while start < kept - 1 and text[start] == ord("0"):
        start += 1
    for i in range(start, kept):
        text[i - start] = text[i]
    return kept - start


@cython.cclass
class Cleaner:
    """Brings values to the form in which they are compared.

    Word ``words[i]`` (sorted hashes) is replaced by the packed string ``i``, which must be no
    longer, and is dropped if that is empty. Text beyond ASCII must come folded.
    """

    style: cython.int
    words: UInt64s
    chars: UInt32s
    offsets: Int64s

    def __init__(self, style: int, words: UInt64s, chars: UInt32s, offsets: Int64s) -> None:
        self.style, self.words, self.chars, self.offsets = style, words, chars, offsets

    def clean(
        self, values: list[str]
    ) -> tuple[NDArray[np.uint32], NDArray[np.int64], NDArray[np.uint64]]:
        """The cleaned values, packed, and their hashes."""
        room: cython.Py_ssize_t = 1
        text: str
        for text in values:
            room += min(len(text), LONGEST)
        chars, offsets = np.empty(room, np.uint32), np.zeros(len(values) + 1, np.int64)
        hashes = np.empty(len(values), np.uint64)
        out: UInt32sOut = chars
        ends: Int64sOut = offsets
        hashed: UInt64sOut = hashes
        i: cython.Py_ssize_t
        for i in range(len(values)):
            start: cython.pointer[uint32_t] = cython.address(out[ends[i]])
            size: cython.Py_ssize_t = _read(values[i], start)
            if self.style == WORDS:
                size = self._rewrite(start, _keep_words(start, size))
            else:
                size = _keep_code(start, size, self.style)
            hashed[i] = hash_chars(start, size)
            ends[i + 1] = ends[i] + size
        return chars[: ends[len(values)]], offsets, hashes

    @cython.cfunc
    @cython.exceptval(check=False)
    def _rewrite(
        self, text: cython.pointer[uint32_t], size: cython.Py_ssize_t
    ) -> cython.Py_ssize_t:
        if self.words.shape[0] == 0:
            return size
        kept: cython.Py_ssize_t = 0
        start: cython.Py_ssize_t = 0
        i: cython.Py_ssize_t
        while start < size:
            end: cython.Py_ssize_t = start
            while end < size and text[end] != ord(" "):
                end += 1
            word: cython.pointer[cython.const[uint32_t]] = text + start
            length: cython.Py_ssize_t = end - start
            found: cython.Py_ssize_t = position(
                cython.address(self.words[0]), self.words.shape[0], hash_chars(word, length)
            )
            if found >= 0:
                length = self.offsets[found + 1] - self.offsets[found]
                if length:
                    word = cython.address(self.chars[self.offsets[found]])
            if length and kept:
                text[kept] = ord(" ")
                kept += 1
            for i in range(length):
                text[kept + i] = word[i]
            kept += length
            start = end + 1
        return kept or size  # a value made only of droppable words keeps them


def first_equal(hashes: UInt64s) -> NDArray[np.int32]:
    """For each hash, the position where it first occurs."""
    size: cython.Py_ssize_t = 1 << (2 * len(hashes)).bit_length()
    slots: Int32sOut = np.full(size, -1, np.int32)
    firsts = np.empty(len(hashes), np.int32)
    out: Int32sOut = firsts
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(hashes.shape[0]):
            slot: cython.Py_ssize_t = hashes[i] & (size - 1)
            while slots[slot] >= 0 and hashes[slots[slot]] != hashes[i]:
                slot = (slot + 1) & (size - 1)
            if slots[slot] < 0:
                slots[slot] = i
            out[i] = slots[slot]
    return firsts


def word_hashes(
    chars: UInt32s, offsets: Int64s, values: Int32s, span: cython.int
) -> tuple[NDArray[np.uint64], NDArray[np.int32]]:
    """The hash of every run of ``span`` words in the given values, and where its value is listed.

    Spaces are not hashed, so "head start" as a run of two equals "headstart" as a run of one.
    """
    ends = np.asarray(offsets)
    room = int((ends[np.asarray(values) + 1] - ends[values] + 1).sum()) // 2
    hashes, owners = np.empty(room, np.uint64), np.empty(room, np.int32)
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
    ends = np.asarray(offsets)
    room = int((ends[np.asarray(values) + 1] - ends[values]).sum())
    hashes, owners = np.empty(room, np.uint64), np.empty(room, np.int32)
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
