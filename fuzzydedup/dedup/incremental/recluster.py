"""Clustering again only where a table has changed.

The *seeds* are the new rows and those that lost a row of their cluster, or a near miss. Their
candidates are sought in the whole table. The seeds' clusters, and those of any candidate that is
not hopeless, are then dissolved and clustered anew as one small table, so they can merge and split
just as they would in a full run. Every other cluster is left as it is.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.candidates.blocking import (
    Candidates,
    distinct_pairs,
    find_candidates,
    pair_codes,
)
from fuzzydedup.dedup.clean.records import Distinct, Records, Rows, mix, sort_keys
from fuzzydedup.dedup.cluster.cluster_ids import NO_ID, Ints
from fuzzydedup.dedup.cluster.rules import RuleKeys
from fuzzydedup.dedup.fields import Plan
from fuzzydedup.dedup.incremental.constraints import Links, cluster_linked
from fuzzydedup.dedup.incremental.update_records import comparable, keyable
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.model.score import Scored, score_pairs
from fuzzydedup.dedup.model.whole_row import with_closest
from fuzzydedup.dedup.pipeline import Grouping, least_kept
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import Progress, silent

Marks = NDArray[np.bool_]


class Standing(NamedTuple):
    """For each row: its cluster and confidence from the last run, and whether it is a seed."""

    clusters: Ints
    confidence: NDArray[np.float32]
    is_seed: Marks


def recluster(
    distinct: Distinct,
    model: Model,
    standing: Standing,
    links: Links,
    keys: RuleKeys | None,
    settings: Settings,
    progress: Progress,
) -> tuple[Rows, Grouping]:
    """The rows that were clustered anew, in order, and their grouping as a table of their own."""
    if keys:
        standing = standing._replace(is_seed=keys.sharing(standing.is_seed))
    seeds = _marks(len(distinct.records), distinct.of_row[standing.is_seed])
    found = _candidates_around(distinct.records, seeds, model.scheme.plan, settings, progress)
    if model.row_view:
        distinct = _with_rivals(distinct, found, standing, links, model, settings)
    near = _near(distinct.records, found, model, settings)
    seeds[near.left] = seeds[near.right] = True
    is_open = seeds[distinct.of_row]
    is_open[links.same[standing.is_seed[links.same].any(axis=1)]] = True
    is_open |= in_clusters(standing.clusters, standing.clusters[is_open])

    rows = np.flatnonzero(is_open).astype(np.int32)
    kept, of_row = np.unique(distinct.of_row[rows], return_inverse=True)
    part = Distinct(
        comparable(distinct.records, kept), of_row.astype(np.int32), np.bincount(of_row), None
    )
    # Keys weigh less in a smaller table, so the plan's floor on their weight does not carry over.
    plan = replace(model.scheme.plan, least_shared=0)
    inner = find_candidates(part.records, plan, threads=settings.threads)
    known = pair_codes(kept.searchsorted(near.left), kept.searchsorted(near.right))
    candidates = Candidates(*distinct_pairs(np.append(pair_codes(*inner[:2]), known)))
    inner_links = links.among(places_in(rows, len(is_open)))
    grouping = cluster_linked(
        part, candidates, model, inner_links, keys and keys.take(rows), settings, progress
    )

    # A row that stays alone may owe its doubt to one outside the part.
    is_alone = np.bincount(grouping.labels)[grouping.labels] == 1
    _, clusters, sizes = np.unique(standing.clusters[rows], return_inverse=True, return_counts=True)
    stays = is_alone & (sizes[clusters] == 1) & ~standing.is_seed[rows]
    np.minimum(grouping.confidence, standing.confidence[rows], out=grouping.confidence, where=stays)
    return rows, grouping


def in_clusters(clusters: Ints, chosen: Ints) -> Marks:
    """Whether each row is in one of the chosen clusters. New rows are in none."""
    return np.isin(clusters, chosen[chosen != NO_ID], kind="table")


def places_in(numbers: NDArray[np.integer], count: int) -> Rows:
    """For each number below ``count``, where it is among ``numbers``, or -1."""
    places = np.full(count, -1, np.int32)
    places[numbers] = np.arange(len(numbers), dtype=np.int32)
    return places


def _candidates_around(
    records: Records, marked: Marks, plan: Plan, settings: Settings, progress: Progress = silent
) -> Candidates:
    # A crowded key pairs rows that lie side by side, so new records must not stay at the end.
    rows = np.arange(len(records))
    order = np.argsort(sort_keys(records, rows, mix(rows.astype(np.uint64) + 1)), kind="stable")
    ordered, threads = keyable(records.take(order), plan), settings.threads
    found = find_candidates(ordered, plan, around=marked[order], threads=threads, progress=progress)
    return Candidates(*order.astype(np.int32).take(found[:2]))


def _with_rivals(
    distinct: Distinct,
    found: Candidates,
    standing: Standing,
    links: Links,
    model: Model,
    settings: Settings,
) -> Distinct:
    """Tell every record that may be opened how close its best two candidates are."""
    records = comparable(distinct.records)
    is_met = _marks(len(records), np.concatenate(found[:2]))[distinct.of_row] | standing.is_seed
    is_met[links.same] = True
    is_met |= in_clusters(standing.clusters, standing.clusters[is_met])
    marked = _marks(len(records), distinct.of_row[is_met])
    around = _candidates_around(records, marked, model.scheme.plan, settings)
    closest = with_closest(records, model, around, settings.threads).closest
    return distinct._replace(records=replace(distinct.records, closest=closest))


def _near(records: Records, found: Candidates, model: Model, settings: Settings) -> Scored:
    met, ends = np.unique(found[:2], return_inverse=True)
    left, right = ends.astype(np.int32).reshape(2, -1)
    least, threads = least_kept(settings.cutoff), settings.threads
    near = score_pairs(comparable(records, met), model, left, right, least=least, threads=threads)
    return Scored(met[near.left], met[near.right], near.bits)


def _marks(count: int, marked: Rows) -> Marks:
    marks = np.zeros(count, np.bool_)
    marks[marked] = True
    return marks
