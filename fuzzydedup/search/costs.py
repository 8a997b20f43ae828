"""The prices by which words mode ranks. An ordinary typo is 100; docs/search.md has the whole rule.

*Spelling* costs say how far a record's words are from those typed, and decide what matches at all.
*Placement* costs say where in the record those words are, and only order the matches.
"""

import math
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from fuzzydedup.index.pages import Array
from fuzzydedup.search.kernels.paths import IMPOSSIBLE

SPACE = 40  # one too many or too few
SYNONYM = 20
UNFINISHED = 50  # the last word, as it is being typed
UNFINISHED_CODE = 70
ABBREVIATED = 95  # an earlier word cut short, in the query or the record
FORM = 55  # "run" for "running"
FORM_OF_UNKNOWN = 70  # the same, if no record has the word as typed: it may be a typo
ENDING = 120  # "phones" for "headphones", or the end of a part number
PART_OF_COMPOUND = 50  # the same, in a language that writes its compounds as one word
LIKELY_PART = 80  # and for a long word, where the language is not known
OTHER_SCRIPT = 45
WITHOUT_SIGN = 100  # a record that lacks the plus, or the inch mark
LITTLE_WORD = 60
DROPPED = 300  # no typo costs more
DROPPED_RAREST = 120  # on top, for the rarest word: better to give up a common one
DROPPED_PRODUCT = 60  # on top, for the word that names the product
DROPPED_QUALIFIED = 100  # and more, if "for", "with" or the like follows it
DROPPED_SURE_PRODUCT = 300  # and more, if the query's grammar and all the titles agree on it
HALF_A_COUNT = 25  # a term that costs this much counts half towards a word's being common
DROPPED_UNIT = 100  # in place of all these, for a number's unit
MOST_OF_RELATED = 60  # for a term by which a record is related, unless the best match has it too
ANY_TYPO = 200

_LITTLE_WORDS_BY_LANGUAGE = (
    "a an and for in of on or the to with",
    "de des du en et la le les pour avec",
    "con del el para y di e per com da do",
    "der die das fur mit und het met van voor",
)
LITTLE_WORDS = frozenset(word for words in _LITTLE_WORDS_BY_LANGUAGE for word in words.split())

CLOSE_MARGIN = 50
"""Matches are the records whose spelling costs at most this much more than the best one's..."""
WIDE_MARGIN = 140
"""...or this much, if that would leave fewer than ``ENOUGH``..."""
WIDE_MARGIN_OF_EXACT = 85
"""...but only this much if the best is as typed: "smith" finds Smyth, but "lamp" no clamp."""
ENOUGH = 10

HALF_SUPPORT = 5
"""For a corrected reading that half as many records share as share the commonest."""
HALF_WEIGHT = 25
"""For each word in a field of half the greatest weight."""
_MOST_OF_A_TITLE = 5  # a field is a title if a word in it costs no more
_SHORTEST_PROSE = {True: 0, None: 10, False: IMPOSSIBLE}


class Places(NamedTuple):
    prose: int = 90
    """For each word in a description that does not follow the one before."""
    only_prose: int = 85
    """For a record that has the words nowhere else."""
    no_head: int = 8
    """For a title whose head, the word that says what the product is, was not asked for."""
    accessory: int = 45
    """In place of that, if the words asked for say what the product is for."""
    suffix: int = 30
    """For a model with a plus, or a letter after its number, that was not asked for."""
    second_change: int = 40
    """For a word with another ending, if one was corrected: a guess stays near what was typed."""


PLACES = np.array(Places(), np.int32)
LIKE_RELEVANCE = 24
"""A boost orders the hits whose costs are this close: less than a lighter field or any typo."""
INHERITED_WEIGHT = 0.95
"""Of a cell that a variant inherits, so that a product's own row comes first."""

WARY, USUAL, BOLD = range(3)
"""How far to look: wary for a cut, a join or a word that is right as it stands; one step
bolder in the second try."""

# By the length typed: the edits within which terms are sought, and the most that typos may cost.
_REACHES = (
    (0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 2),
    (0, 0, 0, 1, 1, 2, 2, 2, 3, 3, 3),
    (0, 0, 1, 1, 2, 2, 3, 3, 3, 4, 4),
)
_BUDGETS = (
    (0, 0, 55, 100, 130, 130, 140, 150, 160, 180, 200),
    (0, 0, 55, 115, 135, 160, 190, 230, 260, 280, 300),
    (0, 0, 115, 165, 195, 220, 245, 270, 290, 300, 300),
)


@lru_cache
def allowance(length: int, daring: int) -> tuple[int, int]:
    """The reach and the budget of a probe."""
    length = min(length, len(_BUDGETS[0]) - 1)
    return _REACHES[daring][length], _BUDGETS[daring][length]


_DOUBT = 70
_RECORDS_PER_SURE_WORD = 5000


def doubt(occurrences: int, records: int) -> int:
    """How many percent more it costs to take a word for another, if the catalogue has it as typed.

    It is less for a word so rare that it may be the catalogue's own misspelling.
    """
    return math.ceil(_DOUBT * min(occurrences * _RECORDS_PER_SURE_WORD / max(records, 1), 1))


class Link:
    """What lies between two probes in the query: a row of ``LINKS``."""

    SPACED, GLUED, TIGHT, LOOSE, UNSPACED = range(5)


# Spelling, then placement, for a term that lies from the one before it: next, close behind, close
# ahead, further off in the same cell, in another cell; or that has already served another word.
_NO = IMPOSSIBLE
_FREE = (0, 0, 0, 0, 0, 0)
LINKS = np.array(
    [
        [(0, 0, 0, 0, 0, 45), (0, 20, 20, 24, 30, 30)],  # a space
        [(0, 30, _NO, _NO, _NO, _NO), _FREE],  # letters against digits: "2x4" is "2 in. x 4"
        [(0, _NO, _NO, _NO, _NO, _NO), _FREE],  # a phrase, or a cut that leaves a scrap
        [(0, 50, 50, 70, 70, _NO), _FREE],  # a cut between likely words
        [(0, 40, 70, 60, 60, 90), _FREE],  # two characters of Chinese, Japanese, Korean or Thai
    ],
    np.int32,
).ravel()


@lru_cache(maxsize=64)
def field_table(weights: tuple[float, ...], prose: tuple[bool | None, ...]) -> Array:
    """For each field: the cost of a word in it, if it is a title, and from how many words prose.

    ``prose`` is None for a field whose cells must tell by their length.
    """
    rows, top = [], math.log2(max(weights))
    for weight, is_prose in zip_longest(weights, prose, fillvalue=False):
        cost = round(HALF_WEIGHT * (top - math.log2(weight))) if weight else _NO
        is_title = cost <= _MOST_OF_A_TITLE
        rows.append((cost, is_title, _SHORTEST_PROSE[False if is_title else is_prose]))
    return np.array(rows, np.int32)


def score(cost: float) -> float:
    """A cost as a score: 1 for a record that is the query, and 0.8 with one ordinary typo."""
    return 400 / (400 + cost)
