"""Cleaning and hashing values in bulk."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Int64s,
    Int64sOut,
    UInt8s,
    UInt32s,
    UInt32sOut,
    UInt64s,
    UInt64sOut,
)
from cython.cimports.fuzzydedup.dedup.clean.kernels.hashing import absorb, hash_chars, mix, position
from cython.cimports.fuzzydedup.text.kernels.utf8 import next_point
from cython.cimports.libc.stdint import uint32_t, uint64_t
from numpy.typing import NDArray

from fuzzydedup.dedup.levels import Style
from fuzzydedup.text.texts import Texts

WORDS = cython.declare(cython.int, Style.WORDS)
PHONE = cython.declare(cython.int, Style.PHONE)
EMAIL = cython.declare(cython.int, Style.EMAIL)

# The start of a long text identifies it, and the cost of comparing grows with the square.
LONGEST_VALUE = 240
LONGEST = cython.declare(cython.Py_ssize_t, LONGEST_VALUE)
# A national number has at most ten digits nearly everywhere; what precedes them is a prefix.
PHONE_DIGITS = cython.declare(cython.Py_ssize_t, 10)
SHORTEST_PHONE = cython.declare(cython.Py_ssize_t, 7)


def hash_strings(strings: list[str] | Texts) -> NDArray[np.uint64]:
    """The hash of each string, as it stands."""
    texts = strings if isinstance(strings, Texts) else Texts.of(strings)
    hashes = np.empty(len(texts), np.uint64)
    out: UInt64sOut = hashes
    data: UInt8s = texts.data
    offsets: Int64s = texts.offsets
    at: cython.p_const_uchar = cython.address(data[0])
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(out.shape[0]):
            state: uint64_t = 0
            end: cython.p_const_uchar = cython.address(data[offsets[i + 1]])
            while at < end:
                state = absorb(state, next_point(cython.address(at)))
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


def room_for(data: UInt8s, offsets: Int64s) -> int:
    """The most characters that cleaning these values, in UTF-8, can give."""
    room: cython.Py_ssize_t = 0
    start: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(offsets.shape[0] - 1):
            if offsets[i + 1] - offsets[i] > LONGEST:
                room += _characters(data, start, offsets[i])
                room += min(_characters(data, offsets[i], offsets[i + 1]), LONGEST)
                start = offsets[i + 1]
        room += _characters(data, start, offsets[offsets.shape[0] - 1])
    return room


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _characters(
    data: UInt8s, start: cython.Py_ssize_t, end: cython.Py_ssize_t
) -> cython.Py_ssize_t:
    count: cython.Py_ssize_t = 0
    at: cython.Py_ssize_t
    for at in range(start, end):
        count += data[at] >> 6 != 2
    return count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _copy(
    at: cython.p_const_uchar, end: cython.p_const_uchar, out: cython.pointer[uint32_t]
) -> cython.Py_ssize_t:
    """The start of a value in lower case, without the ".0" that spreadsheets add to a number."""
    size: cython.Py_ssize_t = 0
    digits: cython.Py_ssize_t = 0
    while at < end and size < LONGEST:
        point: uint32_t = next_point(cython.address(at))
        out[size] = point + 32 if ord("A") <= point <= ord("Z") else point
        digits += _is_digit(point)
        size += 1
    if size > 2 and digits == size - 1 and out[size - 2] == ord(".") and out[size - 1] == ord("0"):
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
    """Drop a code's punctuation and leading zeros, a phone's prefix and extension, a mail +tag."""
    kept: cython.Py_ssize_t = 0
    in_tag: cython.bint = False
    i: cython.Py_ssize_t
    for i in range(size):
        point: uint32_t = text[i]
        if style == EMAIL:
            in_tag = point != ord("@") and (in_tag or point == ord("+"))
            if in_tag or point <= ord(" ") or point in (ord("<"), ord(">"), ord(",")):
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
        self, data: UInt8s, starts: Int64s, out: UInt32sOut
    ) -> tuple[NDArray[np.int64], NDArray[np.uint64]]:
        """Pack the cleaned values into ``out``, which has room; give their offsets and hashes."""
        offsets, hashes = np.zeros(len(starts), np.int64), np.empty(len(starts) - 1, np.uint64)
        ends: Int64sOut = offsets
        hashed: UInt64sOut = hashes
        chars: cython.pointer[uint32_t] = cython.address(out[0])
        base: cython.p_const_uchar = cython.address(data[0])
        i: cython.Py_ssize_t
        with cython.nogil:
            for i in range(hashed.shape[0]):
                start: cython.pointer[uint32_t] = chars + ends[i]
                size: cython.Py_ssize_t = _copy(base + starts[i], base + starts[i + 1], start)
                if self.style == WORDS:
                    size = self._rewrite(start, _keep_words(start, size))
                else:
                    size = _keep_code(start, size, self.style)
                hashed[i] = hash_chars(start, size)
                ends[i + 1] = ends[i] + size
        return offsets, hashes

    @cython.cfunc
    @cython.nogil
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
