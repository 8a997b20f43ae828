"""Improving a model with decided pairs.

Fifty answers would drown among the thousands of pairs that the model was fitted to, and they are no
fair sample: they were asked because they were doubtful. So they are used for what they do show,
which way the model errs. Logistic regression, with the model's own odds as its offset, finds a
*correction*: a few bits to add to every pair, and for each field, to pairs that agree, nearly agree
or differ in it. The prior holds each correction near zero until several answers call for it.
"""

from dataclasses import replace

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import Distinct
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.incremental.constraints import Links
from fuzzydedup.dedup.incremental.update_records import comparable
from fuzzydedup.dedup.levels import LEVELS, Level, levels_of
from fuzzydedup.dedup.model.mixture import Floats, Model, confidence
from fuzzydedup.dedup.model.score import score_pairs

_GRADES = np.searchsorted(
    [Level.SAME, Level.TYPO, Level.PART, Level.SIMILAR_4], range(LEVELS), "right"
)
"""Each level as blank (0), the same, a slip apart, alike or unlike."""
_GRADE_COUNT = 5
_ROUNDS = 20


def correct(model: Model, distinct: Distinct, answers: Links) -> Model:
    """The model, corrected by what was decided of these pairs of rows."""
    pairs = distinct.of_row[np.concatenate(answers)]
    if not len(pairs):
        return model
    records = comparable(distinct.records, pairs.T.reshape(-1))
    ends = np.arange(pairs.size, dtype=np.int32).reshape(2, -1)
    cells = compare(comparer_for(records, model.scheme.fields), *ends)
    offsets = score_pairs(records, model, *ends, least=-np.inf).bits.astype(np.float64)
    shown = _GRADES[levels_of(cells)][..., None] == np.arange(1, _GRADE_COUNT)
    features = np.column_stack([np.ones(len(pairs)), shown.reshape(len(pairs), -1)])
    signs = np.where(np.arange(len(pairs)) < len(answers.same), 1.0, -1.0)
    weights = _fit(features * signs[:, None], offsets * signs)
    return _corrected(model, weights[0], weights[1:].reshape(shown.shape[1:]))


def _fit(features: Floats, offsets: Floats) -> Floats:
    """The likeliest weights. Each line is signed so that its answer is yes.

    This is Newton's method with a curvature that is never too low, so that steps are cautious.
    """
    spreads = np.full(features.shape[1], tuning.FIELD_SPREAD)
    spreads[0] = tuning.OVERALL_SPREAD
    weights, scale = np.zeros(len(spreads)), np.log(2)
    for _ in range(_ROUNDS):
        right = confidence(offsets + features @ weights)
        pull = right / (right + tuning.SURPRISES) * (1 - right)
        slope = scale * pull @ features - weights / spreads**2
        curve = scale**2 * (features.T * pull) @ features + np.diag(spreads**-2)
        weights += np.linalg.solve(curve, slope)
    return weights


def _corrected(model: Model, overall: float, by_grade: Floats) -> Model:
    """Scaling every match class alike moves a pair's odds by just that much."""
    bits = np.pad(by_grade, ((0, 0), (1, 0)))[:, _GRADES]
    if model.row_view:
        bits[0] += overall
        return replace(model, row_view=replace(model.row_view, correction=bits))
    is_match = np.arange(len(model.pairs)) < model.matches
    factors = np.exp2(bits[..., None] * is_match)
    return replace(
        model,
        pairs=model.pairs * np.exp2(overall * is_match),
        plain=model.plain * factors,
        shared=model.shared * factors,
    )
