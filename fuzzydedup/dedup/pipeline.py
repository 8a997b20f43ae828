"""Finding the duplicates in one table: the stages, called in order.

``train`` profiles and cleans the table, finds candidates and learns the model. ``cluster_rows``
scores the candidates and clusters them. Both work on *records*, the table's distinct cleaned rows,
and only the last step hands the result back to the rows.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.candidates.blocking import Candidates, find_candidates, pair_codes
from fuzzydedup.dedup.clean.records import Distinct, Records, Rows
from fuzzydedup.dedup.cluster.agglomerate import NO_PAIRS, Belonging, Clustering
from fuzzydedup.dedup.cluster.rules import RuleKeys, Rules, split_records
from fuzzydedup.dedup.fields import Plan
from fuzzydedup.dedup.model.mixture import Model, confidence, odds
from fuzzydedup.dedup.model.score import Scored, joined, score_pairs
from fuzzydedup.dedup.profile.profiler import ColumnUse
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.dedup.training import train
from fuzzydedup.dedup.tuning import HOPELESS
from fuzzydedup.progress import Progress, silent
from fuzzydedup.text.column import Column
from fuzzydedup.threads import meanwhile

DOUBTFUL = 0.05
"""Pairs less likely than this, and than the threshold, are not reported."""

MOST_WIDENINGS = 4
CERTAIN = 40.0
"""The odds, in bits, of what a hard rule says."""


class Pairs(NamedTuple):
    """Pairs of row numbers, the likeliest first."""

    left: Rows
    right: Rows
    confidence: NDArray[np.float32]


class Grouping(NamedTuple):
    """The first three parts of a ``Resolution``."""

    labels: Rows
    confidence: NDArray[np.float32]
    pairs: Pairs


@dataclass(frozen=True)
class Resolution:
    labels: Rows
    """For each row, the first row of its cluster."""
    confidence: NDArray[np.float32]
    """That a row is one entity with the rest of its cluster; for a row alone, that it is alone."""
    pairs: Pairs
    """Rows that are equal once cleaned are paired only with their first, which stands for all."""
    threshold: float
    model: Model
    decisions: list[ColumnUse]
    notes: list[str]
    columns: Sequence[Column]
    distinct: Distinct
    rules: Rules


def find_duplicates(
    columns: Sequence[Column], settings: Settings, progress: Progress = silent
) -> Resolution:
    """Cluster the rows of a table."""
    distinct, candidates, model, decisions, notes = train(columns, settings, progress)
    rules = Rules.of(settings, columns)
    keys = rules.keys(columns) if rules.columns else None
    grouping = cluster_rows(distinct, candidates, model, settings, progress, keys=keys)
    return Resolution(*grouping, settings.cutoff, model, decisions, notes, columns, distinct, rules)


def cluster_rows(
    distinct: Distinct,
    candidates: Candidates,
    model: Model,
    settings: Settings,
    progress: Progress = silent,
    *,
    must_link: Rows = NO_PAIRS,
    cannot_link: Rows = NO_PAIRS,
    keys: RuleKeys | None = None,
) -> Grouping:
    """Score the candidates and cluster them. The links, one pair to a line, and keys are by row."""
    if keys:
        distinct, candidates, keys = split_records(distinct, candidates, keys)
    records, threads = distinct.records, settings.threads
    least, (left, right, _, known) = least_kept(settings.cutoff), candidates
    scored = score_pairs(
        records, model, left, right, known=known, least=least, threads=threads, progress=progress
    )
    progress("Clustering", 0, None)
    same, different = distinct.of_row[must_link], distinct.of_row[cannot_link]
    clustering = Clustering(
        records, model, settings.cutoff, must_link=same, cannot_link=different, keys=keys
    )
    clustering.grow(scored, threads)
    scored = clustering.unbarred(joined([scored, *widen(clustering, records, model, threads)]))

    repeated = np.flatnonzero(distinct.copies > 1).astype(np.int32)
    equal = score_pairs(records, model, repeated, repeated, least=-np.inf, threads=threads)
    reported = clustering.joinable(scored), equal, min(DOUBTFUL, settings.cutoff)
    with meanwhile(partial(_pair_rows, distinct, *reported), threads) as pairs:
        is_alone, sure = judge(clustering, scored, equal, settings.cutoff, threads)
        labels = _label_rows(distinct.of_row, clustering.labels(), is_alone)
        return Grouping(labels, sure[distinct.of_row], pairs())


def least_kept(threshold: float) -> float:
    """The lowest odds, in bits, at which a candidate is handed to the clustering."""
    return min(HOPELESS, odds(threshold))


def is_large(sizes: NDArray[np.integer], plan: Plan) -> NDArray[np.bool_]:
    """Whether clusters of so many records may have hidden their neighbours from their rows."""
    return sizes > plan.neighbours // 2


def widen(clustering: Clustering, records: Records, model: Model, threads: int) -> list[Scored]:
    """Look again with one row for each large cluster, whose rows' nearest were all its own."""
    plan, found = model.scheme.plan, []
    for _ in range(MOST_WIDENINGS):
        labels = clustering.labels()
        sizes = np.bincount(labels, minlength=len(labels))
        leaders = np.flatnonzero(is_large(sizes, plan)).astype(np.int32)
        if len(leaders) < 2:
            break
        left, right = find_candidates(records.take(leaders), plan, threads=threads)[:2]
        found.append(score_pairs(records, model, leaders[left], leaders[right], threads=threads))
        if not clustering.grow(found[-1], threads):
            break
    return found


