"""How likely it is that one word was typed for another: an edit distance with weights.

A cost is a rough negative log-probability, with 100 for an ordinary slip. Leaving a letter out is
cheaper than adding or replacing one, because there is one way to do it and not twenty-six. What
people do most is cheapest: doubling and undoubling ("vaccum"), the wrong vowel ("ceder"), another
letter for the same sound ("huskvarna", "fone"), a neighbouring key ("punp"), a swap ("shwoer").

The tables cover the Latin alphabet. In other scripts, doubling and swaps are still cheap, and
every other edit has its ordinary price.
"""

from itertools import pairwise

import cython
from cython.cimports.fuzzydedup.dp.kernels.bits import Chars
from cython.cimports.fuzzydedup.search.kernels.typos import ASCII, ByLetter, ByPair, Columns, Typed
from cython.cimports.libc.stdint import uint32_t, uint64_t

_DOUBLED = cython.declare(cython.int, 45)
_SECOND_OF_TWO = cython.declare(cython.int, 25)  # of two edits that are one mistake
_SILENT = cython.declare(cython.int, 55)
_DIGRAPH = cython.declare(cython.int, 50)
_SWAP = cython.declare(cython.int, 70)
_MISSING_VOWEL = cython.declare(cython.int, 65)
_MISSING = cython.declare(cython.int, 80)
_EXTRA_NEAR = cython.declare(cython.int, 85)  # a vowel, or a key beside one that was meant
_EXTRA = cython.declare(cython.int, 110)
_SAME_SOUND = cython.declare(cython.int, 70)
_OTHER_VOWEL = cython.declare(cython.int, 75)
_NEAR = cython.declare(cython.int, 95)  # a neighbouring key, or a similar sound
_REPLACED = cython.declare(cython.int, 130)
_FIRST_LETTER = cython.declare(cython.int, 30)  # on top: people seldom get the first sound wrong

_VOWELS = "aeiouy"
_KEY_ROWS = ("1234567890", "qwertyuiop", "asdfghjkl", "zxcvbnm")
_SAME_SOUNDS = ("ckq", "cs", "sz", "gj", "iy", "0o")
_SIMILAR_SOUNDS = ("bp", "dt", "fv", "vw", "bv", "gk", "gc", "mn", "lr", "xs", "xz", "uw", "jy")
# Two letters that one can stand for. "ae", "oe" and "ue" are how umlauts are typed without them.
_DIGRAPHS = "ph:f gh:f ks:x cs:x qu:k ch:k dg:j ie:y ee:i oo:u ew:u ts:z ae:a oe:o ue:u"
# Pairs in which the first letter, and then the second, is often not heard.
_SILENT_FIRST = "ck cq sc kn gn gh wr ps pn dg dj tc tz dt"
_SILENT_SECOND = "sc wh rh gh ch kh th ah eh oh uh mb mn"
_BEFORE_ES = "hosxzlnr"  # the last three as in Spanish
_SOUND_GROUPS = ("bfpv", "cgjkqsxz", "dt", "l", "mn", "r")  # Soundex's
_HISS = cython.declare(uint32_t, 2)  # the group of "s"

_is_vowel = cython.declare(ByLetter)
_takes_es = cython.declare(ByLetter)
_group = cython.declare(ByLetter)
_replace = cython.declare(ByPair)
_beside = cython.declare(ByPair)
_digraph = cython.declare(ByPair)
_silent_first = cython.declare(ByPair)
_silent_second = cython.declare(ByPair)


def _neighbouring_keys() -> list[str]:
    pairs = [row[i : i + 2] for row in _KEY_ROWS for i in range(len(row) - 1)]
    for above, below in pairwise(_KEY_ROWS):
        pairs += [key + other for i, key in enumerate(below) for other in above[i : i + 2]]
    return pairs


