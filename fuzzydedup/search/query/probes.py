"""Lay a query out as a graph of probes: the stretches of it that might each be one term.

A probe runs from one node to another. Besides each piece as typed, there are probes for
neighbours joined ("head phones"), for a piece cut in two or three where the catalogue knows a
part ("memorystik"), for synonyms and equivalents, and for another script. ``kernels/lookup.py``
finds the terms for each probe, and ``kernels/paths.py`` the cheapest path through them in each row.
"""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from operator import itemgetter
from typing import Any, NamedTuple

from fuzzydedup.search import costs
from fuzzydedup.search.costs import Link
from fuzzydedup.search.kernels.paths import WORD_BITS, WORD_NODES
from fuzzydedup.search.query.equivalents import Spellings, equivalents, unit_follows
from fuzzydedup.search.query.languages import Language
from fuzzydedup.search.query.other_scripts import in_other_script, is_korean, split_last_consonant
from fuzzydedup.search.query.parse import Word
from fuzzydedup.search.query.spans import (
    SHORTEST_CODE,
    SHORTEST_PART,
    Known,
    Span,
    begins_code,
    is_code,
    is_one_word,
    optional_words,
    spans_of,
)
from fuzzydedup.text.terms import is_unspaced

Synonyms = Mapping[tuple[str, ...], Sequence[tuple[str, ...]]]

_START = itemgetter(1)
_MOST_JOINED = 4
_SHORTEST_FRAGMENT = 4  # of a longer number
_LONGEST_INITIALS = 4
_LENT = 2  # letters' worth
_SHORTEST_ENDING = 5
_FIRST_SPARE_NODE = WORD_NODES // 2  # beyond any place in a word


class Probe(NamedTuple):
    """All but ``text`` go to the kernels, with its length in its place."""

    text: str
    start: int
    end: int
    link: int
    """How its term should lie from the one before."""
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
    form: int = 0
    """The cost of a term with the same stem; 0 to allow none."""
    head: int = 0
    """With ``ending``: the fewest characters before it in the term."""
    inside: int = False
    """And whether more may follow it."""
    doubt: int = 0
    """The percentage that any term but a plural costs on top: ``costs.doubt``."""

    @property
    def is_synonym(self) -> bool:
        return self.cost == costs.SYNONYM


def word_bit(number: int) -> int:
    return 1 << number % WORD_BITS


