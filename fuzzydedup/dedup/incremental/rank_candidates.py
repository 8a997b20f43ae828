"""How likely each of some stored rows is to be the one record that was asked about.

This differs from judging two rows of the table in two ways. Whoever asks thinks it possible that
the record is there, even if the table holds no duplicates at all. And the record is one entity at
most: a name that fits twenty different people is no more than a twentieth for each.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import Records, Rows
from fuzzydedup.dedup.cluster.cluster_ids import NO_ID, Ints
from fuzzydedup.dedup.cluster.components import components
from fuzzydedup.dedup.compare.kernels.comparer import Comparer
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.levels import Cells, Level, levels_of
from fuzzydedup.dedup.model.mixture import Floats, Model, odds
from fuzzydedup.dedup.model.whole_row import WholeRows, heeding_slips, score_columns, score_whole
from fuzzydedup.dedup.pipeline import CERTAIN
from fuzzydedup.dedup.row_view.bags import have_names
from fuzzydedup.dedup.row_view.features import NO_RIVAL, Contest

_MOST_RIVALS = 30


class Ranked(NamedTuple):
    """The rows worth showing, the likeliest first."""

    rows: Rows
    cells: Cells
    confidence: Floats
    contests: list[Contest | None]
    """For a model that views whole rows."""


def expecting(model: Model, rows: int) -> Model:
    """The model of a table of so many rows, as it applies to a record from outside."""
    pairs = model.pairs.copy()
    wanted = tuning.ODDS_OF_BEING_THERE * rows / 2  # of rows * rows / 2 pairs: a share for each row
    pairs[: model.matches] *= max(wanted / pairs[: model.matches].sum(), 1)
    share = tuning.ODDS_OF_BEING_THERE / (1 + tuning.ODDS_OF_BEING_THERE)
    view = model.row_view and replace(model.row_view, share=share, is_across=True)
    return replace(model, pairs=pairs, row_view=view)


def rank_candidates(
    records: Records, clusters: Ints, model: Model, is_joined: NDArray[np.bool_]
) -> Ranked:
    """Weigh each record against the last. ``clusters`` holds the others' ids, or ``NO_ID``, and
    ``is_joined`` whether a hard rule makes them one with it.
    """
    comparer = comparer_for(records, model.scheme.fields)
    others = np.arange(len(clusters), dtype=np.int32)
    cells = compare(comparer, np.full_like(others, len(others)), others)
    bits, worst = score_columns(model, cells), levels_of(cells).max(axis=1)
    contest = _contest(records, clusters, model)
    if contest:
        bits = heeding_slips(model, score_whole(model, contest, cells), cells)
    bits[is_joined] = CERTAIN
    rows = others[(bits >= odds(tuning.FAINT)) | ((worst > Level.BLANK) & (worst <= Level.PART))]
    rows = rows[np.argsort(-bits[rows], kind="stable")]
    shares = _shares(bits[rows], _entities(comparer, model, rows, clusters[rows]))
    shares[is_joined[rows]] = 1
    order = np.argsort(-shares, kind="stable")
    contests = [contest and contest.only(row) for row in rows[order]]
    return Ranked(rows[order], cells[rows[order]], shares[order], contests)


def _contest(records: Records, clusters: Ints, model: Model) -> Contest | None:
    """Each row against the best of another cluster. With no name asked, the columns must judge."""
    if not model.row_view or not have_names(records, model.scheme.fields)[-1]:
        return None
    others = np.arange(len(clusters), dtype=np.int32)
    pairs = WholeRows(records, model).overlap(np.full_like(others, len(others)), others)
    entities = np.where(clusters == NO_ID, -1 - others, clusters)
    is_rival = entities[:, None, None] != entities[None, :, None]
    rivals = np.where(is_rival, pairs.closeness, NO_RIVAL).max(axis=1, initial=NO_RIVAL.min())
    return Contest(pairs, (rivals, rivals))


def _entities(comparer: Comparer, model: Model, rows: Rows, clusters: Ints) -> Ints:
    """For each row, the first that is one entity with it. Rows in no cluster yet are compared."""
    one, other = np.triu_indices(min(len(rows), _MOST_RIVALS), 1, len(rows))
    is_one = clusters[one] == clusters[other]
    fresh = np.flatnonzero((clusters[one] == NO_ID) | (clusters[other] == NO_ID))
    is_one[fresh] = model.score(compare(comparer, rows[one[fresh]], rows[other[fresh]])) > 0
    return components(len(rows), one[is_one], other[is_one])


def _shares(bits: NDArray[np.float32], entities: Ints) -> Floats:
    """Each row's odds against there being none, and against the best row of each other entity.

    No rival counts for more than the row itself, as the clusters may have missed that two are one.
    """
    own = np.exp2(bits.astype(np.float64).clip(-100, 100))
    leaders = np.unique(entities)
    rivals = np.minimum(own[leaders], own[:, None]) * (leaders != entities[:, None])
    return np.asarray(own / (1 + own + rivals.sum(axis=1)))