def judge(
    clustering: Clustering, scored: Scored, equal: Scored, threshold: float, threads: int = 1
) -> tuple[NDArray[np.bool_], NDArray[np.float32]]:
    """Whether each record's rows are alone, and the confidence in their place.

    ``equal`` pairs each repeated record with itself: equal rows that say too little stay apart.
    """
    own, other = clustering.belonging(scored, threads)
    is_lone = own[equal.left] == -np.inf
    joins = equal.bits >= odds(threshold)
    for bits, chosen in ((own, is_lone & joins), (other, is_lone & ~joins)):
        np.maximum.at(bits, equal.left[chosen], equal.bits[chosen])
    bound = clustering.bound(equal.left)
    own[bound], other[bound] = CERTAIN, -np.inf
    return own == -np.inf, Belonging(own, other).confidence()


def _label_rows(of_row: Rows, clusters: Rows, is_alone: NDArray[np.bool_]) -> Rows:
    """Hand each record's cluster to its rows."""
    clusters = clusters[of_row]
    rows = np.arange(len(of_row), dtype=np.int32)
    return np.where(is_alone[of_row], rows, _firsts(clusters)[clusters])


def _firsts(groups: Rows) -> Rows:
    """For each group, its first position."""
    firsts = np.full(len(groups), len(groups), np.int32)
    np.minimum.at(firsts, groups, np.arange(len(groups), dtype=np.int32))
    return firsts


def _pair_rows(distinct: Distinct, scored: Scored, equal: Scored, least: float) -> Pairs:
    firsts = _firsts(distinct.of_row)
    copies = np.flatnonzero(firsts[distinct.of_row] != np.arange(len(firsts))).astype(np.int32)
    originals = distinct.of_row[copies]
    one = np.concatenate([firsts[scored.left], firsts[originals]])
    other = np.concatenate([firsts[scored.right], copies])
    bits = np.concatenate([scored.bits, equal.bits[np.searchsorted(equal.left, originals)]])
    kept = bits >= odds(least)
    codes, places = np.unique(pair_codes(one[kept], other[kept]), return_index=True)
    order = np.argsort(-bits[kept][places], kind="stable")
    codes, bits = codes[order], bits[kept][places][order]
    return Pairs((codes >> 32).astype(np.int32), codes.astype(np.int32), confidence(bits))