class Graph:
    """A query's probes. ``max_edits`` replaces each word's allowance, and ``bold`` widens it."""

    def __init__(
        self, words: list[Word], max_edits: int | None, language: Language, *, bold: bool
    ) -> None:
        self.words, self.language = words, language
        self.spans = list(spans_of(words))
        self.texts = texts = [span.text for span in self.spans]
        self.optional = optional_words(words)
        self._is_unspaced = list(map(is_unspaced, texts))
        self.units = set[int]()
        """The words that are the unit of the number before them."""
        for place in (place + 1 for place in range(len(texts)) if unit_follows(texts, place)):
            unit = self.spans[place]
            if unit.link == Link.GLUED or unit.text not in costs.LITTLE_WORDS:
                self.spans[place] = unit._replace(link=Link.TIGHT)
            if not unit.start % WORD_NODES:
                self.units.add(unit.start // WORD_NODES)
        self.probes: list[tuple[Any, ...]] = []
        """The first fields of each ``Probe``, as plain tuples are quicker to make."""
        self._add = self.probes.append
        self._max_edits, self._bold, self.is_capped = max_edits, bold, max_edits is not None
        self._spare_node = _FIRST_SPARE_NODE
        self.middles = [
            (number * WORD_NODES + (word.end - word.start) // 2, word_bit(number))
            for number, word in enumerate(words)
            if not self.optional[number]
        ]
        self._last = len(words) * WORD_NODES

    def lay_out(self, known: list[Known], records: int, synonyms: Synonyms) -> None:
        """Make the probes, given what a catalogue of so many records has of each span."""
        doubts = [costs.doubt(occurrences, records) for _, _, occurrences in known]
        for i, (span, (heads, tails, occurrences)) in enumerate(
            zip(self.spans, known, strict=True)
        ):
            if span.word.quoted or self._is_unspaced[i]:
                self._add((span.text, span.start, span.end, span.link, 0))
                if span.word.excluded:
                    self._respellings(i, heads, tails)
                elif not span.word.quoted:
                    self._unspaced(i)
            elif span.text[0].isdigit():
                self._number(i, heads, tails)
            else:
                after_number = i > 0 and self.spans[i - 1].text[0].isdigit()
                self._letters(span, doubts[i], after_number=after_number)
                self._cuts(span, heads, tails, known=occurrences > 0)
                if not occurrences:
                    self._transcribe(span.text, span, span.end)
                if after_number and self._max_edits is None:
                    self._abbreviations(span, heads)
            if not span.word.quoted:
                self._joins(i, doubts)
                self._without_sign(i)
                for pieces, terms, follows in equivalents(self.texts, i):
                    link = Link.TIGHT if follows else span.link
                    self._run(span.start, self.spans[i + pieces - 1].end, link, terms)
                if synonyms:
                    self._synonyms(i, synonyms)
        self.probes.sort(key=_START)

    def _allowance(self, text: str, *, guess: bool) -> tuple[int, int]:
        """Reach and budget. A ``guess`` is a cut, a join, or a word that is right as it stands."""
        if self._max_edits is None:
            return costs.allowance(len(text), (costs.WARY if guess else costs.USUAL) + self._bold)
        return min(self._max_edits, len(text) - 1), costs.ANY_TYPO * min(self._max_edits, len(text))

    def _letters(self, span: Span, doubt: int, *, after_number: bool) -> None:
        size, may_guess, known = len(span.text), self._max_edits is None, doubt > 0
        is_unit = after_number and len(span.word.pieces) == 2 and span.start % WORD_NODES > 0
        if span.end == self._last:
            completion = costs.UNFINISHED
        else:
            may_be_short = is_unit or size + self._bold >= SHORTEST_PART
            completion = costs.ABBREVIATED if may_guess and may_be_short else 0
        reach, budget = self._allowance(span.text, guess=known)
        ending, head, inside = self._as_part(span) if may_guess else (0, 0, False)
        form = costs.FORM if known else costs.FORM_OF_UNKNOWN
        form *= may_guess and size >= SHORTEST_PART and not after_number
        limits = reach, budget, completion, ending, 0, not known, form, head, inside, doubt
        self._add((span.text, span.start, span.end, span.link, 0, *limits))

    def _as_part(self, span: Span) -> tuple[int, int, bool]:
        """The cost of a term that ends with these letters, its least head, and if it may go on."""
        size, compounds = len(span.text), self.language.compounds
        if begins_code(span):
            return costs.ENDING, 1, False
        if compounds is False:
            return costs.ENDING * (size >= _SHORTEST_ENDING), SHORTEST_PART, False
        if size + self._bold <= SHORTEST_PART:
            return 0, 0, False
        cost = costs.PART_OF_COMPOUND if compounds else costs.LIKELY_PART
        is_long = size >= _SHORTEST_ENDING
        return cost if is_long else costs.ENDING, SHORTEST_PART, is_long or self._bold

    def _number(self, place: int, heads: int, tails: int) -> None:
        """A quantity is only ever itself. A code may be a part, or punctuated in the record."""
        span, is_quantity = self.spans[place], unit_follows(self.texts, place)
        is_digits = span.text.isdigit() and not is_quantity
        is_long = is_digits and is_code(span.text, span.word)
        completion = costs.UNFINISHED_CODE if is_long and span.end == self._last else 0
        part: tuple[int, ...] = ()
        if is_digits and self._max_edits is None:
            if begins_code(span):
                part = costs.ENDING, 0, False, 0, 1, False
            elif len(span.word.pieces) == 1 and len(span.text) >= _SHORTEST_FRAGMENT:
                part = costs.ENDING, SHORTEST_CODE, False, 0, 0, True
        self._add((span.text, span.start, span.end, span.link, 0, 0, 0, completion, *part))
        if is_long:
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
        for head in _bits(heads, SHORTEST_PART, size - SHORTEST_PART + 1):
            self._cut_loosely(span, head, known_first=True)
            for tail in _bits(tails, SHORTEST_PART, size - head):
                self._cut_exactly(span, head, size - tail)
        for tail in _bits(tails, SHORTEST_PART, size - SHORTEST_PART):
            self._cut_loosely(span, size - tail, known_first=False)

    def _cut_exactly(self, span: Span, *cuts: int) -> None:
        start, link, cost, done = span.start, span.link, 0, 0
        for cut in (*cuts, len(span.text)):
            end = span.start + cut if cut < len(span.text) else span.end
            self._add((span.text[done:cut], start, end, link, cost))
            start, link, cost, done = end, Link.TIGHT, costs.SPACE, cut

    def _cut_loosely(self, span: Span, cut: int, *, known_first: bool) -> None:
        """One part is a term. The other may have a typo, be unfinished, or lie elsewhere."""
        head, tail, node = span.text[:cut], span.text[cut:], span.start + cut
        head_allowed = () if known_first else self._allowance(head, guess=True)
        completion = costs.UNFINISHED if span.end == self._last else 0
        tail_allowed = (*self._allowance(tail, guess=True), completion) if known_first else ()
        self._add((head, span.start, node, span.link, 0, *head_allowed))
        self._add((tail, node, span.end, Link.LOOSE, costs.SPACE, *tail_allowed))

    def _transcribe(self, text: str, first: Span, end: int) -> None:
        other = in_other_script(text) if self._max_edits is None else ""
        if len(other) + (len(text) > SHORTEST_PART) > SHORTEST_PART:
            allowed = self._allowance(other, guess=text.isascii())
            self._add((other, first.start, end, first.link, costs.OTHER_SCRIPT, *allowed))

    def _unspaced(self, first: int) -> None:
        """A run of such characters may spell a foreign brand, and its last may be half typed."""
        span = self.spans[first]
        if self._bold and span.link != Link.UNSPACED:
            run = [span, *takewhile(lambda s: s.link == Link.UNSPACED, self.spans[first + 1 :])]
            self._transcribe("".join(piece.text for piece in run), span, run[-1].end)
        if span.end == self._last and is_korean(span.text):
            self.probes[-1] = tuple(Probe(*self.probes[-1])._replace(completion=costs.UNFINISHED))
            if (parts := split_last_consonant(span.text)) and (node := self._spare(span.start)):
                self._add((parts[0], span.start, node, span.link, 0))
                self._add((parts[1], node, span.end, Link.TIGHT, 0, 0, 0, costs.UNFINISHED))

    def _without_sign(self, place: int) -> None:
        """A record may leave out the plus of a model, or the mark of a size."""
        span, pieces = self.spans[place], self.spans[place].word.pieces
        if len(pieces) > 1 and place + 1 < len(self.spans):
            sign, last = self.spans[place + 1], pieces[-1]
            is_sign = last.text == "+" or last.end - last.start < len(last.text)
            if is_sign and sign.word is span.word and not sign.end % WORD_NODES:
                self._add((span.text, span.start, sign.end, span.link, costs.WITHOUT_SIGN))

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
                self._add((text, span.start, other.end, span.link, costs.SPACE))

    def _abbreviations(self, span: Span, heads: int) -> None:
        """After a number, "gallon" may be "gal" in the record."""
        for size in _bits(heads, 2, min(len(span.text) - 1, _LONGEST_INITIALS + 1)):
            self._add((span.text[:size], span.start, span.end, Link.TIGHT, costs.ABBREVIATED))

    def _joins(self, first: int, doubts: list[int]) -> None:
        span = self.spans[first]
        text, cost = span.text, 0
        for last in range(first + 1, min(first + _MOST_JOINED, len(self.spans))):
            other = self.spans[last]
            text += other.text
            cost += costs.SPACE
            if other.word.quoted or self._is_unspaced[last] or self._is_unspaced[first]:
                return
            if text.isdigit():
                if is_code(text, span.word):
                    self._add((text, span.start, other.end, span.link, cost))
                if self._bold and last == first + 1:  # "3 4" for 3/4, "1 5" for 1.5
                    for number in (f"{span.text}/{other.text}", f"{span.text}.{other.text}"):
                        self._add((number, span.start, other.end, span.link, costs.ABBREVIATED))
            elif is_one_word(text, span.word, other.word):
                doubt = min(doubts[first : last + 1])
                allowed = self._allowance(text, guess=True)
                if not doubt and not self.is_capped:  # a right word lends the other few typos
                    pieces = zip(self.texts[first : last + 1], doubts[first:], strict=False)
                    size = sum(len(piece) for piece, known in pieces if not known) + _LENT
                    allowed = self._allowance(text[:size], guess=True)
                if doubt:  # words that are right as they stand are not rewritten boldly
                    wary = costs.allowance(len(text), costs.WARY) if self._bold else allowed
                    allowed = wary if last == first + 1 else (0, 0)
                completion = costs.UNFINISHED if other.end == self._last else 0
                shortest = 1 + max(len(text) - len(other.text), len(text) - len(span.text))
                limits = *allowed, completion, 0, shortest, 0, 0, 0, 0, doubt
                self._add((text, span.start, other.end, span.link, cost, *limits))

    def _synonyms(self, first: int, synonyms: Synonyms) -> None:
        span = self.spans[first]
        for last in range(first, len(self.spans)):
            typed = tuple(other.text for other in self.spans[first : last + 1])
            for terms in synonyms.get(typed, ()):
                self._run(span.start, self.spans[last].end, span.link, [(t,) for t in terms])

    def _run(self, start: int, end: int, link: int, terms: Sequence[Spellings]) -> None:
        """A way from one node to another through terms that follow each other, as a synonym."""
        nodes = [*(self._spare(start) for _ in terms[1:]), end]
        if not all(0 < node <= end for node in nodes):
            return
        cost = costs.SYNONYM
        for spellings, node in zip(terms, nodes, strict=True):
            for spelling in spellings:
                self._add((spelling, start, node, link, cost))
            start, link, cost = node, Link.TIGHT, 0

    def _spare(self, near: int) -> int:
        """A new node in the same word, or 0: some two thousand are enough for one query."""
        self._spare_node += 1
        return near - near % WORD_NODES + self._spare_node if self._spare_node < WORD_NODES else 0


def _bits(mask: int, start: int, stop: int) -> list[int]:
    """The places of a mask's set bits, from ``start`` up to ``stop``."""
    places = []
    mask = mask >> start << start
    while mask and (place := (mask & -mask).bit_length() - 1) < stop:
        places.append(place)
        mask &= mask - 1
    return places
