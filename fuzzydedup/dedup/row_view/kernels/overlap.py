"""How far two rows' words and character grams overlap, whichever columns they stand in.

Grams are of three characters, or two where they are ideographs, and run across spaces. A word is
*found* in the other row if it is there whole, or joined to a neighbour, or if its grams mostly are.
That one test covers abbreviations, "dhp-347" for "dhp347", and text without spaces. A rare word is
also found if it is a typo away from one that is left over in the other row.
"""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Floats,
    FloatsOut,
    Int32s,
    Int32sOut,
    Int64s,
    UInt8s,
    UInt32s,
    UInt64s,
)
from cython.cimports.fuzzydedup.dedup.clean.kernels.hashing import absorb, mix, position
from cython.cimports.fuzzydedup.dedup.row_view.kernels.overlap import (
    CODE_A,
    COSINE,
    COVERED_A,
    FIRST_A,
    FOUND_A,
    LEFT_OVER_A,
    MARK_A,
    MEASURES,
    MOST_GRAMS,
    MOST_WORDS,
    NAME_COSINE,
    RAREST_SHARED,
    SET_SIZE,
    SHARED_CODE,
    Bag,
    Gram,
    Word,
)
from cython.cimports.fuzzydedup.dp.kernels.bits import OSA, WORD
from cython.cimports.fuzzydedup.dp.kernels.edits import bounded_distance
from cython.cimports.libc.math import sqrtf
from cython.cimports.libc.stdint import uint32_t, uint64_t
from numpy.typing import NDArray

__all__ = [
    "CODE_A",
    "COSINE",
    "COVERED_A",
    "FIRST_A",
    "FOUND_A",
    "LEFT_OVER_A",
    "MARK_A",
    "NAME_COSINE",
    "RAREST_SHARED",
    "SHARED_CODE",
    "Bags",
    "keep_best_two",
]

FIRST_IDEOGRAPH = cython.declare(cython.uint, 0x2E80)
SHORTEST_CODE = cython.declare(cython.int, 5)
SHORTEST_MISTYPED = cython.declare(cython.int, 5)
RARE = cython.declare(cython.float, 0.9)  # the weight of a word that is in three rows or so
MISTYPED = cython.declare(cython.float, 0.85)  # how fully a word is found with a typo
JOINED = cython.declare(cython.float, 0.9)  # how fully a word is found as part of another


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _place(bag: cython.pointer[Bag], key: uint64_t) -> cython.int:
    """Where a hash is in a bag's set, or would go."""
    place: cython.int = key & (SET_SIZE - 1)
    while bag.held[place] and bag.held[place] != key:
        place = (place + 1) & (SET_SIZE - 1)
    return place


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _holds(bag: cython.pointer[Bag], key: uint64_t) -> cython.bint:
    return bag.held[_place(bag, key)] != 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _add(bag: cython.pointer[Bag], key: uint64_t, is_name: cython.bint) -> cython.bint:
    """Put a hash in a bag's set, and tell whether it is new there."""
    place = _place(bag, key)
    if bag.held[place] or not key:
        return False
    bag.held[place], bag.in_name[place] = key, is_name
    bag.used[bag.held_count] = place
    bag.held_count += 1
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _found(bag: cython.pointer[Bag], i: cython.int, other: cython.pointer[Bag]) -> cython.float:
    """How fully the other row holds a word, from 0 to 1."""
    word: cython.pointer[Word] = cython.address(bag.words[i])
    if _holds(other, word.hash):
        return 1
    if _holds(other, word.with_next) or (i and _holds(other, bag.words[i - 1].with_next)):
        return JOINED
    count: cython.int = word.last_gram - word.first_gram
    if count < 2:
        return 0
    held: cython.float = 0
    g: cython.int
    for g in range(word.first_gram, word.last_gram):
        held += _holds(other, bag.grams[g].hash)
    return JOINED * held / count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _meant(
    word: cython.pointer[Word], bag: cython.pointer[Bag], other: cython.pointer[Bag]
) -> cython.pointer[Word]:
    """The other row's word for which this one may be a slip, or the reverse. NULL if none."""
    j: cython.int
    if word.is_mark or not SHORTEST_MISTYPED <= word.size <= WORD:
        return cython.NULL
    for j in range(other.word_count):
        that: cython.pointer[Word] = cython.address(other.words[j])
        if (
            -1 <= that.size - word.size <= 1
            and SHORTEST_MISTYPED <= that.size <= WORD
            and max(word.weight, that.weight) >= RARE
            and not (that.is_mark or _holds(bag, that.hash))
            and bounded_distance(word.chars, word.size, that.chars, that.size, 1, OSA) <= 1
        ):
            return that
    return cython.NULL


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _measure_words(
    bag: cython.pointer[Bag],
    other: cython.pointer[Bag],
    side: cython.int,
    out: cython.pointer[cython.float],
) -> cython.void:
    total: cython.float = 1e-6
    i: cython.int
    for i in range(bag.word_count):
        word: cython.pointer[Word] = cython.address(bag.words[i])
        if not (word.is_name or word.is_code):
            continue
        found = _found(bag, i, other)
        if word.is_code and found >= JOINED * 0.75:
            out[SHARED_CODE] = max(out[SHARED_CODE], word.weight * found**2)
        if not word.is_name:
            continue
        weight: cython.float = word.weight
        meant: cython.pointer[Word] = _meant(word, bag, other) if found < JOINED else cython.NULL
        if meant:  # a slip is no rarer than the word meant
            weight, found = min(weight, meant.weight), max(found, MISTYPED)
        total += weight
        out[FOUND_A + side] += weight * found
        out[RAREST_SHARED] = max(out[RAREST_SHARED], weight * (found >= JOINED))
        out[LEFT_OVER_A + side] = max(out[LEFT_OVER_A + side], weight * (1 - found))
        if i == 0:
            out[FIRST_A + side] = found
        if found < JOINED and word.is_code:
            out[CODE_A + side] = max(out[CODE_A + side], word.weight)
        elif found < JOINED and word.is_mark:
            out[MARK_A + side] = 1
    out[COVERED_A + side] = out[FOUND_A + side] / total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _measure(
    a: cython.pointer[Bag], b: cython.pointer[Bag], out: cython.pointer[cython.float]
) -> cython.void:
    shared: cython.float = 0
    in_names: cython.float = 0
    g: cython.int
    for g in range(a.gram_count):
        place = _place(b, a.grams[g].hash)
        if b.held[place]:
            shared += a.grams[g].weight
            in_names += a.grams[g].weight * a.grams[g].is_name * b.in_name[place]
    out[COSINE] = shared / sqrtf(a.norm * b.norm)
    out[NAME_COSINE] = in_names / sqrtf(a.name_norm * b.name_norm)
    _measure_words(a, b, 0, out)
    _measure_words(b, a, 1, out)


