"""The level of agreement of two short values that are not equal, the shorter one first.

Values are at most 64 characters long here, so the edit distance cannot fail.
"""

import cython
from cython.cimports.fuzzydedup.dedup.clean.kernels.hashing import hash_chars
from cython.cimports.fuzzydedup.dedup.compare.kernels.values import (
    CONTAINED,
    DIFFERENT,
    LOOKALIKE,
    NUMBER,
    PART,
    SIMILAR_1,
    SIMILAR_2,
    SIMILAR_3,
    SIMILAR_5,
    TYPO,
    TYPOS,
    VARIANT,
    Lexicon,
    Value,
    place_in,
)
from cython.cimports.fuzzydedup.dp.kernels.bits import OSA, WORD
from cython.cimports.fuzzydedup.dp.kernels.edits import bounded_distance
from cython.cimports.libc.stdint import uint64_t

from fuzzydedup.dedup import levels

# From here on a character is a syllable or a word, and one that differs makes another name.
FIRST_IDEOGRAPH = cython.declare(cython.uint, 0x2E80)
COUPLE = cython.declare(cython.uint, ord(levels.COUPLE))


def edits_between(a: Value, b: Value, most: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Most values are far apart, which the characters that one lacks altogether show sooner."""
    if a.size > b.size:
        a, b = b, a
    if b.size - a.size > most:
        return most + 1
    held: uint64_t = 0
    lacking: cython.Py_ssize_t = b.size
    i: cython.Py_ssize_t
    for i in range(a.size):
        held |= cython.cast(uint64_t, 1) << (a.chars[i] & 63)
    for i in range(b.size):
        lacking -= held >> (b.chars[i] & 63) & 1
    if lacking > most:
        return most + 1
    return bounded_distance(a.chars, a.size, b.chars, b.size, most, OSA)


def common_prefix(a: Value, b: Value) -> cython.Py_ssize_t:
    size: cython.Py_ssize_t = 0
    while size < a.size and size < b.size and a.chars[size] == b.chars[size]:
        size += 1
    return size


def is_inside(a: Value, b: Value) -> cython.bint:
    start: cython.Py_ssize_t
    if a.size >= b.size or a.size > WORD:
        return False
    for start in range(b.size - a.size + 1):  # noqa: SIM110
        if common_prefix(a, _from(b, start)) == a.size:
            return True
    return False


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _spells_out_umlauts(a: Value, b: Value) -> cython.bint:
    """Whether b is a with an e after some a, o or u, or with aa for a: Blöd, Bloed; Åse, Aase."""
    i: cython.Py_ssize_t = 0
    j: cython.Py_ssize_t
    for j in range(b.size):
        if i < a.size and a.chars[i] == b.chars[j]:
            i += 1
        elif not j or not (
            (b.chars[j] == ord("e") and b.chars[j - 1] in (ord("a"), ord("o"), ord("u")))
            or b.chars[j] == b.chars[j - 1] == ord("a")
        ):
            return False
    return i == a.size


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _are_both_common(a: Value, b: Value) -> cython.bint:
    """Whether the rarer value is on too many rows to be a slip for the other."""
    return min(a.band, b.band) >= 2 and max(a.band, b.band) - min(a.band, b.band) <= 4


def compare_names(a: Value, b: Value) -> cython.int:
    same_start: cython.bint = a.chars[0] == b.chars[0]
    if a.size == 1:
        return PART if same_start else DIFFERENT
    edits = edits_between(a, b, b.size // 2)
    if edits <= 2 and _spells_out_umlauts(a, b):
        return VARIANT
    if edits == 1 and b.size >= 3 and a.chars[0] < FIRST_IDEOGRAPH:
        return LOOKALIKE if _are_both_common(a, b) else TYPO
    if common_prefix(a, b) == a.size or (a.size >= 4 and is_inside(a, b)):
        return CONTAINED
    if edits == 2 and b.size >= 5:
        return SIMILAR_1 if _are_both_common(a, b) else TYPOS
    if edits <= b.size // 2:
        return SIMILAR_2 if same_start else SIMILAR_3
    return SIMILAR_5 if same_start else DIFFERENT


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _holds(lexicon: Lexicon, key: cython.ulonglong) -> cython.bint:
    return place_in(lexicon, key) >= 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _differ_in_gender(a: Value, b: Value) -> cython.bint:
    """Whether two names one edit apart are like Mario and Maria, or Daniel and Daniela."""
    last: cython.Py_ssize_t = b.size - 1
    if common_prefix(a, b) < last or a.chars[last - 1] == ord("a"):
        return False
    if a.size < b.size:
        return b.chars[last] == ord("a")
    return a.chars[last] in (ord("a"), ord("o")) and b.chars[last] in (ord("a"), ord("o"))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _place_of(value: Value, point: cython.uint) -> cython.Py_ssize_t:
    """Where a character first stands, or the value's size."""
    at: cython.Py_ssize_t = 0
    while at < value.size and value.chars[at] != point:
        at += 1
    return at


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _from(value: Value, start: cython.Py_ssize_t) -> Value:
    value.chars, value.size = value.chars + start, value.size - start
    return value


def compare_given(a: Value, b: Value, nicknames: Lexicon) -> cython.int:
    """The lexicon holds each known name, and for each name and its nickname the XOR of both."""
    if _holds(nicknames, a.hash ^ b.hash):
        return VARIANT
    if (_place_of(a, COUPLE) < a.size) != (_place_of(b, COUPLE) < b.size):
        return PART if is_inside(a, b) else DIFFERENT  # as an initial does, it fits either of two
    rest: cython.Py_ssize_t = _place_of(a, ord(" ")) + 1
    first: cython.Py_ssize_t = _place_of(b, ord(" "))
    if (rest <= a.size) != (first < b.size) and _holds(
        nicknames, hash_chars(a.chars, rest - 1) ^ hash_chars(b.chars, first)
    ):
        return CONTAINED  # Tony and Anthony K
    if rest + 1 < a.size and common_prefix(a, b) >= rest:  # Jean-Pierre and Jean-Claude
        level = compare_names(_from(a, rest), _from(b, rest))
        return level if level <= PART else DIFFERENT
    level = compare_names(a, b)
    if level in (TYPO, TYPOS) and _holds(nicknames, a.hash) and _holds(nicknames, b.hash):
        return LOOKALIKE if level == TYPO else SIMILAR_1
    is_cut_short: cython.bint = (
        a.size < b.size and _holds(nicknames, b.hash) and a.band + 2 <= b.band
    )
    if level == TYPO and _differ_in_gender(a, b) and not is_cut_short:  # Joshu is no man's name
        return LOOKALIKE
    return level


def compare_codes(a: Value, b: Value) -> cython.int:
    edits = edits_between(a, b, 2)
    if edits == 1 and b.size > 1:
        return TYPO
    if a.size >= 4 and is_inside(a, b):
        return CONTAINED
    if edits == 2 and b.size >= 6:
        return TYPOS
    return SIMILAR_3 if common_prefix(a, b) >= max(3, b.size // 2) else DIFFERENT


def compare_dates(a: Value, b: Value) -> cython.int:
    """Dates are yyyymmdd. Day and month the other way round are a variant."""
    i: cython.Py_ssize_t
    if a.size != 8 or b.size != 8 or common_prefix(a, b) < 4:
        return compare_codes(a, b)
    for i in range(4):
        if a.chars[4 + i] != b.chars[4 + (i + 2) % 4]:
            return compare_codes(a, b)
    return VARIANT


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _before(value: Value, point: cython.uint) -> Value:
    value.size = _place_of(value, point)
    return value


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _differ_in_digits(a: Value, b: Value) -> cython.bint:
    """Whether two values are equal once their digits are dropped."""
    i: cython.Py_ssize_t = 0
    j: cython.Py_ssize_t = 0
    while True:
        while i < a.size and ord("0") <= a.chars[i] <= ord("9"):
            i += 1
        while j < b.size and ord("0") <= b.chars[j] <= ord("9"):
            j += 1
        if i == a.size or j == b.size or a.chars[i] != b.chars[j]:
            return i == a.size and j == b.size
        i, j = i + 1, j + 1


def compare_emails(a: Value, b: Value, offices: Lexicon) -> cython.int:
    """The lexicon holds the mailboxes that any domain may have, such as "info"."""
    if _differ_in_digits(a, b):
        return NUMBER
    edits = edits_between(a, b, 2)
    first: Value = _before(a, ord("@"))
    second: Value = _before(b, ord("@"))
    longer: cython.Py_ssize_t = max(first.size, second.size)
    in_mailbox: cython.Py_ssize_t = edits_between(first, second, longer // 2)
    if edits == 1:
        return TYPO
    if in_mailbox == 0 and _holds(offices, hash_chars(first.chars, first.size)):
        return SIMILAR_3 if edits == 2 else DIFFERENT
    if edits == 2 and in_mailbox * 4 <= longer:
        return TYPOS
    if in_mailbox == 0:
        return SIMILAR_1
    if in_mailbox * 4 <= longer:
        return SIMILAR_2
    return SIMILAR_3 if in_mailbox * 2 <= longer else DIFFERENT


def compare_sites(a: Value, b: Value) -> cython.int:
    """A letter's difference makes another site. One name under two endings may be one firm's."""
    if _place_of(a, ord("/")) < a.size or _place_of(b, ord("/")) < b.size:
        return DIFFERENT
    if b.chars[b.size - a.size - (a.size < b.size)] == ord(".") and is_inside(a, b):
        return CONTAINED
    name: cython.Py_ssize_t = _place_of(a, ord("."))
    return SIMILAR_1 if name >= 5 and common_prefix(a, b) > name else DIFFERENT
