"""Which terms of a vocabulary a piece of a query may stand for, and at what cost.

Candidates come from the q-gram prefilter and from equal sound keys. The plain edit distance then
the weighted one judge them. Whether a term is taken depends on it and the probe alone, never on
the other terms, so the answer does not change with how an index is cut into segments.
"""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    UInt32s,
    UInt64s,
    UInt64sOut,
    prefetch,
)
from cython.cimports.fuzzydedup.dp.kernels.bits import Chars, allocate, prepare, release
from cython.cimports.fuzzydedup.dp.kernels.edits import pattern_distance
from cython.cimports.fuzzydedup.dp.kernels.edits import reach as longest_start
from cython.cimports.fuzzydedup.index.kernels.grams import (
    AT_END,
    AT_START,
    WHOLE,
    GramIndex,
    Strings,
    read_string,
    sift,
)
from cython.cimports.fuzzydedup.search.kernels.edges import table_of
from cython.cimports.fuzzydedup.search.kernels.lookup import (
    COMPLETED,
    ENDING,
    EXACT,
    FORM,
    PLURAL,
    TYPO,
    Edge,
    Lookup,
    Probe,
)
from cython.cimports.fuzzydedup.search.kernels.typos import (
    ASCII,
    LONGEST_WORD,
    is_plural,
    prepare_typed,
    sound_key,
    stem_hash,
    typo_cost,
)
from cython.cimports.libc.stdint import int32_t, uint8_t, uint32_t, uint64_t
from cython.cimports.libc.stdlib import free, malloc, realloc
from cython.cimports.libc.string import memcmp
from numpy.typing import NDArray

KINDS = ("exact", "plural", "typo", "completed", "part", "another form")
"""The names of `Edge.kind`."""

_PLURAL_COST = cython.declare(cython.int, 25)
_PLURAL_COST_IF_UNKNOWN = cython.declare(cython.int, 70)
_MOST_PLURAL_EDITS = cython.declare(cython.int, 3)  # fly, flies
_MOST_PLURAL_LETTERS = cython.declare(cython.int, 2)  # more than the singular has
_COST_PER_LETTER_COMPLETED = cython.declare(cython.int, 1)
_MOST_LETTERS_CHARGED = cython.declare(cython.int, 6)
_MOST_COST_PER_LETTER = cython.declare(cython.int, 45)  # of the term: "leeds" is not "lee"
_SHORTEST_WITH_ANY_EDIT = cython.declare(cython.int, 4)
_DEAREST_EDIT = cython.declare(cython.int, 160)  # an unrelated first letter
_SHORTEST_START_WITH_TYPO = cython.declare(cython.int, 5)
_SHORTEST_STEM = cython.declare(cython.int, 3)
_LONGEST_ENDING = cython.declare(cython.int, 4)  # of 16 bits each
_COST_OF_A_TAIL = cython.declare(cython.int, 20)  # a part that does not end its compound
_EDITS_BEYOND_REACH = cython.declare(cython.int, 1)  # granted to a word that sounds the same


