"""Comparing two rows field by field. The result does not depend on which row comes first."""

import cython
from cython.cimports.fuzzydedup.arrays import (
    Floats,
    FloatsOut,
    Int32s,
    Int64s,
    UInt8s,
    UInt8sOut,
    UInt32s,
    UInt64s,
    prefetch,
)
from cython.cimports.fuzzydedup.dedup.cell import ONE_BLANK, cell_of, level_of, with_level
from cython.cimports.fuzzydedup.dedup.compare.kernels.comparer import MOST_FIELDS
from cython.cimports.fuzzydedup.dedup.compare.kernels.values import (
    BLANK,
    CONTAINED,
    DIFFERENT,
    LOOKALIKE,
    NUMBER,
    PART,
    SAME,
    SIMILAR_2,
    TYPO,
    VARIANT,
    Lexicon,
    Value,
    compare_codes,
    compare_dates,
    compare_emails,
    compare_given,
    compare_names,
)
from cython.cimports.fuzzydedup.dedup.compare.kernels.words import compare_words
from cython.cimports.fuzzydedup.dp.kernels.bits import WORD
from cython.cimports.libc.stdint import int32_t, uint8_t

from fuzzydedup.dedup import levels
from fuzzydedup.dedup.levels import Method

__all__ = ["MOST_FIELDS", "Comparer"]

GIVEN = cython.declare(cython.int, Method.GIVEN)
NAME = cython.declare(cython.int, Method.NAME)
DATE = cython.declare(cython.int, Method.DATE)
EMAIL = cython.declare(cython.int, Method.EMAIL)
WORDS = cython.declare(cython.int, Method.WORDS)
SUFFIX = cython.declare(cython.int, Method.SUFFIX)
SEX = cython.declare(cython.int, Method.SEX)
TWO_PEOPLE = cython.declare(cython.int, levels.TWO_PEOPLE)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _agrees(cell: cython.int) -> cython.bint:
    return SAME <= level_of(cell) <= CONTAINED


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _crossed(cell: cython.int) -> cython.int:
    """The same value in the other field is no more than a variant."""
    return with_level(cell, VARIANT) if level_of(cell) == SAME else cell


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_sex(value: Value) -> cython.bint:
    return value.size == 1 and value.chars[0] in (ord("m"), ord("f"))


