"""Whether a cell was only respelled, or now says something else."""

from collections.abc import Iterator
from functools import cache
from string import ascii_lowercase

from fuzzydedup.dedup.identity.hashes import words_of
from fuzzydedup.dedup.kinds.vocabulary import given_names, nickname_pairs
from fuzzydedup.dp.distance import distance

_LETTERS_FOR_AN_EDIT = (3, 8)  # a word may take one edit from the first length, two from the second
_LONGEST_GUESSED = 60


def is_respelling(one: str, other: str) -> bool:
    """True for a typo, a short form, a nickname or added words; never for another number.

    Two known given names are two people however alike they are, as Mario and Maria.
    """
    if list(filter(str.isdigit, one)) != list(filter(str.isdigit, other)):
        return False
    ones, others = words_of(one), words_of(other)
    own = [word for word in ones if word not in others]
    theirs = [word for word in others if word not in ones]
    if not (own and theirs):
        return bool(ones and others)
    if len(own) != len(theirs):
        return _is_same_word("".join(own), "".join(theirs))
    return all(map(_is_same_word, own, theirs))


def respellings(text: str) -> Iterator[str]:
    """Every text one edit away, to try against a hash whose own text is gone."""
    text = " ".join(words_of(text))
    letters = {*ascii_lowercase, *filter(str.isalpha, text)}
    for cut in range(len(text) + 1 if len(text) <= _LONGEST_GUESSED else 0):
        start, rest = text[:cut], text[cut:]
        yield start + rest[1:]
        yield start + rest[1:2] + rest[:1] + rest[2:]
        for letter in letters:
            yield start + letter + rest
            yield start + letter + rest[1:]


def _is_same_word(one: str, other: str) -> bool:
    if one in given_names() and other in given_names():
        return frozenset((one, other)) in _nicknames()
    short, long = sorted((one, other), key=len)
    edits = sum(len(short) >= least for least in _LETTERS_FOR_AN_EDIT)
    return long.startswith(short) or distance(short, long, metric="osa") <= edits


@cache
def _nicknames() -> frozenset[frozenset[str]]:
    return frozenset(map(frozenset, nickname_pairs()))
