"""Given name and surname are chosen together.

Where rows have them in opposite columns, only those in the likelier order count. Nor does
a row that has the whole name in one of them.
"""

import re
from collections import Counter

from fuzzydedup.dedup.kinds.vocabulary import GIVEN_NAMES, SURNAMES
from fuzzydedup.dedup.merge.values import MOST_RIVALS, Values, are_close
from fuzzydedup.text.normalize import normalize

_WORD = re.compile(r"[^\W\d_]{2,}")
_NOT_LETTERS = re.compile(r"[\W\d_]")


def without_whole_names(givens: Values, surnames: Values, rows: list[int]) -> list[int]:
    """The rows left when those are dropped that have both parts of another's name in one cell."""
    cells = {row: (givens.given[row], surnames.given[row]) for row in rows}
    if len(names := set(cells.values())) == 1:
        return rows
    words = {name: [set(_WORD.findall(normalize(part))) for part in name] for name in names}
    split = [(a, b) for a, b in words.values() if a and b and a.isdisjoint(b)][:MOST_RIVALS]
    whole = {n for n, own in words.items() if any(c & a and c & b for c in own for a, b in split)}
    return [row for row in rows if cells[row] not in whole] or rows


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