@cython.cclass
class Comparer:
    """Row r holds in field f the value ``codes[r * fields + f]``; value 0 is the blank.

    Field f's lexicon lies between ``lexicon_ends[f]`` and the next; one spare entry follows the
    last. ``partners[f]`` is a later field whose values may have changed places with f's, or -1.
    Field ``name``, unless that is -1, says what a row is about. If it is a given name, ``personal``
    marks the fields that are read together with it: a sex, or a personal identifier.
    """

    def __init__(
        self,
        *,
        codes: Int32s,
        chars: UInt32s,
        offsets: Int64s,
        hashes: UInt64s,
        bands: UInt8s,
        methods: Int32s,
        partners: Int32s,
        name: int,
        personal: UInt8s,
        lexicon_hashes: UInt64s,
        lexicon_weights: Floats,
        lexicon_ends: Int64s,
    ) -> None:
        self.codes, self.chars, self.offsets = codes, chars, offsets
        self.hashes, self.bands = hashes, bands
        self.methods, self.partners, self.fields = methods, partners, len(methods)
        self.lexicon_hashes, self.lexicon_weights = lexicon_hashes, lexicon_weights
        self.lexicon_ends, self.name, self.personal = lexicon_ends, name, personal

    def _value(self, code: cython.int) -> Value:
        value = cython.declare(Value)
        value.chars = cython.address(self.chars[0]) + self.offsets[code]
        value.size = self.offsets[code + 1] - self.offsets[code]
        value.hash, value.band = self.hashes[code], self.bands[code]
        return value

    def _cell(
        self,
        field: cython.Py_ssize_t,
        first: cython.int,
        second: cython.int,
        likeness: cython.pointer[cython.float],
    ) -> cython.int:
        method: cython.int = self.methods[field]
        if first == 0 or second == 0:
            return (first != second) * (cell_of(PART, 0) if method == SUFFIX else ONE_BLANK)
        if first == second:
            likeness[0] = 1
            return cell_of(SAME, self.bands[first])
        a, b = self._value(first), self._value(second)
        band: cython.int = max(a.band, b.band)
        if a.hash == b.hash:  # one value in two fields
            return cell_of(SAME, band)
        if a.size > b.size or (a.size == b.size and a.hash > b.hash):
            a, b = b, a
        lexicon = cython.declare(Lexicon)
        lexicon.hashes = cython.address(self.lexicon_hashes[self.lexicon_ends[field]])
        lexicon.weights = cython.address(self.lexicon_weights[self.lexicon_ends[field]])
        lexicon.size = self.lexicon_ends[field + 1] - self.lexicon_ends[field]
        level: cython.int = DIFFERENT
        if method == WORDS:
            level = compare_words(a, b, lexicon, likeness)
            if level == LOOKALIKE and field == self.name:  # model 14 is no slip for model 13
                level = NUMBER
            return cell_of(level, band)
        if method == SEX:
            return cell_of(DIFFERENT, band) if _is_sex(a) and _is_sex(b) else ONE_BLANK
        a.size, b.size = min(a.size, WORD), min(b.size, WORD)
        if method == GIVEN:
            level = compare_given(a, b, lexicon)
        elif method == NAME:
            level = compare_names(a, b)
        elif method == DATE:
            level = compare_dates(a, b)
        elif method == EMAIL:
            level = compare_emails(a, b, lexicon)
        elif method != SUFFIX:
            level = compare_codes(a, b)
        return cell_of(level, band)

    def _uncross(
        self,
        field: cython.Py_ssize_t,
        a: cython.pointer[cython.const[int32_t]],
        b: cython.pointer[cython.const[int32_t]],
        cells: cython.pointer[uint8_t],
    ) -> cython.void:
        """Where two fields agree only crosswise, take that reading."""
        other: cython.Py_ssize_t = self.partners[field]
        if _agrees(cells[field]) or _agrees(cells[other]):
            return
        unused: cython.float = 0
        one: cython.int = self._cell(field, a[field], b[other], cython.address(unused))
        if level_of(one) != BLANK and not _agrees(one):
            return
        two: cython.int = self._cell(field, a[other], b[field], cython.address(unused))
        if _agrees(two) or (level_of(two) == BLANK and level_of(one) != BLANK):
            cells[other], cells[field] = _crossed(max(one, two)), _crossed(min(one, two))

    def _are_two(self, method: cython.int, given: cython.int, code: cython.int) -> cython.bint:
        """Whether given names at this level, one of them ``code``, bear out a differing field."""
        if method != SEX:
            return TYPO <= given <= SIMILAR_2 and given != PART
        return self._value(code).size == 1 if given == SAME else given != BLANK

    def compare(
        self,
        left: cython.Py_ssize_t,
        right: cython.Py_ssize_t,
        cells: cython.pointer[uint8_t],
        likeness: cython.pointer[cython.float],
    ) -> cython.void:
        a: cython.pointer[cython.const[int32_t]] = cython.address(self.codes[left * self.fields])
        b: cython.pointer[cython.const[int32_t]] = cython.address(self.codes[right * self.fields])
        field: cython.Py_ssize_t
        for field in range(self.fields):
            likeness[field] = 0
            cells[field] = self._cell(field, a[field], b[field], likeness + field)
        for field in range(self.fields):
            if self.partners[field] >= 0:
                self._uncross(field, a, b, cells)
        for field in range(self.fields):
            if self.personal[field] and level_of(cells[field]) == DIFFERENT:
                given: cython.int = level_of(cells[self.name])
                if self._are_two(self.methods[field], given, a[self.name]):
                    cells[field] = with_level(cells[field], TWO_PEOPLE)

    def _fetch(
        self, third: cython.Py_ssize_t, second: cython.Py_ssize_t, first: cython.Py_ssize_t
    ) -> cython.void:
        """Ask memory for the next three rows, each one step further: codes, offsets, characters."""
        field: cython.Py_ssize_t
        prefetch(cython.address(self.codes[third * self.fields]))
        for field in range(self.fields):
            code: int32_t = self.codes[second * self.fields + field]
            prefetch(cython.address(self.offsets[code]))
            prefetch(cython.address(self.hashes[code]))
            prefetch(cython.address(self.bands[code]))
            code = self.codes[first * self.fields + field]
            prefetch(cython.address(self.chars[0]) + self.offsets[code])

    def fill(self, left: Int32s, right: Int32s, cells: UInt8sOut, likeness: FloatsOut) -> None:
        """Write each pair's cells and, unless that array is empty, each field's likeness."""
        unused = cython.declare(cython.float[MOST_FIELDS])
        i: cython.Py_ssize_t
        with cython.nogil:
            for i in range(left.shape[0]):
                if i + 3 < left.shape[0]:
                    self._fetch(left[i + 3], left[i + 2], left[i + 1])
                    self._fetch(right[i + 3], right[i + 2], right[i + 1])
                at: cython.Py_ssize_t = i * self.fields
                out: cython.pointer[cython.float] = unused
                if likeness.shape[0]:
                    out = cython.address(likeness[at])
                self.compare(left[i], right[i], cython.address(cells[at]), out)
