"""Comparing two rows field by field. The result does not depend on which row comes first."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Floats,
    FloatsOut,
    Int32s,
    Int64s,
    UInt8s,
    UInt8sOut,
    UInt32s,
    UInt64s,
    UInt64sOut,
    prefetch,
)
from cython.cimports.fuzzydedup.dedup.cell import IMPLIED, ONE_BLANK, cell_of, level_of, with_level
from cython.cimports.fuzzydedup.dedup.clean.kernels.hashing import mix
from cython.cimports.fuzzydedup.dedup.compare.kernels.comparer import MOST_FIELDS, REMEMBERED, Memo
from cython.cimports.fuzzydedup.dedup.compare.kernels.quantities import (
    compare_points,
    compare_quantities,
    compare_years,
)
from cython.cimports.fuzzydedup.dedup.compare.kernels.values import (
    BLANK,
    CONTAINED,
    DIFFERENT,
    LOOKALIKE,
    NUMBER,
    PART,
    SAME,
    SIMILAR_1,
    SIMILAR_2,
    TYPO,
    TYPOS,
    VARIANT,
    Lexicon,
    Value,
    compare_codes,
    compare_dates,
    compare_emails,
    compare_given,
    compare_names,
    compare_sites,
    is_inside,
)
from cython.cimports.fuzzydedup.dedup.compare.kernels.words import compare_words
from cython.cimports.fuzzydedup.dp.kernels.bits import WORD
from cython.cimports.libc.stdint import int32_t, uint8_t, uint64_t
from numpy.typing import NDArray

from fuzzydedup.dedup import levels
from fuzzydedup.dedup.levels import Method

__all__ = ["MOST_FIELDS", "Comparer", "lexicon_table"]

GIVEN = cython.declare(cython.int, Method.GIVEN)
NAME = cython.declare(cython.int, Method.NAME)
DATE = cython.declare(cython.int, Method.DATE)
EMAIL = cython.declare(cython.int, Method.EMAIL)
WORDS = cython.declare(cython.int, Method.WORDS)
SUFFIX = cython.declare(cython.int, Method.SUFFIX)
SEX = cython.declare(cython.int, Method.SEX)
SITE = cython.declare(cython.int, Method.SITE)
YEAR = cython.declare(cython.int, Method.YEAR)
QUANTITY = cython.declare(cython.int, Method.QUANTITY)
POINT = cython.declare(cython.int, Method.POINT)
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


def lexicon_table(
    hashes: UInt64s, weights: Floats
) -> tuple[NDArray[np.uint64], NDArray[np.float32]]:
    """Distinct hashes and their weights, in the slots where comparisons look for them."""
    size: cython.Py_ssize_t = 1 << (4 * len(hashes)).bit_length()
    table = np.zeros(size, np.uint64), np.zeros(size, np.float32)
    slots: UInt64sOut = table[0]
    weighed: FloatsOut = table[1]
    i: cython.Py_ssize_t
    for i in range(hashes.shape[0]):
        at: cython.Py_ssize_t = hashes[i] & (size - 1)
        while slots[at]:
            at = (at + 1) & (size - 1)
        slots[at], weighed[at] = hashes[i], weights[i]
    return table


@cython.final
@cython.cclass
class Comparer:
    """Row r holds in slot s the value ``codes[r * width + s]``; value 0 is the blank. Field f has
    slot f, and those from ``later[f]`` to ``later[f + 1]``.

    Field f's lexicon lies between ``lexicon_ends[f]`` and the next, as ``lexicon_table`` lays it
    out. ``partners[f]`` is a later field whose values may have changed places with f's, or -1.
    Field ``name``, unless that is -1, says what a row is about. If it is a given name, ``personal``
    marks the fields that are read together with it: a sex, or a personal identifier. The other
    arrays are the like-named attributes of ``Field``.
    """

    def __init__(
        self,
        *,
        codes: Int32s,
        chars: UInt32s,
        offsets: Int64s,
        hashes: UInt64s,
        bands: UInt8s,
        width: int,
        later: Int32s,
        methods: Int32s,
        partners: Int32s,
        determiners: Int32s,
        equivalent: UInt8s,
        spelled_in: Int32s,
        name: int,
        personal: UInt8s,
        lexicon_hashes: UInt64s,
        lexicon_weights: Floats,
        lexicon_ends: Int64s,
    ) -> None:
        self.codes, self.chars, self.offsets = codes, chars, offsets
        self.hashes, self.bands, self.width, self.later = hashes, bands, width, later
        self.determiners, self.equivalent, self.spelled_in = determiners, equivalent, spelled_in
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
        memo: cython.pointer[Memo],
    ) -> cython.int:
        if first == 0 or second == 0:
            alone: cython.int = cell_of(PART, 0) if self.methods[field] == SUFFIX else ONE_BLANK
            return (first != second) * alone
        if first == second:
            likeness[0] = 1
            return cell_of(SAME, self.bands[first])
        if not memo:
            return self._unlike(field, first, second, likeness)
        pair: uint64_t = cython.cast(uint64_t, max(first, second)) << 32 | min(first, second)
        at: cython.Py_ssize_t = mix(pair) & (REMEMBERED - 1)
        if memo.pairs[at] != pair or memo.fields[at] != field:
            memo.pairs[at], memo.fields[at] = pair, field
            memo.cells[at] = self._unlike(field, first, second, likeness)
        return memo.cells[at]

    def _unlike(
        self,
        field: cython.Py_ssize_t,
        first: cython.int,
        second: cython.int,
        likeness: cython.pointer[cython.float],
    ) -> cython.int:
        method: cython.int = self.methods[field]
        a, b = self._value(first), self._value(second)
        band: cython.int = max(a.band, b.band)
        if a.hash == b.hash:  # one value in two fields
            return cell_of(SAME, band)
        if a.size > b.size or (a.size == b.size and a.hash > b.hash):
            a, b = b, a
        lexicon = cython.declare(Lexicon)
        lexicon.hashes = cython.address(self.lexicon_hashes[self.lexicon_ends[field]])
        lexicon.weights = cython.address(self.lexicon_weights[self.lexicon_ends[field]])
        lexicon.mask = self.lexicon_ends[field + 1] - self.lexicon_ends[field] - 1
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
        elif method == SITE:
            level = compare_sites(a, b)
        elif method == YEAR:
            level = compare_years(a, b)
        elif method == QUANTITY:
            level = compare_quantities(a, b)
        elif method != SUFFIX:
            level = compare_codes(a, b)
        return cell_of(level, band)

    def _best_cell(
        self,
        field: cython.Py_ssize_t,
        a: cython.pointer[cython.const[int32_t]],
        b: cython.pointer[cython.const[int32_t]],
        likeness: cython.pointer[cython.float],
        memo: cython.pointer[Memo],
    ) -> cython.int:
        """The best level that any two of the rows' values reach, and of those the rarest."""
        start: cython.Py_ssize_t = self.later[field]
        stop: cython.Py_ssize_t = self.later[field + 1]
        if start == stop or a[field] == 0 or b[field] == 0:
            return self._cell(field, a[field], b[field], likeness, memo)
        if self.methods[field] == POINT:
            level: cython.int = compare_points(
                self._value(a[field]),
                self._value(a[start]),
                self._value(b[field]),
                self._value(b[start]),
            )
            return cell_of(level, 0)
        best: cython.int = cell_of(DIFFERENT + 1, 0)
        i: cython.Py_ssize_t
        j: cython.Py_ssize_t
        for i in range(start - 1, stop):
            for j in range(start - 1, stop):
                first: cython.int = a[i if i >= start else field]
                second: cython.int = b[j if j >= start else field]
                if first and second:
                    measure: cython.float = 0
                    best = min(
                        best, self._cell(field, first, second, cython.address(measure), memo)
                    )
                    likeness[0] = max(likeness[0], measure)
        return best

    def _spells(
        self, row: cython.pointer[cython.const[int32_t]], field: cython.Py_ssize_t, code: cython.int
    ) -> cython.bint:
        """Whether a value stands inside that of a row's field."""
        return is_inside(self._value(code), self._value(row[field]))

    def _weigh_together(
        self,
        a: cython.pointer[cython.const[int32_t]],
        b: cython.pointer[cython.const[int32_t]],
        cells: cython.pointer[uint8_t],
    ) -> cython.void:
        """Read each field in the light of those that it depends on."""
        levels = cython.declare(uint8_t[MOST_FIELDS])
        field: cython.Py_ssize_t
        for field in range(self.fields):
            levels[field] = level_of(cells[field])
        for field in range(self.fields):
            level: cython.int = levels[field]
            other: cython.Py_ssize_t = self.spelled_in[field]
            # Nobody makes one typo twice: Barker at barker@ and Parker at parker@ are two names.
            if other >= 0 and (TYPO <= level <= TYPOS or SIMILAR_1 <= level <= SIMILAR_2):  # noqa: SIM102
                if (
                    self._spells(a, other, a[field])
                    and self._spells(b, other, b[field])
                    and not self._spells(a, other, b[field])
                    and not self._spells(b, other, a[field])
                ):
                    cells[field] = with_level(cells[field], NUMBER)
                    if levels[other] > VARIANT:
                        cells[other] = with_level(cells[other], DIFFERENT)
            # Addresses that are made from one name are alike, whoever has them. Those of two
            # relatives are just an initial apart.
            closest: cython.int = TYPO if levels[max(self.name, 0)] >= SIMILAR_2 else SIMILAR_2
            if other >= 0 and _agrees(cells[field]) and levels[other] >= closest:
                cells[other] = with_level(cells[other], DIFFERENT)
            other = self.determiners[field]
            if other >= 0 and (
                (levels[other] == SAME and level == SAME)
                or (self.equivalent[field] and min(levels[other], level) > CONTAINED)
            ):
                cells[field] = IMPLIED
            if self.personal[field] and level == DIFFERENT:  # noqa: SIM102
                if self._are_two(self.methods[field], level_of(cells[self.name]), a[self.name]):
                    cells[field] = with_level(cells[field], TWO_PEOPLE)

    def _uncross(
        self,
        field: cython.Py_ssize_t,
        a: cython.pointer[cython.const[int32_t]],
        b: cython.pointer[cython.const[int32_t]],
        cells: cython.pointer[uint8_t],
        memo: cython.pointer[Memo],
    ) -> cython.void:
        """Where two fields agree only crosswise, take that reading."""
        other: cython.Py_ssize_t = self.partners[field]
        if _agrees(cells[field]) or _agrees(cells[other]):
            return
        unused: cython.float = 0
        one: cython.int = self._cell(field, a[field], b[other], cython.address(unused), memo)
        if level_of(one) > PART:
            return
        two: cython.int = self._cell(field, a[other], b[field], cython.address(unused), memo)
        if level_of(two) <= PART and (_agrees(one) or _agrees(two)):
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
        memo: cython.pointer[Memo],
    ) -> cython.void:
        """With a ``memo``, which may be NULL, the likenesses are not to be relied on."""
        a: cython.pointer[cython.const[int32_t]] = cython.address(self.codes[left * self.width])
        b: cython.pointer[cython.const[int32_t]] = cython.address(self.codes[right * self.width])
        field: cython.Py_ssize_t
        for field in range(self.fields):
            likeness[field] = 0
            cells[field] = self._best_cell(field, a, b, likeness + field, memo)
        for field in range(self.fields):
            if self.partners[field] >= 0:
                self._uncross(field, a, b, cells, memo)
        self._weigh_together(a, b, cells)

    def fetch(
        self, left: cython.Py_ssize_t, right: cython.Py_ssize_t, step: cython.int
    ) -> cython.void:
        """Ask memory for a pair's codes (step 0), then for its values' places, then characters."""
        a: cython.pointer[cython.const[int32_t]] = cython.address(self.codes[left * self.width])
        b: cython.pointer[cython.const[int32_t]] = cython.address(self.codes[right * self.width])
        field: cython.Py_ssize_t
        if step == 0:
            for field in range(2):
                prefetch(a + field * (self.width - 1))
                prefetch(b + field * (self.width - 1))
            return
        for field in range(self.fields):
            differ: cython.int = a[field] != b[field]  # equal values need only their band
            if step == 1:
                prefetch(cython.address(self.bands[a[field]]))
                prefetch(cython.address(self.bands[b[field]]))
            self._fetch_value(a[field] * differ, step)
            self._fetch_value(b[field] * differ, step)

    def _fetch_value(self, code: cython.int, step: cython.int) -> cython.void:
        if step == 1:
            prefetch(cython.address(self.offsets[code]))
            prefetch(cython.address(self.hashes[code]))
        else:
            prefetch(cython.address(self.chars[0]) + self.offsets[code])
            prefetch(cython.address(self.chars[0]) + self.offsets[code + 1])

    def fill(self, left: Int32s, right: Int32s, cells: UInt8sOut, likeness: FloatsOut) -> None:
        """Write each pair's cells and, unless that array is empty, each field's likeness."""
        unused = cython.declare(cython.float[MOST_FIELDS])
        i: cython.Py_ssize_t
        step: cython.int
        with cython.nogil:
            for i in range(left.shape[0]):
                for step in range(3 * (i + 3 < left.shape[0])):
                    self.fetch(left[i + 3 - step], right[i + 3 - step], step)
                at: cython.Py_ssize_t = i * self.fields
                out: cython.pointer[cython.float] = unused
                if likeness.shape[0]:
                    out = cython.address(likeness[at])
                self.compare(left[i], right[i], cython.address(cells[at]), out, cython.NULL)
