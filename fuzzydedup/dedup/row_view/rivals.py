"""Each record's two closest candidates, against which every pair of it is measured."""

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.row_view.features import NO_RIVAL, Floats
from fuzzydedup.dedup.row_view.kernels.overlap import keep_best_two

_ROUNDING = 1e-3  # a pair's closeness may differ this much when it is measured the other way round


def closest_two(count: int, records: NDArray[np.integer], closeness: Floats) -> Floats:
    """By record, place and measure. ``records[i]`` has a candidate of ``closeness[i]``."""
    best = np.tile(NO_RIVAL, (count, 2, 1))
    owners, values = np.ascontiguousarray(records, np.int32), np.ravel(closeness)
    keep_best_two(best.reshape(-1), owners, values, len(NO_RIVAL))
    return best


def best_other(closest: Floats, closeness: Floats) -> Floats:
    """The closeness of a record's best candidate, other than the one that is being judged."""
    return np.where(closeness >= closest[:, 0] - _ROUNDING, closest[:, 1], closest[:, 0])


def have_clear_partner(closest: Floats) -> NDArray[np.bool_]:
    """Whether each record's best candidate is plausible, and far ahead of the next."""
    first, second = closest[:, 0, 0], closest[:, 1, 0]
    return (first - second > tuning.CLEAR_LEAD) & (first > tuning.PLAUSIBLE)


def partner_share(clear: int, records: int) -> float:
    """The share of records with a clear partner. A few rows are taken to be like most files."""
    return (clear + tuning.USUAL_SHARE * tuning.UNSEEN_RECORDS) / (records + tuning.UNSEEN_RECORDS)
