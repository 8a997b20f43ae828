"""Lay a query out as a graph of probes: the stretches of it that might each be one term.

A probe runs from one node to another. Besides each piece as typed, there are probes for
neighbours joined ("head phones"), for a piece cut in two or three where the catalogue knows a
part ("memorystik"), and for synonyms. ``kernels/lookup.py`` finds the terms for each probe, and
``kernels/paths.py`` the cheapest path through them in each row.
"""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from fuzzydedup.search import costs
from fuzzydedup.search.costs import Link
from fuzzydedup.search.kernels.paths import WORD_BITS, WORD_NODES
from fuzzydedup.search.query.parse import Word
from fuzzydedup.text.terms import is_unspaced

Synonyms = Mapping[tuple[str, ...], Sequence[tuple[str, ...]]]

_MOST_JOINED = 4
_SHORTEST_PART = 3  # of a cut piece, if the other part is to have a typo or lie elsewhere
_SHORTEST_CODE = 5  # with fewer digits, a number is a quantity and is taken as it is
_LONGEST_INITIALS = 4
_SHORTEST_ENDING = 5
_FIRST_SPARE_NODE = WORD_NODES // 2  # beyond any place in a word


class Probe(NamedTuple):
    """All but ``text`` go to the kernels, with its length in its place."""

    text: str
    start: int
    end: int
    link: int
    """How its term should lie from the one before."""
    covers: int
    """A bit for each word whose middle it spans. Every path through a word has such a probe."""
    cost: int
    reach: int = 0
    """The edits within which terms are sought."""
    budget: int = 0
    """The greatest cost of typos."""
    completion: int = 0
    """The cost of a term that only starts with this; 0 to allow none."""
    ending: int = 0
    """The same for one that only ends with it."""
    shortest: int = 0
    """The least length of a term with typos, so that a join cannot swallow one of its words."""
    unknown: int = False
    """It is no term, so it may be a misspelled plural ("potatos") and not a singular's plural."""

    @property
    def is_synonym(self) -> bool:
        return self.cost == costs.SYNONYM


class Span(NamedTuple):
    """A piece of the query as typed, between its nodes."""

    text: str
    start: int
    end: int
    link: int
    word: Word


def word_bit(number: int) -> int:
    return 1 << number % WORD_BITS


