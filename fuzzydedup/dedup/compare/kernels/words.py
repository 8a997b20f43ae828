"""Comparing values of several words: organisations, streets and free text.

Each word looks for itself in the other value, in any order: as it is, joined to or split from its
neighbours ("head start" in "headstart"), with a typo, or abbreviated ("univ" for "university").
A value's *coverage* is the share of its words' weight that was found, where rare words weigh most,
and the *likeness* of two values is the geometric mean of their coverages.

Marks get no such leniency. They are numbers, lone letters, colours and sizes: "Store 12" and
"Store 31", or "Navy M" and "Olive M", have a level of their own.
"""

import cython
from cython.cimports.fuzzydedup.dedup.clean.kernels.hashing import absorb, mix
from cython.cimports.fuzzydedup.dedup.compare.kernels.values import (
    CONTAINED,
    DIFFERENT,
    LOOKALIKE,
    NUMBER,
    PART,
    SIMILAR_1,
    SIMILAR_2,
    SIMILAR_3,
    SIMILAR_4,
    SIMILAR_5,
    SIMILAR_6,
    TYPO,
    TYPOS,
    VARIANT,
    Lexicon,
    Value,
    common_prefix,
    edits_between,
    place_in,
)
from cython.cimports.fuzzydedup.dedup.compare.kernels.words import MOST_WORDS, Phrase, Word
from cython.cimports.fuzzydedup.dp.kernels.bits import WORD
from cython.cimports.libc.math import sqrtf
from cython.cimports.libc.stdint import uint64_t

# Two words lighter than this are both in common use, so neither is a slip for the other.
ESTABLISHED = cython.declare(cython.float, 0.4)
LETTER_WEIGHT = cython.declare(cython.float, 0.2)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _split(value: Value, common: Lexicon, phrase: cython.pointer[Phrase]) -> cython.void:
    start: cython.Py_ssize_t = 0
    phrase.size = 0
    while start < value.size and phrase.size < MOST_WORDS:
        word: cython.pointer[Word] = cython.address(phrase.words[phrase.size])
        end: cython.Py_ssize_t = start
        has_digit: cython.bint = False
        state: uint64_t = 0
        while end < value.size and value.chars[end] != ord(" "):
            has_digit |= cython.cast(cython.uint, value.chars[end] - ord("0")) <= 9
            state = absorb(state, value.chars[end])
            end += 1
        word.is_mark = has_digit
        word.text.chars = value.chars + start
        word.text.size = min(end - start, WORD)
        word.text.hash = mix(state)
        listed: cython.Py_ssize_t = place_in(common, word.text.hash)
        word.weight = common.weights[listed] if listed >= 0 else 1
        if word.weight < 0:
            word.is_mark, word.weight = True, -word.weight
        if end - start == 1 and ord("a") <= value.chars[start] <= ord("z"):
            word.is_mark = True
            word.weight = min(word.weight, LETTER_WEIGHT)
        word.found = 0
        phrase.size += 1
        start = end + 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pair_equal(a: cython.pointer[Phrase], b: cython.pointer[Phrase]) -> cython.void:
    i: cython.int
    j: cython.int
    for i in range(a.size):
        for j in range(b.size):
            if a.words[i].text.hash == b.words[j].text.hash:
                a.words[i].found = b.words[j].found = 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pair_runs(
    a: cython.pointer[Phrase], i: cython.int, b: cython.pointer[Phrase], j: cython.int
) -> cython.int:
    """If words from i of a and from j of b spell the same, mark them found and say so."""
    last_a: cython.int = i
    last_b: cython.int = j
    x: cython.Py_ssize_t = 0
    y: cython.Py_ssize_t = 0
    while a.words[last_a].text.chars[x] == b.words[last_b].text.chars[y]:
        x, y = x + 1, y + 1
        if x == a.words[last_a].text.size and y == b.words[last_b].text.size:
            for x in range(i, last_a + 1):
                a.words[x].found = 1
            for y in range(j, last_b + 1):
                b.words[y].found = 1
            return True
        if x == a.words[last_a].text.size:
            last_a, x = last_a + 1, 0
        elif y == b.words[last_b].text.size:
            last_b, y = last_b + 1, 0
        if last_a == a.size or last_b == b.size:
            break
    return False


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_contraction(brief: Value, word: Value) -> cython.bint:
    """Whether a word's first letter and some of its consonants make another: "svc", "mfg"."""
    used: cython.Py_ssize_t = 1
    i: cython.Py_ssize_t
    if brief.size < 3 or word.size < brief.size + 3 or brief.chars[0] != word.chars[0]:
        return False
    for i in range(1, word.size):
        point: cython.uint = word.chars[i]
        if used < brief.size and point == brief.chars[used] and ord("a") < point <= ord("z"):
            used += point not in (ord("e"), ord("i"), ord("o"), ord("u"))
    return used == brief.size


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _resemblance(a: cython.pointer[Word], b: cython.pointer[Word]) -> cython.float:
    """How far two unequal words, the shorter first, can stand for each other."""
    prefix: cython.Py_ssize_t = common_prefix(a.text, b.text)
    if prefix == a.text.size:
        if a.is_mark and b.is_mark:
            return 0.7 if prefix >= 5 else 0
        return 0.8 if prefix >= 3 else 0.5 * (not b.is_mark)
    if not a.is_mark and _is_contraction(a.text, b.text):
        return 0.8
    if (a.is_mark and b.is_mark) or b.text.size < 4 or max(a.weight, b.weight) < ESTABLISHED:
        return 0
    allowed: cython.Py_ssize_t = 1 + (b.text.size >= 7)
    edits: cython.Py_ssize_t = edits_between(a.text, b.text, allowed)
    return 0 if edits > allowed else 1 - 0.6 * edits / b.text.size


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pair_alike(a: cython.pointer[Phrase], b: cython.pointer[Phrase]) -> cython.void:
    i: cython.int
    j: cython.int
    for i in range(a.size):
        for j in range(b.size):
            if a.words[i].found == 1 and b.words[j].found == 1:
                continue
            if a.words[i].text.hash != b.words[j].text.hash:
                _pair_runs(a, i, b, j)
    for i in range(a.size):
        for j in range(b.size):
            x: cython.pointer[Word] = cython.address(a.words[i])
            y: cython.pointer[Word] = cython.address(b.words[j])
            if x.found == 1 or y.found == 1:
                continue
            share: cython.float = (
                _resemblance(x, y) if x.text.size <= y.text.size else _resemblance(y, x)
            )
            if share > 0:
                x.found, y.found = max(x.found, share), max(y.found, share)
                if min(x.text.size, y.text.size) > 2:  # a slip is no rarer than the word meant
                    x.weight = y.weight = min(x.weight, y.weight)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _coverage(phrase: cython.pointer[Phrase], marks: cython.bint) -> cython.float:
    found: cython.float = 1e-6
    total: cython.float = 1e-6
    i: cython.int
    for i in range(phrase.size):
        if marks or not phrase.words[i].is_mark:
            found += phrase.words[i].weight * phrase.words[i].found
            total += phrase.words[i].weight
    return found / total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _missing(phrase: cython.pointer[Phrase], marks: cython.bint) -> cython.int:
    """The first word, or the first mark, that was not found at all; -1 if there is none."""
    i: cython.int
    for i in range(phrase.size):
        if phrase.words[i].found == 0 and (phrase.words[i].is_mark or not marks):
            return i
    return -1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _grade(likeness: cython.float) -> cython.int:
    if likeness >= 0.5:
        return SIMILAR_1 if likeness >= 0.8 else SIMILAR_2 if likeness >= 0.65 else SIMILAR_3
    if likeness >= 0.2:
        return SIMILAR_4 if likeness >= 0.35 else SIMILAR_5
    return SIMILAR_6 if likeness >= 0.08 else DIFFERENT


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_acronym(word: cython.pointer[Phrase], phrase: cython.pointer[Phrase]) -> cython.bint:
    """Whether one word is the initials of a phrase, whose short words may be left out."""
    letters: Value = word.words[0].text
    used: cython.Py_ssize_t = 0
    i: cython.int
    if word.size != 1 or letters.size < 2:
        return False
    for i in range(phrase.size):
        if used < letters.size and phrase.words[i].text.chars[0] == letters.chars[used]:
            used += 1
        elif phrase.words[i].text.size > 3:
            return False
    return used == letters.size and letters.chars[0] < 128


