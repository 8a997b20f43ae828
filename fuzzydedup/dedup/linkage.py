"""Matching the rows of one table with those of another.

The tables are stacked and studied as one, with only pairs across them counted. When each row may
have just one partner, pairs compete: a fair pair whose rows have nothing better becomes likely, and
a good one loses to a better. Belief propagation works out those probabilities.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.candidates.blocking import pair_codes
from fuzzydedup.dedup.clean.records import Distinct, Rows
from fuzzydedup.dedup.cluster.rules import RuleKeys, Rules, split_records, turns
from fuzzydedup.dedup.compare.pairs import comparer_for, likeness
from fuzzydedup.dedup.model.mixture import Model, confidence, odds
from fuzzydedup.dedup.model.score import Scored, joined, score_pairs
from fuzzydedup.dedup.pipeline import CERTAIN, Pairs
from fuzzydedup.dedup.profile.column_pairs import joint_name, pair_columns, stack, unpaired_names
from fuzzydedup.dedup.profile.profiler import ColumnUse
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.dedup.training import train
from fuzzydedup.dedup.tuning import HOPELESS
from fuzzydedup.errors import DataError, UsageError, listed
from fuzzydedup.progress import Progress, silent
from fuzzydedup.text.column import Column

_ROUNDS = 30
_MOST_BITS = 40  # beyond this, the claims of rivals would be lost in rounding
_MOST_COPIES = 100  # of one row that are each paired with all of another's


@dataclass(frozen=True)
class Linkage:
    pairs: Pairs
    """A row of the left table and a row of the right, for each pair that reaches the threshold."""
    model: Model
    decisions: list[ColumnUse]
    notes: list[str]
    mapping: dict[str, str]
    """The right table's column for each left one that has any."""


def link(
    left: Sequence[Column],
    right: Sequence[Column],
    settings: Settings,
    mapping: Mapping[str, str] | None = None,
    one_to_one: bool = False,
    progress: Progress = silent,
) -> Linkage:
    """Pair rows across two tables. The settings name columns as the left table does."""
    for side, table in (("left", left), ("right", right)):
        if not table or not len(table[0]):
            raise DataError(f"There is nothing to link: the {side} table has no rows, or only ids.")
    column_pairs = pair_columns(left, right, mapping or {})
    sizes = len(left[0]), len(right[0])
    sides = np.repeat(np.arange(2, dtype=np.int32), sizes)
    columns = stack(left, right, column_pairs)
    rules = _rules(
        settings, columns, [left[o[0]].name for o, t in column_pairs if len(o) == 1 and t]
    )
    distinct, candidates, model, decisions, notes = train(columns, settings, progress, sides)
    keys = None
    if rules.columns:
        distinct, candidates, keys = split_records(distinct, candidates, rules.keys(columns))
    if unpaired := unpaired_names(left, right, column_pairs):
        notes.append(
            f"{listed(unpaired)}: this holds names, but is like no column of the other table and "
            "was not compared. Pair it with --map LEFT_COLUMN=RIGHT_COLUMN."
        )
    assert distinct.sides is not None
    is_turned = distinct.sides[candidates.left] == 1
    scored = score_pairs(
        distinct.records,
        model,
        np.where(is_turned, candidates.right, candidates.left),
        np.where(is_turned, candidates.left, candidates.right),
        least=2 * HOPELESS if one_to_one else odds(settings.cutoff),
        threads=settings.threads,
        progress=progress,
    )
    if keys:
        scored = _ruled(scored, keys, distinct.sides)
    if one_to_one:
        scored = _assign(scored, distinct, model, odds(settings.cutoff))
    elif (distinct.copies[np.append(scored.left, scored.right)] > _MOST_COPIES).any():
        notes.append(
            f"Rows that are repeated over {_MOST_COPIES} times are each given one partner, not all."
        )
    one, other, bits = _rows_of(scored, distinct, one_to_one)
    order = np.lexsort((other, one, -bits))
    pairs = Pairs(one[order], other[order] - np.int32(sizes[0]), confidence(bits[order]))
    names = {
        joint_name(left, ones): joint_name(right, others)
        for ones, others in column_pairs
        if ones and others
    }
    return Linkage(pairs, model, decisions, notes, names)


