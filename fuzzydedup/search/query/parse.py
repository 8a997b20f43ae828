"""Read a query: its words, its quoted phrases, and what it excludes with a minus."""

import re
from typing import NamedTuple

from fuzzydedup.errors import UsageError
from fuzzydedup.text.terms import is_unspaced, spelled, term_spans

LONGEST_QUERY = 1000
MOST_WORDS = 100

# A quote opens only at the start of a word, so that 24" is still inches.
_SYNTAX = re.compile(r'(?<!\S)(-?)"([^"]*)(?:"|$)|(?<!\S)-(\w\S*)')


class Piece(NamedTuple):
    """A term, and where it is in the query."""

    text: str
    start: int
    end: int


class Word(NamedTuple):
    """Pieces typed with nothing between them, as in "40ft": they are kept or dropped together."""

    pieces: list[Piece]
    quoted: bool
    follows_in_phrase: bool
    excluded: bool = False

    @property
    def start(self) -> int:
        return self.pieces[0].start

    @property
    def end(self) -> int:
        return self.pieces[-1].end


class Query(NamedTuple):
    text: str
    words: list[Word]
    excluded: list[list[Word]]


def check_length(text: str) -> None:
    if len(text) > LONGEST_QUERY:
        raise UsageError(
            f"The query has {len(text):,} characters and the limit is {LONGEST_QUERY:,}. "
            "Search for a shorter part of it."
        )


def parse_query(text: str) -> Query:
    """Parse normalised text."""
    words: list[Word] = []
    excluded = []
    done = 0
    for found in _SYNTAX.finditer(text) if '"' in text or "-" in text else ():
        words += _words(text, done, found.start(), quoted=False)
        phrase = _words(text, *found.span(3 if found[3] else 2), quoted=True)
        if not found[0].startswith("-"):
            words += phrase
        elif phrase:
            excluded.append([word._replace(excluded=True) for word in phrase])
        done = found.end()
    words += _words(text, done, len(text), quoted=False)
    if (
        count := sum(len(word.pieces) for part in (words, *excluded) for word in part)
    ) > MOST_WORDS:
        raise UsageError(
            f"The query has {count} words and the limit is {MOST_WORDS}. "
            "Search for the ones that matter most."
        )
    return Query(text, words, excluded)


def _words(text: str, start: int, stop: int, *, quoted: bool) -> list[Word]:
    words: list[Word] = []
    open_at = -1  # where a piece would carry on the last word
    for first, end in term_spans(text[start:stop]):
        piece = Piece(spelled(text[start + first : start + end]), start + first, start + end)
        alone = is_unspaced(piece.text)
        if first == open_at and not alone:
            words[-1].pieces.append(piece)
        else:
            words.append(Word([piece], quoted, quoted and bool(words)))
        open_at = -1 if alone else end
    return words