def sound_keys(index: GramIndex) -> NDArray[np.uint64]:
    """Each term's sound key above its number, sorted."""
    keys = np.empty(index.size, np.uint64)
    out: UInt64sOut = keys
    chars = cython.cast(cython.pointer[uint32_t], allocate(index.longest, 4))
    term: cython.Py_ssize_t
    for term in range(index.size):
        n: cython.Py_ssize_t = read_string(cython.address(index.table), term, chars)
        out[term] = cython.cast(uint64_t, sound_key(chars, n)) << 32 | term
    free(chars)
    keys.sort()
    return keys


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _compare(
    terms: Strings,
    number: cython.Py_ssize_t,
    word: Chars,
    m: cython.Py_ssize_t,
    term: cython.pointer[uint32_t],
) -> cython.Py_ssize_t:
    """Below, at or above zero as a term of length m sorts before, with or after a word."""
    text: cython.pointer[cython.const[uint8_t]] = terms.text + terms.offsets[number]
    i: cython.Py_ssize_t = 0
    while i < m and text[i] == word[i] and text[i] < ASCII:  # which needs no decoding
        i += 1
    if i < m and text[i] < ASCII:
        return text[i] - cython.cast(cython.Py_ssize_t, word[i])
    read_string(terms, number, term)
    while i < m and term[i] == word[i]:
        i += 1
    return term[i] - cython.cast(cython.Py_ssize_t, word[i]) if i < m else 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _first_of_length(terms: Strings, length: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """The first term that is at least so long."""
    bucket: cython.Py_ssize_t = 0
    while bucket < terms.buckets and terms.lengths[bucket] < length:
        bucket += 1
    return terms.firsts[bucket]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _find(
    terms: Strings, word: Chars, m: cython.Py_ssize_t, term: cython.pointer[uint32_t]
) -> cython.Py_ssize_t:
    """A word's number, or -1. Terms of one length are in order, and `term` is scratch."""
    low: cython.Py_ssize_t = _first_of_length(terms, m)
    high: cython.Py_ssize_t = _first_of_length(terms, m + 1)
    while low < high:
        middle: cython.Py_ssize_t = (low + high) // 2
        order: cython.Py_ssize_t = _compare(terms, middle, word, m, term)
        if not order:
            return middle
        if order < 0:
            low = middle + 1
        else:
            high = middle
    return -1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _paradigms(
    work: cython.pointer[Lookup], word: Chars, cut: cython.Py_ssize_t, n: cython.Py_ssize_t
) -> uint64_t:
    """Those that have a word's ending, from `cut` on. It may double the stem's last letter."""
    cut += n - cut > 2 and word[cut] == word[cut - 1]
    letters: uint64_t = 0
    i: cython.Py_ssize_t
    if n - cut > _LONGEST_ENDING:
        return 0
    for i in range(cut, n):
        letters = letters << 16 | word[i] & 0xFFFF
    for i in range(work.ending_count):
        if work.endings[2 * i] == letters:
            return work.endings[2 * i + 1]
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_numeral(word: Chars, n: cython.Py_ssize_t) -> cython.bint:
    """Whether it has only the letters of the Roman numerals up to 39."""
    while n and word[n - 1] in (ord("i"), ord("v"), ord("x")):
        n -= 1
    return not n


@cython.cfunc
def _chars_and_room(text: str) -> cython.pointer[uint32_t]:
    """Code points, and room for as many more. The caller frees them."""
    chars = cython.cast(cython.pointer[uint32_t], allocate(2 * len(text), 4))
    i: cython.Py_ssize_t
    for i in range(len(text)):
        chars[i] = ord(text[i])
    return chars


@cython.final
@cython.cclass
class Vocabulary:
    """A segment's terms. `counts` has how often each occurs in live rows; at 0 it is ignored."""

    index: GramIndex
    terms: Strings
    sounds: UInt64s
    starts: UInt32s
    counts: UInt32s
    occurrences = cython.declare(cython.Py_ssize_t, visibility="readonly")

    def __init__(self, index: GramIndex, sounds: UInt64s, starts: UInt32s, counts: UInt32s) -> None:
        self.index, self.sounds, self.starts, self.counts = index, sounds, starts, counts
        self.terms = cython.address(index.table)
        self.occurrences = np.sum(counts, dtype=np.int64)

    def find(self, word: str) -> int:
        """A word's number, or -1."""
        chars: cython.pointer[uint32_t] = _chars_and_room(word)
        number: cython.Py_ssize_t = _find(self.terms, chars, len(word), chars + len(word))
        free(chars)
        return number

    def count(self, word: str) -> int:
        """How often a word occurs in live rows."""
        number: cython.Py_ssize_t = self.find(word)
        return self.counts[number] if number >= 0 else 0

    def known_ends(self, word: str) -> tuple[int, int, int]:
        """Bit n of two masks says that a word's first, or last, n characters are a term. Then how
        often it occurs itself.
        """
        chars: cython.pointer[uint32_t] = _chars_and_room(word)
        m: cython.Py_ssize_t = len(word)
        heads: uint64_t = 0
        tails: uint64_t = 0
        n: cython.Py_ssize_t
        for n in range(1, min(m - 1, LONGEST_WORD) + 1):
            heads |= self._is_live(chars, n, chars + m) << n
            tails |= self._is_live(chars + m - n, n, chars + m) << n
        n = _find(self.terms, chars, m, chars + m)
        free(chars)
        return heads, tails, self.counts[n] if n >= 0 else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_live(
        self, word: Chars, m: cython.Py_ssize_t, term: cython.pointer[uint32_t]
    ) -> uint64_t:
        number: cython.Py_ssize_t = _find(self.terms, word, m, term)
        return number >= 0 and self.counts[number] > 0

    def edges(
        self,
        text: str,
        probes: bytearray,
        endings: UInt64s,
        metric: cython.int,
        max_edits: cython.Py_ssize_t,
    ) -> tuple[NDArray[np.int64], int, int]:
        """The `Edge` rows of some probes, whose texts make up `text`; then how many terms passed
        the prefilter, and how often those of the edges occur.
        """
        work = cython.declare(Lookup)
        work.metric, work.max_edits = metric, max_edits
        work.edges, work.count, work.room, work.after_grams = cython.NULL, 0, 0, 0
        work.occurrences = 0
        work.endings, work.ending_count = cython.address(endings[0]), len(endings) // 2
        work.probe = cython.cast(cython.pointer[Probe], cython.cast(cython.p_char, probes))
        count: cython.Py_ssize_t = len(probes) // cython.sizeof(Probe)
        chars: cython.pointer[uint32_t] = _chars_and_room(text)
        work.chars = chars
        work.found = cython.cast(
            cython.pointer[int32_t], malloc(4 * (self.index.size + self.index.longest))
        )
        number: cython.Py_ssize_t
        try:
            if not work.found:
                raise MemoryError
            work.term = cython.cast(cython.pointer[uint32_t], work.found + self.index.size)
            with cython.nogil:
                for number in range(count):
                    work.number = number
                    self._look_up(cython.address(work))
                    work.chars += work.probe.length
                    work.probe += 1
            edges = table_of(work.edges, work.count, cython.sizeof(Edge))
        finally:
            free(work.edges)
            free(work.found)
            free(chars)
        return edges, work.after_grams, work.occurrences

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _look_up(self, work: cython.pointer[Lookup]) -> cython.int:
        m: cython.Py_ssize_t = work.probe.length
        exact: cython.Py_ssize_t = _find(self.terms, work.chars, m, work.term)
        if exact >= 0:
            self._add(work, exact, m, EXACT, 0, 0)
        if m > LONGEST_WORD or not (
            work.probe.budget or work.probe.completion or work.probe.ending
        ):
            return 0
        prepare_typed(cython.address(work.typed), work.chars, m)
        prepare(cython.address(work.pattern), work.chars, m)  # no allocation, at this length
        if work.probe.budget:
            self._misspelled(work)
        if work.probe.completion:
            self._completed(work)
        if work.probe.ending:
            self._parts(work)
        if work.probe.form:
            self._forms(work)
        release(cython.address(work.pattern))
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _misspelled(self, work: cython.pointer[Lookup]) -> cython.int:
        """Terms within the probe's reach, and those a little further that sound the same."""
        reach: cython.Py_ssize_t = work.probe.reach
        count: cython.Py_ssize_t = self._sift(work, reach, WHOLE)
        i: cython.Py_ssize_t
        for i in range(count):
            self._judge(work, work.found[i], 1, reach)
        furthest: cython.Py_ssize_t = max(reach + _EDITS_BEYOND_REACH, _MOST_PLURAL_EDITS)
        if work.max_edits >= 0:
            furthest = min(furthest, work.max_edits)
        m: cython.Py_ssize_t = work.probe.length
        key: uint64_t = cython.cast(uint64_t, sound_key(work.chars, m)) << 32
        longer: cython.Py_ssize_t = max(reach + _EDITS_BEYOND_REACH, _MOST_PLURAL_LETTERS)
        first: uint64_t = key | _first_of_length(self.terms, m - longer)
        stop: uint64_t = key | _first_of_length(self.terms, m + longer + 1)
        low: cython.Py_ssize_t = 0
        high: cython.Py_ssize_t = self.index.size
        while low < high:
            middle: cython.Py_ssize_t = (low + high) // 2
            if self.sounds[middle] < first:
                low = middle + 1
            else:
                high = middle
        count = 0
        while low + count < self.index.size and self.sounds[low + count] < stop:
            work.found[count] = cython.cast(uint32_t, self.sounds[low + count])
            prefetch(self.terms.offsets + work.found[count])
            count += 1
        for i in range(count):
            prefetch(self.terms.text + self.terms.offsets[work.found[i]])
        for i in range(count):
            self._judge(work, work.found[i], reach + 1, furthest)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _judge(
        self,
        work: cython.pointer[Lookup],
        term: cython.Py_ssize_t,
        fewest: cython.Py_ssize_t,
        most: cython.Py_ssize_t,
    ) -> cython.int:
        m: cython.Py_ssize_t = work.probe.length
        n: cython.Py_ssize_t = read_string(self.terms, term, work.term)
        if not work.probe.shortest <= n <= LONGEST_WORD or ord("0") <= work.term[0] <= ord("9"):
            return 0
        edits: cython.Py_ssize_t = pattern_distance(
            cython.address(work.pattern), work.term, n, most, work.metric
        )
        if not fewest <= edits <= most:
            return 0
        if is_plural(work.chars, m, work.term, n):
            cost_of_singular: cython.int = (
                _PLURAL_COST_IF_UNKNOWN if work.probe.unknown else _PLURAL_COST
            )
            return self._add(work, term, n, PLURAL, cost_of_singular, edits)
        if is_plural(work.term, n, work.chars, m):
            return self._add(work, term, n, PLURAL, _PLURAL_COST, edits)
        if edits > work.probe.reach + _EDITS_BEYOND_REACH:
            return 0
        if edits > work.probe.reach and 2 * edits > max(m, n):
            return 0
        budget: cython.int = work.probe.budget
        if edits == 1 and m >= _SHORTEST_WITH_ANY_EDIT:
            budget = max(budget, _DEAREST_EDIT)
        elif work.max_edits < 0:
            budget = min(budget, _MOST_COST_PER_LETTER * n)
        cost: cython.int = typo_cost(cython.address(work.typed), work.term, n, budget, False)
        return self._add(work, term, n, TYPO, cost, edits) if cost <= budget else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _completed(self, work: cython.pointer[Lookup]) -> cython.int:
        """Terms that start with the probe, or with one typo of it if it is long enough."""
        m: cython.Py_ssize_t = work.probe.length
        k: cython.Py_ssize_t = min(work.probe.reach, 1) if m >= _SHORTEST_START_WITH_TYPO else 0
        budget: cython.int = work.probe.budget - work.probe.completion
        k = k if budget > 0 else 0
        count: cython.Py_ssize_t = self._sift(work, k, AT_START)
        i: cython.Py_ssize_t
        for i in range(count):
            n: cython.Py_ssize_t = read_string(self.terms, work.found[i], work.term)
            if n <= m or n > LONGEST_WORD:
                continue
            cost: cython.int = work.probe.completion
            cost += _COST_PER_LETTER_COMPLETED * min(n - m, _MOST_LETTERS_CHARGED)
            if not memcmp(work.chars, work.term, 4 * m):
                self._add(work, work.found[i], n, COMPLETED, cost, 0)
            elif k and self._starts_within_one_edit(work):
                slip: cython.int = typo_cost(cython.address(work.typed), work.term, n, budget, True)
                if slip <= budget:
                    self._add(work, work.found[i], n, TYPO, cost + slip, 1)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _starts_within_one_edit(self, work: cython.pointer[Lookup]) -> cython.int:
        n: cython.Py_ssize_t = work.probe.length + 1
        return longest_start(cython.address(work.pattern), work.term, n, 1, 1, work.metric) > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _parts(self, work: cython.pointer[Lookup]) -> cython.int:
        """Compounds and codes that end with the probe or, if it may be `inside`, go on after it."""
        m: cython.Py_ssize_t = work.probe.length
        count: cython.Py_ssize_t = self._sift(work, 0, 0 if work.probe.inside else AT_END)
        i: cython.Py_ssize_t
        at: cython.Py_ssize_t
        for i in range(count):
            n: cython.Py_ssize_t = read_string(self.terms, work.found[i], work.term)
            for at in range(n - m if n >= work.probe.shortest else -1, work.probe.head - 1, -1):
                if not memcmp(work.chars, work.term + at, 4 * m):
                    cost: cython.int = work.probe.ending + _COST_OF_A_TAIL * (at < n - m)
                    self._add(work, work.found[i], n, ENDING, cost, 0)
                    break
                if not work.probe.inside:
                    break
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _forms(self, work: cython.pointer[Lookup]) -> cython.int:
        """Terms with the probe's stem, and another ending of one paradigm."""
        m: cython.Py_ssize_t = work.probe.length
        stem: cython.Py_ssize_t = max(m - _LONGEST_ENDING - 1, _SHORTEST_STEM)
        while stem < m and not _paradigms(work, work.chars, stem, m):
            stem += 1
        count: cython.Py_ssize_t = 0
        if stem <= m:
            count = sift(self.terms, work.chars, stem, 0, work.metric, AT_START, 0, work.found)
        i: cython.Py_ssize_t
        for i in range(count):
            n: cython.Py_ssize_t = read_string(self.terms, work.found[i], work.term)
            cut: cython.Py_ssize_t = stem
            while cut <= min(m, n) and not memcmp(work.chars, work.term, 4 * cut):
                if _paradigms(work, work.chars, cut, m) & _paradigms(work, work.term, cut, n):
                    if m != n or memcmp(work.chars, work.term, 4 * m):
                        self._add(work, work.found[i], n, FORM, work.probe.form, 0)
                    break
                cut += 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sift(
        self, work: cython.pointer[Lookup], k: cython.Py_ssize_t, anchors: cython.int
    ) -> cython.Py_ssize_t:
        count: cython.Py_ssize_t = sift(
            self.terms, work.chars, work.probe.length, k, work.metric, anchors, 0, work.found
        )
        work.after_grams += count
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _add(
        self,
        work: cython.pointer[Lookup],
        term: cython.Py_ssize_t,
        n: cython.Py_ssize_t,
        kind: cython.int,
        cost: cython.int,
        edits: cython.Py_ssize_t,
    ) -> cython.int:
        """Note the term that `work.term` holds, unless it is in no live row or another numeral."""
        if not self.counts[term]:
            return 0
        if (
            kind != EXACT
            and _is_numeral(work.term, n)
            and _is_numeral(work.chars, work.probe.length)
        ):
            return 0
        if work.count == work.room:
            work.room = 2 * work.room + 64
            grown: cython.p_void = realloc(work.edges, work.room * cython.sizeof(Edge))
            if not grown:
                with cython.gil:
                    raise MemoryError
            work.edges = cython.cast(cython.pointer[Edge], grown)
        work.edges[work.count] = Edge(
            first=self.starts[term],
            stop=self.starts[term + 1],
            count=self.counts[term],
            probe=work.number,
            term=term,
            kind=kind,
            cost=work.probe.cost + cost,
            edits=edits,
            hash=(stem_hash(work.term, n) >> 2) + (n if kind == COMPLETED else 0),
        )
        work.count += 1
        work.occurrences += self.counts[term]
        return 0
