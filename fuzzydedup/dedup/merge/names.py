"""Given name and surname are chosen together.

Where rows have them in opposite columns, only those in the likelier order count. Nor does
a row that has the whole name in one of them.
"""

import re
from collections import Counter
from collections.abc import Sequence

from fuzzydedup.dedup.kinds.headers import header_words, hint_of
from fuzzydedup.dedup.kinds.vocabulary import GIVEN_NAMES, SURNAMES
from fuzzydedup.dedup.merge.values import MOST_RIVALS, Values, are_close
from fuzzydedup.text.normalize import normalize

_WORD = re.compile(r"[^\W\d_]{2,}")
_NOT_LETTERS = re.compile(r"[\W\d_]")


def find_names(columns: Sequence[Values]) -> list[Values]:
    """The columns of the given name and of the surname, if there are both."""
    givens = [c for c in columns if c.kind == "given" or hint_of(c.name) == "given"]
    surnames = [c for c in columns if c.kind == "surname"] or [
        c for c in columns if header_words(c.name) in ("nom", "name") and _is_short(c)
    ]
    return [givens[0], surnames[0]] if givens and surnames and givens[0] != surnames[0] else []


def _is_short(values: Values) -> bool:
    """Whether most values are one word, as they are where "Nom" is the surname."""
    return 2 * sum(len(text.split()) == 1 for text in values.sample) > len(values.sample)


def without_whole_names(givens: Values, surnames: Values, rows: list[int]) -> list[int]:
    """The rows left when those are dropped that have both parts of another's name in one cell."""
    cells = {row: (givens.given[row], surnames.given[row]) for row in rows}
    if len(names := set(cells.values())) == 1:
        return rows
    words = {name: [set(_WORD.findall(normalize(part))) for part in name] for name in sorted(names)}
    split = [(a, b) for a, b in words.values() if a and b and a.isdisjoint(b)][:MOST_RIVALS]
    whole = {name for name, own in words.items() if any(_is_whole(own, parts) for parts in split)}
    return [row for row in rows if cells[row] not in whole] or rows


def _is_whole(own: Sequence[set[str]], parts: tuple[set[str], set[str]]) -> bool:
    """Whether a cell has taken in the other part of a name. Mary Lee Johnson's has not."""
    given, surname = own
    if given and surname:
        is_mixed = any(all(cell & part for part in parts) for cell in own)
        return is_mixed and given | surname <= parts[0] | parts[1]
    cell, other = (given, parts[1]) if given else (surname, parts[0])
    return len(cell) > 1 and any(are_close(word, known) for word in cell for known in other)


def in_one_order(givens: Values, surnames: Values, rows: list[int]) -> list[int]:
    """The rows left when those with given name and surname the wrong way round are dropped."""
    names = {r: (givens.cleaned[r], surnames.cleaned[r]) for r in rows}
    if len(counts := Counter(names.values())) == 1:
        return rows
    mail = _NOT_LETTERS.sub("", givens.mail(rows))

    def likelihood(name: tuple[str, str]) -> tuple[bool, float]:
        given, surname = name
        signs = _lean(given, givens, surnames) - _lean(surname, givens, surnames)
        return all(name), signs + (given + surname in mail) / 2 + (mail[:1] == given[:1]) / 4

    kept: list[tuple[str, str]] = []
    for name in sorted(dict(counts.most_common(MOST_RIVALS)), key=likelihood, reverse=True):
        if not any(_are_crossed(name, other) for other in kept):
            kept.append(name)
    return [r for r in rows if names[r] in kept]


def _are_crossed(one: tuple[str, str], other: tuple[str, str]) -> bool:
    """Whether two names agree better once one of them is turned round."""
    straight, turned = (
        sum(are_close(a, b) for a, b in zip(one, parts, strict=True) if a and b)
        for parts in (other, other[::-1])
    )
    return turned > straight


def _lean(name: str, givens: Values, surnames: Values) -> float:
    """Above 0 for a given name and below for a surname, by this table and by common knowledge."""
    as_given, as_surname = givens.counts[name], surnames.counts[name]
    known = (name in GIVEN_NAMES) - (name in SURNAMES)
    return (as_given - as_surname) / (as_given + as_surname) + known / 2 if name else 0