@cython.final
@cython.cclass
class Bags:
    """The rows of some records as bags. Only ``slots`` are read; the first ``names`` are the name.

    A word or gram weighs ``weights[commonness[hash % len(commonness)]]``. ``marks`` are sorted.
    """

    codes: Int32s
    width: cython.Py_ssize_t
    chars: UInt32s
    offsets: Int64s
    slots: Int32s
    names: cython.int
    marks: UInt64s
    commonness: UInt8s
    weights: Floats

    def __init__(
        self,
        *,
        codes: Int32s,
        width: int,
        chars: UInt32s,
        offsets: Int64s,
        slots: Int32s,
        names: int,
        marks: UInt64s,
        commonness: UInt8s,
        weights: Floats,
    ) -> None:
        self.codes, self.width, self.chars, self.offsets = codes, width, chars, offsets
        self.slots, self.names, self.marks = slots, names, marks
        self.commonness, self.weights = commonness, weights

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _bucket(self, key: uint64_t) -> cython.Py_ssize_t:
        return (key >> 32) & (self.commonness.shape[0] - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_gram(
        self, bag: cython.pointer[Bag], key: uint64_t, is_name: cython.bint
    ) -> cython.void:
        gram: cython.pointer[Gram] = cython.address(bag.grams[bag.gram_count])
        gram.hash, gram.is_name = key, is_name
        weight: cython.float = self.weights[self.commonness[self._bucket(key)]]
        gram.weight = weight * weight * _add(bag, key, is_name)
        bag.norm += gram.weight
        bag.name_norm += gram.weight * is_name
        bag.gram_count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_value(
        self, bag: cython.pointer[Bag], code: cython.int, is_name: cython.bint
    ) -> cython.void:
        at: cython.Py_ssize_t = self.offsets[code]
        end: cython.Py_ssize_t = self.offsets[code + 1]
        last: uint32_t = 0
        before: uint32_t = 0
        earlier: uint64_t = 0  # the state of the word before, as it goes on into this one
        is_first: cython.bint = True
        while at < end and bag.word_count < MOST_WORDS:
            word: cython.pointer[Word] = cython.address(bag.words[bag.word_count])
            state: uint64_t = 0
            size: cython.int = 0
            digits: cython.int = 0
            word.chars, word.first_gram = cython.address(self.chars[at]), bag.gram_count
            while at < end and self.chars[at] != ord(" "):
                point: uint32_t = self.chars[at]
                state, earlier = absorb(state, point), absorb(earlier, point)
                size, at = size + 1, at + 1
                digits += ord("0") <= point <= ord("9")
                if bag.gram_count < MOST_GRAMS:
                    far: uint64_t = before if point < FIRST_IDEOGRAPH else 0
                    self._add_gram(bag, ~mix(absorb(absorb(far, last), point)), is_name)
                if size <= 2:
                    word.first_gram = bag.gram_count
                before, last = last, point
                if point >= FIRST_IDEOGRAPH:
                    break
            at += at < end and self.chars[at] == ord(" ")
            word.hash, word.with_next, word.last_gram = mix(state), 0, bag.gram_count
            word.weight = self.weights[self.commonness[self._bucket(word.hash)]]
            word.size, word.is_name = size, is_name
            word.is_code = digits > 0 and size >= SHORTEST_CODE
            word.is_mark = (
                digits > 0
                or (size == 1 and last < 128)
                or position(cython.address(self.marks[0]), self.marks.shape[0], word.hash) >= 0
            )
            _add(bag, word.hash, is_name)
            if not is_first:
                bag.words[bag.word_count - 1].with_next = mix(earlier)
                _add(bag, mix(earlier), is_name)
            earlier, is_first = state, False
            bag.word_count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill(self, bag: cython.pointer[Bag], row: cython.int) -> cython.void:
        i: cython.int
        if bag.row == row + 1:
            return
        for i in range(bag.held_count):
            bag.held[bag.used[i]] = 0
        bag.row, bag.word_count, bag.gram_count, bag.held_count = row + 1, 0, 0, 0
        bag.norm = bag.name_norm = 1e-6
        for i in range(self.slots.shape[0]):
            self._add_value(bag, self.codes[row * self.width + self.slots[i]], i < self.names)

    def count(self) -> NDArray[np.int32]:
        """How many rows hold each word and gram, by its place in ``commonness``."""
        counts = np.zeros(len(self.commonness), np.int32)
        out: Int32sOut = counts
        room: UInt64s = np.zeros(cython.sizeof(Bag) // 8 + 1, np.uint64)
        bag = cython.cast(cython.pointer[Bag], cython.address(room[0]))
        row: cython.int
        i: cython.int
        with cython.nogil:
            for row in range(self.codes.shape[0] // self.width):
                self._fill(bag, row)
                for i in range(bag.gram_count):
                    out[self._bucket(bag.grams[i].hash)] += bag.grams[i].weight > 0
                for i in range(bag.word_count):
                    out[self._bucket(bag.words[i].hash)] += 1
        return counts

    def measure(self, left: Int32s, right: Int32s) -> NDArray[np.float32]:
        """One line of measures for each pair. Threads may call it together."""
        measures = np.zeros((len(left), MEASURES), np.float32)
        out: FloatsOut = measures.reshape(-1)
        room: UInt64s = np.zeros(2 * cython.sizeof(Bag) // 8 + 1, np.uint64)
        bags = cython.cast(cython.pointer[Bag], cython.address(room[0]))
        i: cython.Py_ssize_t
        with cython.nogil:
            for i in range(left.shape[0]):
                self._fill(bags, left[i])
                self._fill(bags + 1, right[i])
                _measure(bags, bags + 1, cython.address(out[i * MEASURES]))
        return measures


def keep_best_two(best: FloatsOut, rows: Int32s, values: Floats, width: cython.Py_ssize_t) -> None:
    """``best`` is by row, place and measure. ``values`` has a line for each of ``rows``."""
    i: cython.Py_ssize_t
    measure: cython.Py_ssize_t
    for i in range(rows.shape[0]):
        for measure in range(width):
            first: cython.Py_ssize_t = 2 * width * rows[i] + measure
            value: cython.float = values[i * width + measure]
            best[first + width] = max(best[first + width], min(best[first], value))
            best[first] = max(best[first], value)
