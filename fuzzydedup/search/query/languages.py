"""The languages that a catalogue may be in, and the endings that words take in them.

A language shows by its little words. Where too few are seen, as in a short list of titles, the
endings of all of them are tried. Two words are forms of one if they share a stem of three letters
or more, and the rest of each is in one *paradigm*.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fuzzydedup.index.pages import Array

# The little words, then the paradigms between semicolons. A dash is no ending.
_LANGUAGES = {
    "english": ("with for and the", "- s ed ing able; e es ed ing able; y ies ied"),
    "german": ("mit fur und aus", "- e en er es em n s"),
    "dutch": ("met voor van het", "- e en s je jes"),
    "nordic": ("med och og til", "- e a en et er ar or ene erna arna"),
    "french": ("avec pour et du", "- e s es x; al aux ale ales; if ive ifs ives; eux euse"),
    "spanish": ("con para y del com", "- a o as os es"),
    "italian": ("per di della", "a o e i he hi"),
    "polish": ("dla oraz na ze", "- a e i o u y ie ow ia ami ach ego ej ych"),
    "russian": (
        "для и на из",
        "- а я е о ы и у ю ь й ой ей ий ый ая яя ое ее ые ие ом ем ам ям ах ях ов ев ую юю ых их"
        " ым им ами ями ого его ому ему ыми ими",
    ),
}
_COMPOUNDING = frozenset(("german", "dutch", "nordic"))
_FEWEST_SIGNS = 5
_LEAST_SHARE = 0.2  # of the commonest language's little words


class Language(NamedTuple):
    endings: Array
    """For the kernel: each ending's letters, in 16 bits each, then a bit for each paradigm."""
    compounds: bool | None
    """Whether compounds are written as one word; None if that is not known."""


def language_of(count: Callable[[str], int]) -> Language:
    """``count`` says how often a word occurs."""
    signs = {name: sum(map(count, words.split())) for name, (words, _) in _LANGUAGES.items()}
    least = _LEAST_SHARE * max(signs.values())
    if max(signs.values()) < _FEWEST_SIGNS:
        return Language(_endings(frozenset(_LANGUAGES)), None)
    seen = frozenset(name for name, found in signs.items() if found >= least)
    return Language(_endings(seen | {"russian"}), not seen.isdisjoint(_COMPOUNDING))


@lru_cache
def _endings(names: frozenset[str]) -> Array:
    """Russian's can be given to any catalogue, as no other script has them."""
    paradigms = [paradigm for name in sorted(names) for paradigm in _LANGUAGES[name][1].split(";")]
    bits: dict[int, int] = {}
    for number, paradigm in enumerate(paradigms):
        for ending in paradigm.split():
            letters = int.from_bytes(ending.strip("-").encode("utf-16-be"))
            bits[letters] = bits.get(letters, 0) | 1 << number
    return np.array(list(bits.items()), np.uint64).ravel()
