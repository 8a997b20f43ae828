"""The prices by which words mode ranks. An ordinary typo is 100; docs/search.md has the whole rule.

*Spelling* costs say how far a record's words are from those typed, and decide what matches at all.
*Placement* costs say where in the record those words are, and only order the matches.
"""

import math
from functools import lru_cache

import numpy as np

from fuzzydedup.index.pages import Array
from fuzzydedup.search.kernels.paths import IMPOSSIBLE

SPACE = 40  # one too many or too few
SYNONYM = 20
UNFINISHED = 40  # the last word, as it is being typed
UNFINISHED_CODE = 70
ABBREVIATED = 95  # an earlier word cut short, in the query or the record
ENDING = 120  # "phones" for "headphones"
LITTLE_WORD = 40
DROPPED = 300  # no typo costs more
DROPPED_RAREST = 60  # on top, for the rarest word: better to give up a common one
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

HALF_SUPPORT = 9
"""For a corrected reading that half as many records share as share the commonest."""
HALF_WEIGHT = 25
"""For each word in a field of half the greatest weight."""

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


class Link:
    """What lies between two probes in the query: a row of ``LINKS``."""

    SPACED, GLUED, TIGHT, LOOSE, UNSPACED = range(5)


# Spelling, then placement, for a term that lies from the one before it: next, close behind, close
# ahead, further off in the same cell, in another cell; or that has already served another word.
_NO = IMPOSSIBLE
_FREE = (0, 0, 0, 0, 0, 0)
LINKS = np.array(
    [
        [(0, 0, 0, 0, 0, 45), (0, 6, 8, 12, 16, 16)],  # a space
        [(0, 30, _NO, _NO, _NO, _NO), _FREE],  # letters against digits: "2x4" is "2 in. x 4"
        [(0, _NO, _NO, _NO, _NO, _NO), _FREE],  # a phrase, or a cut that leaves a scrap
        [(0, 50, 50, 70, 70, _NO), _FREE],  # a cut between likely words
        [(0, 40, 70, 60, 60, 90), _FREE],  # two characters of Chinese, Japanese, Korean or Thai
    ],
    np.int32,
).ravel()


@lru_cache(maxsize=64)
def field_costs(weights: tuple[float, ...]) -> Array:
    """The placement cost of a word in each field."""
    top = math.log2(max(weights))
    return np.array(
        [round(HALF_WEIGHT * (top - math.log2(weight))) if weight else _NO for weight in weights],
        np.int32,
    )


def score(cost: float) -> float:
    """A cost as a score: 1 for a record that is the query, and 0.8 with one ordinary typo."""
    return 400 / (400 + cost)
