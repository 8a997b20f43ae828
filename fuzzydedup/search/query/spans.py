"""The pieces of a query between their nodes, and what kind of thing each is."""

from collections.abc import Iterator
from typing import NamedTuple

from fuzzydedup.search import costs
from fuzzydedup.search.costs import Link
from fuzzydedup.search.kernels.paths import WORD_NODES
from fuzzydedup.search.query.parse import Word
from fuzzydedup.search.units import UNITS
from fuzzydedup.text.terms import is_unspaced

SHORTEST_PART = 3  # of a cut piece, if the other part is to have a typo or lie elsewhere
SHORTEST_CODE = 5  # with fewer digits, a number is a quantity and is taken as it is


class Span(NamedTuple):
    """A piece of the query as typed, between its nodes."""

    text: str
    start: int
    end: int
    link: int
    word: Word


Known = tuple[int, int, int]
"""What the catalogue has of a span: a mask whose bit n says that its first n characters are a term,
the same for its last, and the occurrences of the span itself."""


def spans_of(words: list[Word]) -> Iterator[Span]:
    unspaced_until = -1
    for number, word in enumerate(words):
        first = word.pieces[0]
        link = Link.TIGHT if word.follows_in_phrase else Link.SPACED
        if is_unspaced(first.text):
            if first.start == unspaced_until and not word.quoted:
                link = Link.UNSPACED
            unspaced_until = first.end
        origin = number * WORD_NODES - first.start
        for piece in word.pieces:
            end = (number + 1) * WORD_NODES if piece is word.pieces[-1] else origin + piece.end
            yield Span(piece.text, origin + piece.start, end, link, word)
            is_word = len(piece.text) > SHORTEST_PART and piece.text.isalpha()  # as in "dewalt20v"
            link = Link.TIGHT if word.quoted else Link.LOOSE if is_word else Link.GLUED


def optional_words(words: list[Word]) -> list[bool]:
    """Little words between others, such as "and" and "for", which records write or not at will.

    Only two in a row count, which bounds how far back a path can jump.
    """
    optional = [False] * len(words)
    for number in range(1, len(words) - 1):
        pieces, quoted, _, _ = words[number]
        if not quoted and len(pieces) == 1 and pieces[0].text in costs.LITTLE_WORDS:
            optional[number] = not (optional[number - 1] and optional[number - 2])
    return optional


def begins_code(span: Span) -> bool:
    """Whether it is the first piece of letters and digits that may be the end of a part number."""
    pieces = span.word.pieces
    if len(pieces) < 2 or span.start % WORD_NODES or pieces[-1].text == "+":
        return False
    is_size = pieces[1].text == "x" or (span.text[0].isdigit() and pieces[-1].text in UNITS)
    return span.word.end - span.word.start >= SHORTEST_CODE and not is_size


def is_code(digits: str, word: Word) -> bool:
    return len(digits) >= SHORTEST_CODE or not word.pieces[0].text[0].isdigit()


def is_one_word(text: str, first: Word, last: Word) -> bool:
    """Whether pieces make a word: they have no digit, or one that slipped in, as in "t0ilet"."""
    digits = sum(map(str.isdigit, text))
    if not digits:
        return True
    inside = not text[-1].isdigit() and text[0] not in "123456789"
    return digits == 1 and inside and first is last and len(text) >= SHORTEST_CODE