def compare_words(
    a: Value, b: Value, common: Lexicon, likeness: cython.pointer[cython.float]
) -> cython.int:
    first, second = cython.declare(Phrase), cython.declare(Phrase)
    x: cython.pointer[Phrase] = cython.address(first)
    y: cython.pointer[Phrase] = cython.address(second)
    _split(a, common, x)
    _split(b, common, y)
    _pair_equal(x, y)
    _pair_alike(x, y)
    of_a, of_b = _coverage(x, True), _coverage(y, True)
    likeness[0] = sqrtf(of_a * of_b)
    if min(of_a, of_b) == 1:
        return VARIANT
    if _is_acronym(x, y):
        return PART
    mark_a, mark_b = _missing(x, True), _missing(y, True)
    if mark_a >= 0 and mark_b >= 0:
        if _coverage(x, False) * _coverage(y, False) < 0.64 or max(x.size, y.size) == 1:
            return _grade(likeness[0])
        one, other = x.words[mark_a].text, y.words[mark_b].text
        is_slip: cython.bint = max(one.size, other.size) > 1 and edits_between(one, other, 1) == 1
        return LOOKALIKE if is_slip else NUMBER
    whole_a: cython.bint = _missing(x, False) < 0
    whole_b: cython.bint = _missing(y, False) < 0
    edits: cython.Py_ssize_t = edits_between(a, b, 2) if b.size <= WORD else 3
    if whole_a and whole_b:
        return TYPO if edits == 1 or likeness[0] >= 0.97 else TYPOS
    if b.size >= 8 and edits <= 1 + (b.size >= 12):
        return TYPOS
    if (whole_a or whole_b) and likeness[0] >= 0.35:
        return CONTAINED if likeness[0] >= 0.72 else PART
    return _grade(likeness[0])
