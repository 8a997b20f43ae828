"""How much each word of a query matters, and so what it costs to leave out.

A rare word matters more than a common one, and the word that names the product matters most. A
query names it as a title does, by its last noun before "for" or "with". The catalogue has a say
too: a word that is the head of most titles that hold it is likely to name a product here.
"""

from math import log

from fuzzydedup.search import costs
from fuzzydedup.search.kernels import postings
from fuzzydedup.search.query.parse import Word
from fuzzydedup.search.query.probes import Graph
from fuzzydedup.search.segments.title_words import role_of

_SAY_OF_THE_CATALOGUE = 0.6
_SURE_SHARE = 0.9
_STEEP = 8  # so that a share a little under the sure one adds little
_AFTER_A_PLURAL = ("on", "at", "under", "near")  # "ladders on sale", but not "clip on lamp"


def is_telling(word: Word, *, is_unit: bool) -> bool:
    """Whether a record that has only this word has anything to do with the query."""
    text = word.pieces[0].text
    is_slight = (
        text in costs.LITTLE_WORDS or text[0].isdigit() or (len(text) == 1 and text.isascii())
    )
    return not is_unit and (len(word.pieces) > 2 or not is_slight)


def drop_costs(graph: Graph, counts: list[float], shares: list[float]) -> list[int]:
    """``counts`` says how often each word occurs, and ``shares`` of how many titles that hold it
    it is the head.
    """
    (named, is_qualified), commonest = _head_of(graph), log(2 + max(counts))
    found = []
    for number, (count, share) in enumerate(zip(counts, shares, strict=True)):
        is_named = number == named
        names = (1 - _SAY_OF_THE_CATALOGUE) * is_named + _SAY_OF_THE_CATALOGUE * share
        rarity = (1 - log(2 + count) / commonest) * min(count, 1)  # an absent word is no loss
        cost = costs.DROPPED + costs.DROPPED_RAREST * rarity
        cost += costs.DROPPED_PRODUCT * names + costs.DROPPED_QUALIFIED * is_named * is_qualified
        cost += costs.DROPPED_SURE_PRODUCT * is_named * min(share / _SURE_SHARE, 1) ** _STEEP
        found.append(costs.DROPPED_UNIT if number in graph.units else round(cost))
    return found


def _head_of(graph: Graph) -> tuple[int, bool]:
    """The word that names the product by the query's grammar, and whether a qualifier follows."""
    head, is_plural = -1, False
    for number, word in enumerate(graph.words):
        text = word.pieces[0].text
        role = role_of(text)
        is_link = role in (postings.FOR, postings.WITH) or (text in _AFTER_A_PLURAL and is_plural)
        if is_link and head >= 0 and number not in graph.units:
            return head, True
        if role in (postings.NOUN, postings.ACCESSORY) and len(word.pieces) == 1:
            head, is_plural = number, text.endswith("s")
    return head, False
