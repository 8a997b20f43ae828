"""How far a table is judged by its columns, and how far by its rows as wholes.

The mixture can learn without labels because its fields bear witness for each other. That fails
where one column says nearly everything, as in a list of company names or product titles. So the
test is whether the other columns could find the duplicates without the name: whether they agree, in
pairs that look like duplicates, on as many bits as it takes to single out one row.

Where far more rows have one clear partner than the mixture finds duplicates, it has seen only the
easy ones, and its witness is discounted by the share that it missed.
"""

from dataclasses import replace

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import Distinct, Records
from fuzzydedup.dedup.fields import are_people
from fuzzydedup.dedup.kinds.kind import TELLING, Role
from fuzzydedup.dedup.levels import Level, Method, levels_of
from fuzzydedup.dedup.model.mixture import Model, RowView, confidence
from fuzzydedup.dedup.model.pair_sample import PairSample
from fuzzydedup.dedup.row_view import rivals
from fuzzydedup.dedup.row_view.bags import Rarity

_WORDED = ("organisation", "product", "text")


def with_row_view(model: Model, pairs: PairSample, sample: Records) -> Model:
    """The model with a view of whole rows, if it may need one. ``settled`` must follow."""
    fields = model.scheme.fields
    name = next(field for field in fields if field.role == Role.NAME)
    # People's names are short and have rules of their own, which a bag of words would forget.
    if are_people(fields) or name.kind not in _WORDED or name.method != Method.WORDS:
        return model
    witness = _witness(model, pairs) / np.log2(max(pairs.rows, 2))
    if witness >= tuning.AMPLE_WITNESS:
        return model
    return replace(model, row_view=RowView(Rarity.of(sample, fields), witness, pairs.is_across))


def count_partnered(distinct: Distinct) -> tuple[int, int]:
    """The arguments of ``settled``. Of two tables, only the smaller may all have partners."""
    assert distinct.records.closest is not None
    is_clear = rivals.have_clear_partner(distinct.records.closest)
    if distinct.sides is not None:
        is_clear = is_clear[distinct.sides == np.bincount(distinct.sides).argmin()]
    return int(is_clear.sum()), len(is_clear)


def settled(model: Model, clear: int, records: int) -> Model:
    """The model, told that so many of so many records have a clear partner."""
    view = model.row_view
    assert view is not None
    share = rivals.partner_share(clear, records)
    matched = model.pairs[: model.matches].sum() * (1 if view.is_across else 2) / max(records, 1)
    beyond_chance = np.clip(share / tuning.CHANCE_SHARE - 1, 0, 1)
    witness = view.witness * (1 - beyond_chance * max(1 - matched / share, 0))
    trust = float(np.clip((1 - witness) / (1 - tuning.TOO_LITTLE_WITNESS), 0, 1))
    return replace(model, row_view=replace(view, trust=trust, share=share) if trust else None)


def _witness(model: Model, pairs: PairSample) -> float:
    """The bits on which duplicates agree beside the name. With few of them, what is usual."""
    fields = model.scheme.fields
    is_other = np.array([field.role != Role.NAME for field in fields])
    bits, levels = model.evidence(pairs.cells), levels_of(pairs.cells)
    seen = (bits * (levels <= Level.CONTAINED) * is_other).sum(axis=1)
    # Where every column is garbled the mixture finds no duplicates, but their names still show.
    is_telling = np.array([f.role in TELLING for f in fields])
    is_denied = (levels[:, is_telling] >= tuning.UNLIKE).any(axis=1)
    name = levels[:, ~is_other][:, 0]
    is_named_alike = (name >= Level.SAME) & (name <= Level.TYPO) & ~is_denied
    weights = np.maximum(confidence(model.score(pairs.cells)), is_named_alike)
    weights *= pairs.weights <= 2 * pairs.scale
    is_own = is_other & np.array([f.determiner < 0 and f.kind not in _WORDED for f in fields])
    fills = np.array([field.fill for field in fields])
    usual = (np.log2((model.plain + model.shared)[:, Level.SAME, 0]) * fills**2 * is_own).sum()
    prior = tuning.UNSEEN_MATCHES
    return float((seen @ weights + prior * usual) / (weights.sum() + prior))
