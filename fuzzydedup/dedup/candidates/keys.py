"""The keys through which rows find each other, and the plan of which keys to make.

In a small table every value, word and q-gram is a key. A large one could not afford that, and its
q-grams are too common to help, so the plan looks for combinations of whole values that few rows
share (surname with birth date, say). A duplicate has to keep only one of them intact.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, product
from math import log2
from typing import NamedTuple

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.candidates.kernels.key_hashes import (
    combination_hashes,
    gram_hashes,
    word_hashes,
)
from fuzzydedup.dedup.clean.records import Hashes, Records, Rows
from fuzzydedup.dedup.fields import Field, Plan
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import BY_DISTANCE, ONLY_APART, Method

_MOST_COMBINATIONS = 24
_MOST_FIELDS_COMBINED = 10
_WIDEST_COMBINATION = 4


class Keys(NamedTuple):
    """Row ``rows[i]`` has the key ``hashes[i]``."""

    hashes: Hashes
    rows: Rows
    weight: float
    """How much sharing one of these counts, as overlapping keys tell the same thing again."""
    is_whole: bool
    """Whether they are made of whole values, and so worth following even when crowded."""


def key_makers(records: Records, plan: Plan) -> list[Callable[[], Keys]]:
    """One function for each family of keys. A row's keys depend only on the row and the plan."""
    makers = [partial(_combination_keys, records, fields) for fields in plan.combinations]
    if plan.by_words:
        makers.append(partial(_word_keys, records, plan))
    if plan.by_grams:
        makers.append(partial(_gram_keys, records, plan))
    return list(makers)


def _combination_keys(records: Records, fields: tuple[int, ...]) -> Keys:
    """A field with several values gives a key with each."""
    codes, owners = records.codes, np.array(fields, np.int32)
    parts = [
        combination_hashes(
            codes.reshape(-1), codes.shape[1], records.hashes, np.array(slots, np.int32), owners
        )
        for slots in product(*map(records.slots_of, fields))
    ]
    hashes, rows = parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))
    return Keys(hashes, rows, 1.0, is_whole=True)


def _pieces(
    records: Records, fields: Sequence[int], cutters: Sequence[Callable[..., tuple[Hashes, Rows]]]
) -> tuple[Hashes, Rows]:
    parts = [
        cut(records.chars, records.offsets, np.ascontiguousarray(records.codes[:, slot]))
        for field in fields
        for slot in records.slots_of(field)
        for cut in cutters
    ]
    hashes, rows = zip(*parts, strict=True)
    return np.concatenate(hashes), np.concatenate(rows)


def _word_keys(records: Records, plan: Plan) -> Keys:
    cutters = [partial(word_hashes, span=span) for span in (1, 2)]
    return Keys(*_pieces(records, plan.by_words, cutters), 0.5, is_whole=False)


def _gram_keys(records: Records, plan: Plan) -> Keys:
    cutter = partial(gram_hashes, q=plan.gram_length, step=plan.gram_step)
    hashes, rows = _pieces(records, plan.by_grams, [cutter])
    return Keys(~hashes, rows, min(plan.gram_step / plan.gram_length, 1), is_whole=False)


def plan_keys(sample: Records, fields: Sequence[Field], rows: int) -> Plan:
    """Choose the keys for a table of so many rows, from a uniform sample of its distinct rows."""
    usable = [f for f, field in enumerate(fields) if field.method not in ONLY_APART]
    chosen = _selective_combinations(sample, usable, rows)
    is_small = rows <= tuning.SMALL_TABLE
    is_thin = len(chosen) < tuning.ENOUGH_COMBINATIONS
    if is_small or is_thin:
        chosen += [(field,) for field in usable if (field,) not in chosen]
    spelled = [f for f in usable if fields[f].method not in BY_DISTANCE]
    by_grams = [f for f in spelled if fields[f].kind != "category"] if is_small or is_thin else []
    by_words = [
        f
        for f in usable
        if fields[f].method == Method.WORDS and (by_grams or fields[f].role == Role.NAME)
    ]
    lengths = np.diff(sample.offsets)[sample.codes[:, by_grams]].sum() / max(len(sample), 1)
    return Plan(
        combinations=tuple(chosen),
        by_words=tuple(by_words),
        by_grams=tuple(by_grams),
        gram_length=3 if rows <= 20_000 else 4 if is_small else 6,
        gram_step=max(1, round(lengths / tuning.GRAMS_A_ROW * min(rows / tuning.SMALL_TABLE, 1))),
        largest_block=int(np.clip(tuning.MEETINGS // max(rows, 1), 24, 400)),
        neighbours=15 if is_small else 8,
        least_shared=0 if rows <= tuning.MIDDLING_TABLE else log2(rows / 4),
    )


def _selective_combinations(sample: Records, usable: list[int], rows: int) -> list[tuple[int, ...]]:
    """The smallest selective sets of fields, spread so that no one field is in most of them."""
    filled = sample.codes != 0
    variety = {f: len(np.unique(sample.codes[:, f])) * filled[:, f].sum() for f in usable}
    best = sorted(sorted(usable, key=lambda f: -variety[f])[:_MOST_FIELDS_COMBINED])
    found: dict[tuple[int, ...], float] = {}
    for width in range(1, _WIDEST_COMBINATION + 1):
        for fields in combinations(best, width):
            if len(found) >= 2 * _MOST_COMBINATIONS:
                break
            if not any(set(known) <= set(fields) for known in found):
                keys = _combination_keys(sample, fields).hashes
                if len(keys) and _mates(keys) * rows / len(sample) <= tuning.FEW_MATES:
                    found[fields] = min(len(keys) / len(sample), 1) * 0.8**width
    chosen: list[tuple[int, ...]] = []
    uses = np.zeros(sample.codes.shape[1])
    while found and len(chosen) < _MOST_COMBINATIONS:
        fields = max(found, key=lambda f: found[f] * 0.8 ** uses[list(f)].sum())
        chosen.append(fields)
        uses[list(fields)] += 1
        del found[fields]
    return chosen


def _mates(keys: Hashes) -> float:
    """How many other rows share a row's key, on average, not counting the most crowded tenth."""
    sizes = np.unique(keys, return_counts=True)[1]
    mates = np.repeat(np.sort(sizes) - 1, np.sort(sizes))
    shared = np.count_nonzero(mates)
    return float(mates[: len(mates) - shared // 10].mean())