def _rules(settings: Settings, columns: Sequence[Column], paired: list[str]) -> Rules:
    rules = Rules.of(settings, columns)
    if unpaired := [name for name in rules.columns if name not in paired]:
        raise UsageError(
            f'The column "{unpaired[0]}" has a rule, but is like no column of the right table. '
            f'Pair it with --map "{unpaired[0]}=RIGHT_COLUMN".'
        )
    return rules


def _ruled(scored: Scored, keys: RuleKeys, sides: Rows) -> Scored:
    """Add the pairs that share a value, and take out those that must stay apart."""
    ones, others = np.flatnonzero(sides == 0), np.flatnonzero(sides == 1)
    parts = []
    for values in keys.together.T:
        ordered = others[np.argsort(values[others], kind="stable")]
        starts, ends = (
            values[ordered].searchsorted(values[ones], end) for end in ("left", "right")
        )
        one, turn = turns(np.minimum(ends - starts, _MOST_COPIES) * (values[ones] != 0))
        pairs = np.array([ones[one], ordered[starts[one] + turn]], np.int32)
        parts.append(Scored(pairs[0], pairs[1], np.full(len(one), CERTAIN, np.float32)))
    left, right, bits = joined([*parts, scored])
    kept = np.unique(pair_codes(left, right), return_index=True)[1]
    kept = kept[(sides[left[kept]] != sides[right[kept]]) & ~keys.conflict(left[kept], right[kept])]
    return Scored(left[kept], right[kept], bits[kept])


def _assign(scored: Scored, distinct: Distinct, model: Model, least: float) -> Scored:
    """Give each record at most one partner, the likeliest pairs first."""
    left, right, bits = scored
    assert distinct.sides is not None
    comparer = comparer_for(distinct.records, model.scheme.fields)
    finer = (likeness(comparer, left, right).max(axis=1, initial=0) - 0.5) * tuning.LIKENESS_BITS
    # The model's odds count rivals among all rows, but only those still unmatched are on offer.
    matched = model.pairs[: model.matches].sum() / (
        np.bincount(distinct.sides) + tuning.UNSEEN_ROWS
    )
    unmatched = np.maximum(1 - matched, tuning.FEWEST_UNMATCHED).prod()
    weights = np.exp2(np.minimum(bits, _MOST_BITS) + finer, dtype=float) / unmatched
    competed = _compete(left, right, weights)
    order = np.lexsort((-competed, bits != CERTAIN))
    bits = np.maximum(bits, competed).astype(np.float32)
    order = order[bits[order] >= least]
    taken, chosen = bytearray(len(distinct.records)), []
    for pair, a, b in zip(order.tolist(), left[order].tolist(), right[order].tolist(), strict=True):
        if not (taken[a] or taken[b]):
            taken[a] = taken[b] = True
            chosen.append(pair)
    return Scored(left[chosen], right[chosen], bits[chosen])


def _compete(left: Rows, right: Rows, weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """The odds in bits of each pair, where pairs that share no row weigh their product."""

    def freedom(rows: Rows, claims: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(1 / (1 + np.maximum(np.bincount(rows, claims)[rows] - claims, 0)))

    left_free = right_free = np.ones(len(weights))
    for _ in range(_ROUNDS):
        left_free = freedom(left, weights * right_free)
        right_free = freedom(right, weights * left_free)
    return np.asarray(np.log2(weights * left_free * right_free))


def _rows_of(scored: Scored, distinct: Distinct, one_to_one: bool) -> Scored:
    """Turn pairs of records into pairs of rows. Copies are paired in turn, or each with each."""
    rows = np.argsort(distinct.of_row, kind="stable").astype(np.int32)
    starts = np.cumsum(distinct.copies) - distinct.copies
    ones, others = distinct.copies[scored.left], distinct.copies[scored.right]
    in_turn = one_to_one | (np.maximum(ones, others) > _MOST_COPIES)
    rounds = np.minimum(ones, others) if one_to_one else np.maximum(ones, others)
    pair, turn = turns(np.where(in_turn, rounds, ones * others))
    one = turn % ones[pair]
    other = np.where(in_turn[pair], turn % others[pair], turn // ones[pair])
    left, right = starts[scored.left][pair] + one, starts[scored.right][pair] + other
    return Scored(rows[left], rows[right], scored.bits[pair])
