"""Clustering under decisions.

The engine knows rows that are equal once cleaned as one record. A decision is about one row, so a
decided row is first given a record of its own.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.candidates.blocking import (
    Candidates,
    distinct_pairs,
    find_candidates,
    pair_codes,
)
from fuzzydedup.dedup.clean.records import Distinct, Rows
from fuzzydedup.dedup.cluster.decisions import Decision, Decisions
from fuzzydedup.dedup.cluster.rules import RuleKeys
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.pipeline import Grouping, cluster_rows
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import Progress


class Links(NamedTuple):
    """Pairs of rows, one to a line, that must be in one cluster, and that must not."""

    same: Rows
    different: Rows

    def among(self, places: Rows) -> "Links":
        """The links within a part of the table, given each row's place in that or -1."""
        same, different = (places[pairs] for pairs in self)
        return Links(same[same.min(axis=1) >= 0], different[different.min(axis=1) >= 0])


def stated_links(decisions: Sequence[Decision], rows: Mapping[str, int]) -> Links:
    """The decisions whose records are both still there. ``rows`` gives those by id."""
    present = [d for d in decisions if d.left_id in rows and d.right_id in rows]
    pairs = _as_array([(rows[left], rows[right]) for left, right, _ in present])
    is_same = np.array([decision.same for decision in present], np.bool_)
    return Links(pairs[is_same], pairs[~is_same])


def binding_links(decisions: Sequence[Decision], rows: Mapping[str, int]) -> Links:
    """Links from which all that was decided follows, even through a record since deleted."""
    leaders: dict[str, int] = {}
    for group in Decisions(decisions).groups():
        if present := [rows[id] for id in group if id in rows]:
            leaders.update(dict.fromkeys(group, present[0]))
    same = [(leaders[id], row) for id, row in rows.items() if leaders[id] != row]
    return Links(_as_array(same), stated_links(decisions, leaders).different)


def cluster_linked(
    distinct: Distinct,
    candidates: Candidates,
    model: Model,
    links: Links,
    keys: RuleKeys | None,
    settings: Settings,
    progress: Progress,
) -> Grouping:
    """Cluster a table so that every link holds, unless the rows' keys forbid it."""
    count = len(distinct.records)
    distinct, originals = _separated(distinct, np.unique(np.concatenate(links)))
    if len(originals):
        is_copy = np.arange(len(distinct.records)) >= count
        plan, threads = model.scheme.plan, settings.threads
        near = find_candidates(distinct.records, plan, around=is_copy, threads=threads)
        own = pair_codes(originals, np.flatnonzero(is_copy))
        codes = [pair_codes(*candidates[:2]), pair_codes(*near[:2]), own]
        candidates = Candidates(*distinct_pairs(np.concatenate(codes)))
    same, different = links
    grouping = cluster_rows(
        distinct,
        candidates,
        model,
        settings,
        progress,
        must_link=same,
        cannot_link=different,
        keys=keys,
    )
    ends = grouping.labels[same]
    grouping.confidence[same[ends[:, 0] == ends[:, 1]]] = 1
    return grouping


def _separated(distinct: Distinct, rows: Rows) -> tuple[Distinct, Rows]:
    """Give each of the rows a record to itself. Also, the records that the new ones copy."""
    of_row, copies = distinct.of_row.copy(), distinct.copies.copy()
    originals: list[int] = []
    for row in rows.tolist():
        if copies[record := of_row[row]] > 1:
            copies[record] -= 1
            of_row[row] = len(copies) + len(originals)
            originals.append(record)
    copied = np.array(originals, np.int32)
    if not originals:
        return distinct, copied
    records = distinct.records.take(np.concatenate([np.arange(len(copies)), copied]))
    return Distinct(records, of_row, np.bincount(of_row), None), copied


def _as_array(pairs: list[tuple[int, int]]) -> NDArray[np.int32]:
    return np.array(pairs, np.int32).reshape(-1, 2)