class Graph:
    """A query's probes. ``max_edits`` replaces each word's allowance, and ``bold`` widens it."""

    def __init__(self, words: list[Word], max_edits: int | None, *, bold: bool) -> None:
        self.words = words
        self.spans = list(_spans(words))
        self.optional = _optional(words)
        self.probes: list[Probe] = []
        self._max_edits, self._bold = max_edits, bold
        self._spare_node = _FIRST_SPARE_NODE
        self._middles = [
            (number * WORD_NODES + (word.end - word.start) // 2, word_bit(number))
            for number, word in enumerate(words)
            if not self.optional[number]
        ]
        self._last = len(words) * WORD_NODES

    def lay_out(self, known_ends: list[tuple[int, int]], synonyms: Synonyms) -> None:
        """Make the probes. For each span, bit n of its two masks says that its first, or last, n
        characters are a term.
        """
        known = [
            heads >> len(span.text) & 1 == 1
            for span, (heads, _) in zip(self.spans, known_ends, strict=True)
        ]
        for i, span in enumerate(self.spans):
            if span.word.quoted or is_unspaced(span.text):
                self._add(span.text, span.start, span.end, span.link, 0)
                if span.word.excluded:
                    self._respellings(i, *known_ends[i])
            elif span.text[0].isdigit():
                self._number(span, *known_ends[i])
            else:
                after_number = i > 0 and self.spans[i - 1].text[0].isdigit()
                self._letters(span, known=known[i], after_number=after_number)
                self._cuts(span, *known_ends[i], known=known[i])
                if after_number and self._max_edits is None:
                    self._abbreviations(span, known_ends[i][0])
            if not span.word.quoted:
                self._joins(i, known)
                if synonyms:
                    self._synonyms(i, synonyms)
        self.probes.sort(key=attrgetter("start"))

    def _add(self, text: str, start: int, end: int, link: int, cost: int, *allowed: int) -> None:
        covers = 0
        for middle, bit in self._middles:
            if start <= middle < end:
                covers |= bit
        self.probes.append(Probe(text, start, end, link, covers, cost, *allowed))

    def _allowance(self, text: str, *, guess: bool) -> tuple[int, int]:
        """Reach and budget. A ``guess`` is a cut, a join, or a word that is right as it stands."""
        if self._max_edits is None:
            return costs.allowance(len(text), (costs.WARY if guess else costs.USUAL) + self._bold)
        return min(self._max_edits, len(text) - 1), costs.ANY_TYPO * min(self._max_edits, len(text))

    def _letters(self, span: Span, *, known: bool, after_number: bool) -> None:
        size, may_guess = len(span.text), self._max_edits is None
        is_unit = after_number and len(span.word.pieces) == 2 and span.link == Link.GLUED
        if span.end == self._last:
            completion = costs.UNFINISHED
        else:
            may_be_short = is_unit or size + self._bold >= _SHORTEST_PART
            completion = costs.ABBREVIATED if may_guess and may_be_short else 0
        ending = costs.ENDING if may_guess and size >= _SHORTEST_ENDING else 0
        reach, budget = self._allowance(span.text, guess=known)
        limits = reach, budget, completion, ending, 0, not known
        self._add(span.text, span.start, span.end, span.link, 0, *limits)

    def _number(self, span: Span, heads: int, tails: int) -> None:
        """A quantity is only ever itself. A code may be unfinished, or punctuated in the record."""
        is_code = span.text.isdigit() and _is_code(span.text, span.word)
        completion = costs.UNFINISHED_CODE if is_code and span.end == self._last else 0
        self._add(span.text, span.start, span.end, span.link, 0, 0, 0, completion)
        if is_code:
            size = len(span.text)
            for head in _bits(heads, 1, size):
                if tails >> size - head & 1:
                    self._cut_exactly(span, head)
                for tail in _bits(tails, 2, size - head - 1) if head > 1 else ():
                    self._cut_exactly(span, head, size - tail)

    def _cuts(self, span: Span, heads: int, tails: int, *, known: bool) -> None:
        size = len(span.text)
        for head in _bits(heads, 1, size):
            if tails >> size - head & 1:
                self._cut_exactly(span, head)
        if known:
            return
        if 2 < size <= _LONGEST_INITIALS:
            self._cut_exactly(span, *range(1, size))
        for head in _bits(heads, _SHORTEST_PART, size - _SHORTEST_PART + 1):
            self._cut_loosely(span, head, known_first=True)
            for tail in _bits(tails, _SHORTEST_PART, size - head):
                self._cut_exactly(span, head, size - tail)
        for tail in _bits(tails, _SHORTEST_PART, size - _SHORTEST_PART):
            self._cut_loosely(span, size - tail, known_first=False)

    def _cut_exactly(self, span: Span, *cuts: int) -> None:
        start, link, cost, done = span.start, span.link, 0, 0
        for cut in (*cuts, len(span.text)):
            end = span.start + cut if cut < len(span.text) else span.end
            self._add(span.text[done:cut], start, end, link, cost)
            start, link, cost, done = end, Link.TIGHT, costs.SPACE, cut

    def _cut_loosely(self, span: Span, cut: int, *, known_first: bool) -> None:
        """One part is a term. The other may have a typo, be unfinished, or lie elsewhere."""
        head, tail, node = span.text[:cut], span.text[cut:], span.start + cut
        head_allowed = () if known_first else self._allowance(head, guess=True)
        completion = costs.UNFINISHED if span.end == self._last else 0
        tail_allowed = (*self._allowance(tail, guess=True), completion) if known_first else ()
        self._add(head, span.start, node, span.link, 0, *head_allowed)
        self._add(tail, node, span.end, Link.LOOSE, costs.SPACE, *tail_allowed)

    def _respellings(self, first: int, heads: int, tails: int) -> None:
        """The same letters, punctuated otherwise: "womens" and "women's" exclude each other."""
        span = self.spans[first]
        text, size = span.text, len(span.text)
        if not text.isalpha() or is_unspaced(text):
            return
        for head in _bits(heads, 1, size):
            if tails >> size - head & 1:
                self._cut_exactly(span, head)
        if 2 < size <= _LONGEST_INITIALS:
            self._cut_exactly(span, *range(1, size))
        for other in self.spans[first + 1 : first + _MOST_JOINED]:
            text += other.text
            if text.isalpha():
                self._add(text, span.start, other.end, span.link, costs.SPACE)

    def _abbreviations(self, span: Span, heads: int) -> None:
        """After a number, "gallon" may be "gal" in the record."""
        for size in _bits(heads, 2, min(len(span.text) - 1, _LONGEST_INITIALS + 1)):
            self._add(span.text[:size], span.start, span.end, Link.TIGHT, costs.ABBREVIATED)

    def _joins(self, first: int, known: list[bool]) -> None:
        span = self.spans[first]
        text, cost = span.text, 0
        for last in range(first + 1, min(first + _MOST_JOINED, len(self.spans))):
            other = self.spans[last]
            text += other.text
            cost += costs.SPACE
            if other.word.quoted or is_unspaced(other.text) or is_unspaced(text):
                return
            if text.isdigit():
                if _is_code(text, span.word):
                    self._add(text, span.start, other.end, span.link, cost)
                if self._bold and last == first + 1:  # "3 4" for 3/4, "1 5" for 1.5
                    for number in (f"{span.text}/{other.text}", f"{span.text}.{other.text}"):
                        self._add(number, span.start, other.end, span.link, costs.ABBREVIATED)
            elif _is_one_word(text, span.word, other.word):
                sure = all(known[first : last + 1])
                allowed = (
                    self._allowance(text, guess=True) if last == first + 1 or not sure else (0, 0)
                )
                completion = costs.UNFINISHED if other.end == self._last else 0
                shortest = 1 + max(len(text) - len(other.text), len(text) - len(span.text))
                limits = *allowed, completion, 0, shortest
                self._add(text, span.start, other.end, span.link, cost, *limits)

    def _synonyms(self, first: int, synonyms: Synonyms) -> None:
        span = self.spans[first]
        for last in range(first, len(self.spans)):
            typed = tuple(other.text for other in self.spans[first : last + 1])
            for terms in synonyms.get(typed, ()):
                if self._spare_node + len(terms) > WORD_NODES:
                    return  # some two thousand words of synonyms are enough for one query
                start, link, cost = span.start, span.link, costs.SYNONYM
                for term in terms[:-1]:
                    node = span.start - span.start % WORD_NODES + self._spare_node
                    self._spare_node += 1
                    self._add(term, start, node, link, cost)
                    start, link, cost = node, Link.TIGHT, 0
                self._add(terms[-1], start, self.spans[last].end, link, cost)


def _spans(words: list[Word]) -> Iterator[Span]:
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
            is_word = len(piece.text) > _SHORTEST_PART and piece.text.isalpha()  # as in "dewalt20v"
            link = Link.TIGHT if word.quoted else Link.LOOSE if is_word else Link.GLUED


def _optional(words: list[Word]) -> list[bool]:
    """Little words between others, such as "and" and "for", which records write or not at will.

    Only two in a row count, which bounds how far back a path can jump.
    """
    optional = [False] * len(words)
    for number in range(1, len(words) - 1):
        pieces, quoted, _, _ = words[number]
        if not quoted and len(pieces) == 1 and pieces[0].text in costs.LITTLE_WORDS:
            optional[number] = not (optional[number - 1] and optional[number - 2])
    return optional


def _is_code(digits: str, word: Word) -> bool:
    return len(digits) >= _SHORTEST_CODE or not word.pieces[0].text[0].isdigit()


def _is_one_word(text: str, first: Word, last: Word) -> bool:
    """Whether pieces make a word: they have no digit, or one that slipped in, as in "t0ilet"."""
    digits = sum(map(str.isdigit, text))
    if not digits:
        return True
    inside = not text[-1].isdigit() and text[0] not in "123456789"
    return digits == 1 and inside and first is last and len(text) >= _SHORTEST_CODE


def _bits(mask: int, start: int, stop: int) -> list[int]:
    """The places of a mask's set bits, from ``start`` up to ``stop``."""
    places = []
    mask = mask >> start << start
    while mask and (place := (mask & -mask).bit_length() - 1) < stop:
        places.append(place)
        mask &= mask - 1
    return places