def _fill_tables() -> None:
    a: cython.int
    b: cython.int
    for a in range(ASCII):
        for b in range(ASCII):
            _replace[a][b] = _REPLACED
    keys = _neighbouring_keys()
    for cost, sets in (
        (_NEAR, [*keys, *_SIMILAR_SOUNDS]),
        (_OTHER_VOWEL, [_VOWELS]),
        (_SAME_SOUND, _SAME_SOUNDS),
    ):
        for letters in sets:
            for a in letters.encode():
                for b in letters.encode():
                    _replace[a][b] = cost
    for a, b in map(str.encode, keys):
        _beside[a][b] = _beside[b][a] = True
    for a, b, _, single in _DIGRAPHS.encode().split():
        _digraph[a][b] = single
    for a, b in _SILENT_FIRST.encode().split():
        _silent_first[a][b] = True
    for a, b in _SILENT_SECOND.encode().split():
        _silent_second[a][b] = True
    for a in _VOWELS.encode():
        _is_vowel[a] = True
    for a in _BEFORE_ES.encode():
        _takes_es[a] = True
    for number, letters in enumerate(_SOUND_GROUPS, 1):
        for a in letters.encode():
            _group[a] = number


_fill_tables()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _letter(word: Chars, n: cython.Py_ssize_t, i: cython.Py_ssize_t) -> uint32_t:
    """A letter as an index into the tables: 0 if it is beyond the word or beyond ASCII."""
    return word[i] if 0 <= i < n and word[i] < ASCII else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _missing_cost(word: Chars, n: cython.Py_ssize_t, i: cython.Py_ssize_t) -> cython.int:
    """The cost of leaving out one letter of a word."""
    if i and word[i] == word[i - 1]:
        return _DOUBLED
    letter: uint32_t = _letter(word, n, i)
    if letter == ord("h") and _letter(word, n, i - 1) == ord("g") and i > 1:
        return _SECOND_OF_TWO  # the "g" of "light" is silent too, and has been paid for
    if (
        _silent_first[letter][_letter(word, n, i + 1)]
        or _silent_second[_letter(word, n, i - 1)][letter]
        or (i == n - 1 and (letter == ord("e") or letter == ord("s")))
        or (i == n - 2 and letter == ord("e") and word[n - 1] == ord("s"))
    ):
        return _SILENT
    return _MISSING_VOWEL if _is_vowel[letter] else _MISSING


def prepare_typed(typed: cython.pointer[Typed], chars: Chars, m: cython.Py_ssize_t) -> cython.void:
    typed.chars, typed.length = chars, m
    i: cython.Py_ssize_t
    for i in range(m):
        before: uint32_t = _letter(chars, m, i - 1)
        letter: uint32_t = _letter(chars, m, i)
        typed.digraph[i] = _digraph[before][letter]
        if _missing_cost(chars, m, i) <= _SILENT:
            typed.extra[i] = _missing_cost(chars, m, i) + 10
        elif (
            _is_vowel[letter]
            or _beside[letter][before]
            or _beside[letter][_letter(chars, m, i + 1)]
        ):
            typed.extra[i] = _EXTRA_NEAR
        else:
            typed.extra[i] = _EXTRA


