"""Pairing rows with earlier records by what they hold, one to one.

Pairs are taken in order of how many cells changed, so that each of a person's duplicates finds its
own record. A row that fits two unlike records equally well is paired with neither.
"""

from collections.abc import Iterable, Iterator
from math import log2
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.cluster.rules import turns
from fuzzydedup.dedup.identity.evidence import SURE, Flags, Lines, Lineup
from fuzzydedup.dedup.identity.hashes import BLANK, Hashes, words_of
from fuzzydedup.dedup.identity.traits import Part

_ROUNDS = 4  # each has fewer rows, so smaller blocks, and knows more of what is volatile
_FEWEST_PAIRS, _PAIR_BUDGET = 16, 40_000  # in a block: always, and among few rows
_MOST_PAIRS_A_ROW = 25
_END_LETTERS = 6
_TIE, _SURE_ODDS = 2.0, 6.0  # bits
_FEWEST_TO_LEARN = 3


class Pairs(NamedTuple):
    """Lines of a lineup: earlier records, and the rows that they became."""

    old: Lines
    new: Lines

    def where(self, chosen: Flags | Lines) -> "Pairs":
        return Pairs(self.old[chosen], self.new[chosen])


NO_PAIRS = Pairs(np.empty(0, np.intp), np.empty(0, np.intp))


def joined(parts: Iterable[Pairs]) -> Pairs:
    return Pairs(*map(np.concatenate, zip(NO_PAIRS, *parts, strict=True)))


def without(lines: Lines, taken: Lines) -> Lines:
    return lines[~np.isin(lines, taken, kind="table")]


def pair_by_content(lineup: Lineup, old: Lines, new: Lines, unchanged: int) -> Pairs:
    """The sure pairs. ``unchanged`` counts the rows of this version that were not in question."""
    found = NO_PAIRS
    if len(old) and len(new):
        lineup.volatile |= _volatile_by_name(lineup, old, new, unchanged)
    for number in range(_ROUNDS):
        if not (len(old) and len(new)):
            break
        equal = _in_turn(_wholes(lineup), old, new)
        old, new = without(old, equal.old), without(new, equal.new)
        is_quick = not number and len(new) > _PAIR_BUDGET  # most rows have changed in one cell
        keys = _all_but_one(lineup) if is_quick else _keys(lineup, old, new)
        likely, bits = _nearest(lineup, _candidates(lineup, keys, old, new))
        needed = _needed(lineup, joined([found, equal, likely]), likely, old, new)
        sure = likely.where(bits >= needed)
        old, new = without(old, sure.old), without(new, sure.new)
        found = joined([found, equal, sure])
        if not (len(equal.old) + len(sure.old) or is_quick):
            break
        lineup.volatile |= _volatile(lineup, found, unchanged)
    return found


def _needed(
    lineup: Lineup, matched: Pairs, likely: Pairs, old: Lines, new: Lines
) -> NDArray[np.float64]:
    """The bits that make each likely pair sure.

    Its rival is that one record left and another came, and the prior odds of that are departures
    times arrivals to matches. Few of the records that had left return, so they are counted apart.
    """
    arrivals, needed = len(new) - len(likely.new) + 1, np.empty(len(likely.old))
    for is_stored in (True, False):
        chosen = lineup.has_cells(likely.old) == is_stored
        departures = np.sum(lineup.has_cells(old) == is_stored) - chosen.sum() + 1
        matches = np.sum(lineup.has_cells(matched.old) == is_stored) + 1
        needed[chosen] = _SURE_ODDS + log2(departures * arrivals / matches)
    return needed


def _volatile(lineup: Lineup, found: Pairs, unchanged: int) -> set[int]:
    """The columns that changed in most rows, and filler that changes whenever a row does."""
    changes = {c: int(lineup.differs(c, *found).sum()) for c in lineup.parts}
    return {
        column
        for column, count in changes.items()
        if count >= _FEWEST_TO_LEARN
        and 2 * count > len(found.old) + unchanged * (lineup.parts[column] != Part.FILLER)
    }


def _volatile_by_name(lineup: Lineup, old: Lines, new: Lines, unchanged: int) -> set[int]:
    """The same before any pair is sure, from rows with equal names: where prices and stocks have
    all changed, none would be. What tells namesakes apart is not learned from namesakes.
    """
    names = lineup.summed(c for c, part in lineup.parts.items() if part <= Part.SURNAME)
    pairs, rows = _in_turn(names, old, new), min(len(old), len(new)) + unchanged
    return {
        column
        for column, part in lineup.parts.items()
        if part >= Part.OTHER
        and 2 * lineup.differs(column, *pairs).sum() > max(rows, 2 * _FEWEST_TO_LEARN - 1)
    }


def _wholes(lineup: Lineup) -> Hashes:
    """A hash of each line's exact cells, less volatile filler."""
    fillers = {c for c in lineup.volatile if lineup.parts[c] == Part.FILLER}
    return lineup.summed([c for c in lineup.compared if c not in fillers], exact=True)


def _blocks(keys: Hashes, old: Lines, new: Lines) -> tuple[Pairs, Lines, Lines, Lines]:
    """Both sides in order of their keys; and for each new line, the range of the old lines with
    its key, and its own turn among the new ones.
    """
    old, new = (lines[keys[lines] != BLANK] for lines in (old, new))
    old, new = (lines[np.argsort(keys[lines], kind="stable")] for lines in (old, new))
    olds, news = keys[old], keys[new]
    starts = olds.searchsorted(news)
    counts = olds.searchsorted(news, "right") - starts
    return Pairs(old, new), starts, counts, np.arange(len(new)) - news.searchsorted(news)


