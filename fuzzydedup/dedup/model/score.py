"""Scoring candidate pairs, and keeping those that are not hopeless."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import Records, Rows
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.levels import Cells
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.model.whole_row import WholeRows, heeding_slips, score_columns, score_whole
from fuzzydedup.progress import Progress, silent
from fuzzydedup.threads import in_batches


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
    known: Cells | None = None,
    least: float = tuning.HOPELESS,
    threads: int = 1,
    progress: Progress = silent,
) -> Scored:
    """Score pairs, each on its own, and keep those whose odds are at least ``least``.

    ``known`` holds the cells of the first few.
    """
    comparer = comparer_for(records, model.scheme.fields)
    whole = model.row_view and WholeRows(records, model)

    def score(batch: slice) -> Scored:
        one, other = left[batch], right[batch]
        if known is not None and batch.start < len(known):
            rest = slice(len(known) - batch.start, None)
            cells = np.concatenate([known[batch], compare(comparer, one[rest], other[rest])])
        else:
            cells = compare(comparer, one, other)
        bits = score_columns(model, cells)
        if whole:
            viewed = score_whole(model, whole.contest(one, other), cells)
            bits = np.where(whole.applies(one, other), heeding_slips(model, viewed, cells), bits)
        kept = bits >= least
        return Scored(one[kept], other[kept], bits[kept])

    return joined(in_batches(score, len(left), threads, "Comparing", progress))


def joined(parts: list[Scored]) -> Scored:
    """Several sets of pairs as one."""
    return Scored(*map(np.concatenate, zip(*parts, strict=True)))