def typo_cost(
    typed: cython.pointer[cython.const[Typed]],
    word: Chars,
    n: cython.Py_ssize_t,
    budget: cython.int,
    unfinished: cython.bint,
) -> cython.int:
    """The cost of typing this for a word, or for its best start; past the budget, any such cost."""
    m: cython.Py_ssize_t = typed.length
    chars: Chars = typed.chars
    table = cython.declare(Columns)  # table[j][i]: i letters typed for j of the word's
    i: cython.Py_ssize_t
    j: cython.Py_ssize_t
    table[0][0] = 0
    if _replace[_letter(chars, m, 0)][_letter(word, n, 0)] > _OTHER_VOWEL and chars[0] != word[0]:
        table[0][0] = _FIRST_LETTER
    for i in range(m):
        table[0][i + 1] = table[0][i] + typed.extra[i]
    best: cython.int = budget + 1
    least_before: cython.int = 0
    for j in range(n):
        missing: cython.int = _missing_cost(word, n, j)
        letter: uint32_t = _letter(word, n, j)
        digraph: uint32_t = _digraph[_letter(word, n, j - 1)][letter]
        doubled: cython.bint = j > 0 and word[j] == word[j - 1]
        cell: cython.int = table[j][0] + missing
        least: cython.int = cell
        table[j + 1][0] = cell
        for i in range(m):
            cell = min(cell + typed.extra[i], table[j][i + 1] + missing)
            if chars[i] == word[j]:
                cell = min(cell, table[j][i])
            else:
                replace: cython.int = _replace[letter][_letter(chars, m, i)]
                cell = min(cell, table[j][i] + replace)
                if i and j and chars[i] == word[j - 1] and chars[i - 1] == word[j]:
                    cell = min(cell, table[j - 1][i - 1] + _SWAP)
                elif i and doubled and chars[i] == chars[i - 1]:  # "latter" for "ladder"
                    cell = min(cell, table[j - 1][i - 1] + replace + _SECOND_OF_TWO)
            if digraph and digraph == chars[i]:
                cell = min(cell, table[j - 1][i] + _DIGRAPH)
            if letter and letter == cython.cast(uint32_t, typed.digraph[i]):
                cell = min(cell, table[j][i - 1] + _DIGRAPH)
            table[j + 1][i + 1] = cell
            least = min(least, cell)
        if unfinished or j == n - 1:
            best = min(best, cell)
        if min(least, least_before) >= best:  # a step reaches back two columns at most
            break
        least_before = least
    return best


def is_plural(
    plural: Chars, m: cython.Py_ssize_t, singular: Chars, n: cython.Py_ssize_t
) -> cython.bint:
    """Whether two words go together as fans/fan, boxes/box, flies/fly or shelves/shelf do."""
    if n < 2 or not n < m <= n + 2 or plural[m - 1] != ord("s"):
        return False
    stem: cython.Py_ssize_t = 0
    while stem < n and plural[stem] == singular[stem]:
        stem += 1
    if stem == n == m - 1:
        return singular[n - 1] != ord("s")
    if plural[m - 2] != ord("e"):
        return False
    if stem == n:
        return n > 2 and _takes_es[_letter(singular, n, n - 1)]
    if stem != m - 3:
        return False
    if plural[stem] == ord("i"):
        return singular[stem] == ord("y") and stem == n - 1
    return plural[stem] == ord("v") and singular[stem] == ord("f")


def stem_hash(word: Chars, n: cython.Py_ssize_t) -> uint64_t:
    """A hash that most words share with their plurals."""
    n -= n > 2 and word[n - 1] == ord("s") and word[n - 2] != ord("s")
    n -= n > 3 and word[n - 1] == ord("e")
    hashed: uint64_t = 0
    i: cython.Py_ssize_t
    for i in range(n):
        letter: uint32_t = ord("i") if i == n - 1 and word[i] == ord("y") else word[i]
        hashed = (hashed ^ hashed >> 29 ^ letter) * cython.cast(uint64_t, 0x1E3779B97F4A7C15)
    return hashed


def sound_key(word: Chars, n: cython.Py_ssize_t) -> uint32_t:
    """A hash of a word's consonant groups, less repeats and a last hiss, which may be a plural.

    It is meant to be coarse: "fone" and "phones" share it, and `typo_cost` judges those that do.
    """
    key: uint32_t = 0
    last: uint32_t = 0
    i: cython.Py_ssize_t
    for i in range(n):
        letter: uint32_t = _letter(word, n, i)
        group: uint32_t = _group[letter] if letter >= ord("a") else word[i]
        if group and group != last and not _silent_first[letter][_letter(word, n, i + 1)]:
            key = key * 31 + last
            last = group
    return key if last == _HISS else key * 31 + last