def _in_turn(keys: Hashes, old: Lines, new: Lines) -> Pairs:
    """Pair lines that have equal keys. Nothing tells those apart, so any order is right."""
    (old, new), starts, counts, turn = _blocks(keys, old, new)
    return Pairs(old[(starts + turn)[turn < counts]], new[turn < counts])


def _candidates(lineup: Lineup, all_keys: Iterable[Hashes], old: Lines, new: Lines) -> Pairs:
    """The pairs that share a key which few others have."""
    if not (len(old) and len(new)):
        return NO_PAIRS
    budget = max(_FEWEST_PAIRS, min(_PAIR_BUDGET // max(len(old), len(new)), _MOST_PAIRS_A_ROW**2))
    width, codes = lineup.hashes.shape[1], []
    for keys in all_keys:
        (olds, news), starts, counts, turn = _blocks(keys, old, new)
        block = np.cumsum(turn == 0) - 1
        row, nth = turns(counts * (counts * np.bincount(block)[block] <= budget))
        codes.append(olds[starts[row] + nth] * width + news[row])
    ordered = np.sort(np.concatenate(codes))
    return Pairs(*np.divmod(ordered[np.diff(ordered, prepend=-1) > 0], width))


def _all_but_one(lineup: Lineup) -> Iterator[Hashes]:
    """Keys of all the telling cells, and of all but each one in turn."""
    telling = [c for c, part in lineup.parts.items() if part != Part.FILLER]
    yield (everything := lineup.summed(telling))
    yield from (everything - lineup.summed([column]) + np.uint64(1) for column in telling)


def _keys(lineup: Lineup, old: Lines, new: Lines) -> Iterator[Hashes]:
    """Those, and then the whole name, each telling cell, and both ends of the name."""
    yield from _all_but_one(lineup)
    telling = [c for c, part in lineup.parts.items() if part != Part.FILLER]
    yield lineup.summed(c for c in telling if lineup.parts[c] <= Part.SURNAME)
    yield from (lineup.summed([column]) for column in telling)
    lines = np.append(old[lineup.has_cells(old)], new)
    if len(lines) <= _PAIR_BUDGET:  # until then, the other keys have more to find
        for column in (c for c in telling if lineup.parts[c] == Part.NAME):
            names = ["".join(words_of(cell)) for cell in lineup.cells(column, lines)]
            for end in (slice(_END_LETTERS), slice(-_END_LETTERS, None)):
                keys = np.zeros(lineup.hashes.shape[1], np.uint64)
                keys[lines] = np.unique([name[end] for name in names], return_inverse=True)[1] + 1
                yield keys


def _nearest(lineup: Lineup, candidates: Pairs) -> tuple[Pairs, NDArray[np.float32]]:
    """One partner for as many lines as have a clear one, and the evidence for each pair."""
    changes = np.zeros(len(candidates.old), np.int32)
    for column in set(lineup.compared) - lineup.volatile:
        changes += lineup.differs(column, *candidates)
    is_free, wholes = np.ones(lineup.hashes.shape[1], np.bool_), _wholes(lineup)
    found, evidence = [], [np.empty(0, np.float32)]
    for count in np.unique(changes):
        pairs = candidates.where(changes == count)
        pairs = pairs.where(is_free[pairs.old] & is_free[pairs.new])
        bits = lineup.weigh(*pairs).bits
        pairs, bits = pairs.where(bits >= SURE), bits[bits >= SURE]
        chosen = _clear_choices(pairs, bits, wholes, is_free)
        found.append(pairs.where(chosen))
        evidence.append(bits[chosen])
    return joined(found), np.concatenate(evidence)


def _clear_choices(
    pairs: Pairs, bits: NDArray[np.float32], wholes: Hashes, is_free: Flags
) -> Lines:
    """Which of some equally changed pairs to take. Their lines are then no longer free, nor are
    those of a tie.
    """
    best = np.full(len(wholes), -np.inf, np.float32)
    for lines in pairs:
        np.maximum.at(best, lines, bits)
    top = np.flatnonzero(bits >= np.maximum(best[pairs.old], best[pairs.new]) - _TIE)
    top = top[np.argsort(-bits[top], kind="stable")]
    old, new = pairs.where(top)
    lines, partners = np.append(old, new), wholes[np.append(new, old)]
    any_partner = np.zeros_like(wholes)
    any_partner[lines] = partners
    is_torn = np.zeros(len(wholes), np.bool_)
    is_torn[lines[partners != any_partner[lines]]] = True
    choices = np.bincount(lines, minlength=len(wholes))
    # Equal records can go to unlike rows in any order, if there is one for each.
    is_tie = is_torn[new] | (is_torn[old] & (choices[old] > choices[new]))
    is_free[old[is_tie]] = is_free[new[is_tie]] = False
    free, chosen = is_free.data, []
    for place, one, other in zip(top.tolist(), old.tolist(), new.tolist(), strict=True):
        if free[one] and free[other]:
            free[one] = free[other] = False
            chosen.append(place)
    return np.array(chosen, np.intp)
