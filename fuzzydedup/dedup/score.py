"""Scoring candidate pairs, and keeping those that are not hopeless."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.compare import compare, comparer_for
from fuzzydedup.dedup.model import Model
from fuzzydedup.dedup.records import Records, Rows
from fuzzydedup.dedup.threads import in_batches
from fuzzydedup.progress import Progress, silent

HOPELESS = -8.0
"""Odds in bits. A pair above this may still be vouched for by the rest of its clusters."""

COPY_BITS = 3.0
"""Added for rows that are equal in every field, blanks and all: rows get entered twice."""


class Scored(NamedTuple):
    """Pairs of records and the odds, in bits, that each is one entity."""

    left: Rows
    right: Rows
    bits: NDArray[np.float32]


def score_pairs(
    records: Records,
    model: Model,
    left: Rows,
    right: Rows,
    *,
    least: float = HOPELESS,
    threads: int = 1,
    progress: Progress = silent,
) -> Scored:
    """Score pairs, each on its own, and keep those whose odds are at least ``least``."""
    comparer = comparer_for(records, model.scheme.fields)

    def score(batch: slice) -> Scored:
        bits = model.score(compare(comparer, left[batch], right[batch]))
        kept = bits >= least
        return Scored(left[batch][kept], right[batch][kept], bits[kept])

    return joined(in_batches(score, len(left), threads, "Comparing", progress))


def score_copies(records: Records, model: Model, rows: Rows) -> Scored:
    """Score each of these records against an exact copy of itself."""
    bits = score_pairs(records, model, rows, rows, least=-np.inf).bits
    is_blank = ~records.codes[rows].any(axis=1)
    return Scored(rows, rows, np.where(is_blank, bits, bits + np.float32(COPY_BITS)))


def joined(parts: list[Scored]) -> Scored:
    """Several sets of pairs as one."""
    return Scored(*map(np.concatenate, zip(*parts, strict=True)))
