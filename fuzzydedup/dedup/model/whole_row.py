"""Scoring pairs by the whole-row view, for a model that has one."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.candidates.blocking import Candidates
from fuzzydedup.dedup.clean.records import Records, Rows
from fuzzydedup.dedup.kinds.kind import TELLING, Role
from fuzzydedup.dedup.levels import Cells, Level, levels_of
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.row_view import rivals
from fuzzydedup.dedup.row_view.bags import have_names
from fuzzydedup.dedup.row_view.features import (
    Contest,
    Features,
    Floats,
    Overlap,
    Verdict,
    contested,
    overlap_of,
    weighed,
)
from fuzzydedup.threads import in_batches


class WholeRows:
    """The rows of some records as wholes. Threads may share it."""

    def __init__(self, records: Records, model: Model) -> None:
        assert model.row_view is not None
        self._closest, self._digests = records.closest, records.digests
        self._has_name = have_names(records, model.scheme.fields)
        self._bags = model.row_view.rarity.bags(records, model.scheme.fields)

    def applies(self, left: Rows, right: Rows) -> NDArray[np.bool_]:
        """The view has nothing to add on exact copies, nor on a row with no name."""
        differ = self._digests[left] != self._digests[right]
        return np.asarray(differ & self._has_name[left] & self._has_name[right])

    def overlap(self, left: Rows, right: Rows) -> Overlap:
        return overlap_of(self._bags.measure(left, right))

    def contest(self, left: Rows, right: Rows) -> Contest:
        """The records must know their ``closest``."""
        pairs, closest = self.overlap(left, right), self._closest
        assert closest is not None
        one, other = (rivals.best_other(closest[end], pairs.closeness) for end in (left, right))
        return Contest(pairs, (one, other))


def features_of(model: Model, contest: Contest, cells: Cells) -> Features:
    view = model.row_view
    assert view is not None
    is_other = [field.role != Role.NAME for field in model.scheme.fields]
    doubt = np.maximum(-model.evidence(cells)[:, is_other], 0).sum(axis=1)
    return contested(
        contest,
        Verdict(model.score(cells), doubt),
        rows=view.rarity.rows,
        share=view.share,
        is_across=view.is_across,
    )


def score_columns(model: Model, cells: Cells) -> Floats:
    """The odds in bits for pairs to which the view does not apply."""
    return _finished(model, model.score(cells), cells)


def _finished(model: Model, bits: Floats, cells: Cells) -> Floats:
    """Odds by either view, allowing for namesakes and for what decisions have taught."""
    if model.row_view is None:
        return bits
    # However rare a name is, two things may bear it. A maker or a price does not rule that out.
    is_telling = [field.role in TELLING for field in model.scheme.fields]
    most = tuning.NAME_ALONE + np.maximum(model.evidence(cells)[:, is_telling], 0).sum(axis=1)
    bits = -np.logaddexp2(-bits, -most)
    if (correction := model.row_view.correction) is not None:
        bits = bits + correction[np.arange(cells.shape[1]), levels_of(cells)].sum(axis=1)
    return np.asarray(bits, np.float32)


def score_whole(model: Model, contest: Contest, cells: Cells) -> Floats:
    """The odds in bits that each pair is one entity, by both views as far as each is trusted."""
    view = model.row_view
    assert view is not None
    bits = weighed(features_of(model, contest, cells), tuning.CONTEST_WEIGHTS)
    # However alike two titles are, two barcodes make two things.
    is_unique = [field.kind == "unique" for field in model.scheme.fields]
    bits += model.evidence(cells)[:, is_unique].sum(axis=1)
    return _finished(model, view.trust * bits + (1 - view.trust) * model.score(cells), cells)


def heeding_slips(model: Model, viewed: Floats, cells: Cells) -> Floats:
    """The mixture knows how often names are a typo apart by chance, so there its yes stands."""
    name = [field.role for field in model.scheme.fields].index(Role.NAME)
    is_slip = np.isin(levels_of(cells[:, name]), (Level.SAME, Level.VARIANT, Level.TYPO))
    return np.maximum(viewed, np.where(is_slip, score_columns(model, cells), -np.inf))


def with_closest(records: Records, model: Model, candidates: Candidates, threads: int) -> Records:
    """The records, each knowing its best two candidates if the model's view of rows needs that."""
    if model.row_view is None:
        return records
    whole, (left, right) = WholeRows(records, model), candidates[:2]

    def measure(batch: slice) -> Floats:
        return whole.overlap(left[batch], right[batch]).closeness

    closeness = np.concatenate(in_batches(measure, len(left), threads) * 2)
    closest = rivals.closest_two(len(records), np.concatenate([left, right]), closeness)
    return replace(records, closest=closest)


def with_closest_of_two(records: Records, model: Model) -> Records:
    """The same, for the first two records alone. The others are their candidates."""
    distinct = np.unique(records.digests, return_index=True)[1].astype(np.int32)
    others = distinct[distinct > 1]
    left = np.repeat(np.array([0, 0, 1], np.int32), [1, len(others), len(others)])
    right = np.concatenate([np.ones(1, np.int32), others, others])
    return with_closest(records, model, Candidates(left, right), threads=1)
