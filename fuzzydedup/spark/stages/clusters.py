"""From scored pairs to clusters.

Clustering never looks beyond the records that scored pairs connect. So each connected component
goes whole to one partition, and the clustering of one machine runs on it there.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.records import mix
from fuzzydedup.dedup.cluster.agglomerate import Clustering
from fuzzydedup.dedup.cluster.rules import Rules
from fuzzydedup.dedup.fields import Plan
from fuzzydedup.dedup.model.mixture import Model, odds
from fuzzydedup.dedup.model.score import Scored, score_pairs
from fuzzydedup.dedup.pipeline import MOST_WIDENINGS, is_large, judge
from fuzzydedup.dedup.tuning import HOPELESS
from fuzzydedup.spark.arrow import (
    Ids,
    array,
    distinct_rows,
    keys_of,
    partition_by_hash,
    partition_of,
    places,
    records_of,
)
from fuzzydedup.spark.partitions import Distributed, Partitions, Routed
from fuzzydedup.spark.stages.candidates import find_blocks, find_pairs, score
from fuzzydedup.spark.stages.components import find_roots
from fuzzydedup.spark.stages.records import PartitionedRecords

LARGEST_COMPONENT = 500_000
"""The most records that one task is given to cluster."""

_BY_RULE = -1  # the round of edges that are no scored pairs


class Clustered(NamedTuple):
    verdicts: Distributed
    """For each record that is repeated or in a scored pair: id, label (the lowest id of its
    cluster), the cluster's records and size (in rows), and confidence."""
    notes: list[str]


def find_clusters(
    partitioned: PartitionedRecords,
    scored: Distributed,
    model: Model,
    rules: Rules,
    threshold: float,
) -> Clustered:
    """Cluster, then widen as one machine does: search again among the large clusters."""
    partitions, plan = partitioned.partitions, model.scheme.plan
    edges = partitions.keep(partial(_with_round, 0), scored)
    if rules.together:
        keys = partitions.send(partial(_keys, rules, partitions.total), partitioned.records)
        edges = partitions.keep(
            partial(_with_round, _BY_RULE), partitions.send(_sharing, keys), edges
        )
    merges, notes = -1, list[str]()
    for widening in range(MOST_WIDENINGS + 1):
        edges, roots = _bounded_components(partitioned, edges, threshold, notes)
        members = partitions.send(partial(_members, partitions.total), partitioned.records, roots)
        links = partitions.send(partial(_links, partitions.total), edges, roots)
        verdicts = partitions.send(partial(_clustered, model, rules, threshold), members, links)
        merged, large = np.sum(
            partitions.gather(partial(_progress, plan), verdicts), axis=0
        ).tolist()
        if merged <= merges or large < 2 or widening == MOST_WIDENINGS:
            break
        merges = merged
        leaders = partitions.keep(partial(_leaders, plan), partitioned.records, verdicts)
        pairs = find_pairs(partitions, find_blocks(partitions, leaders, large, model.scheme), plan)
        found = score(partitions, leaders, pairs, model, HOPELESS)
        edges = partitions.keep(partial(_with_round, widening + 1), found, edges)
    return Clustered(verdicts, list(dict.fromkeys(notes)))


def is_label(verdicts: pa.Table) -> NDArray[np.bool_]:
    """Whether each record is the one that stands for its cluster."""
    return np.asarray(array(verdicts, "id") == array(verdicts, "label"))


def _with_round(number: int, _: int, found: pa.Table, *earlier: pa.Table) -> pa.Table:
    return pa.concat_tables([*earlier, found.append_column("round", [np.full(len(found), number)])])


def _keys(rules: Rules, total: int, _: int, records: pa.Table) -> Routed:
    keys = keys_of(records, rules).together
    rows, rule = np.nonzero(keys)
    values = mix(keys[rows, rule] + rule.astype(np.uint64))
    table = pa.table({"key": values, "id": array(records, "id")[rows]})
    return Routed(partition_by_hash(values, total), table)


def _sharing(_: int, keys: pa.Table) -> Routed:
    """Edges that only bring the records that share a value into one component."""
    values, ids = distinct_rows(array(keys, "key"), array(keys, "id"))
    later = np.flatnonzero(values[1:] == values[:-1]) + 1
    bits = np.full(len(later), np.inf, np.float32)
    edges = pa.table({"left": ids[later - 1], "right": ids[later], "bits": bits})
    return Routed(partition_of(ids[later - 1]), edges)


def _bounded_components(
    partitioned: PartitionedRecords, edges: Distributed, threshold: float, notes: list[str]
) -> tuple[Distributed, Distributed]:
    """Break up what no task could hold: drop its doubtful pairs, then those between partitions."""
    partitions = partitioned.partitions
    roots = find_roots(partitions, edges)
    for least in (odds(threshold), None):
        giants = _giants(partitions, roots) if partitioned.size > LARGEST_COMPONENT else []
        if not giants:
            break
        how = "without its doubtful pairs" if least is not None else "in pieces"
        notes.append(
            f"A chain of more than {LARGEST_COMPONENT:,} alike rows was clustered {how}, so some "
            "duplicates in it may be missed."
        )
        edges = partitions.keep(partial(_thinned, giants, least), edges, roots)
        roots = find_roots(partitions, edges)
    return edges, roots


def _giants(partitions: Partitions, roots: Distributed) -> list[int]:
    def tally(_: int, table: pa.Table) -> Routed:
        found, counts = np.unique(array(table, "root"), return_counts=True)
        return Routed(partition_of(found), pa.table({"root": found, "count": counts}))

    def giants(most: int, _: int, table: pa.Table) -> list[int]:
        found, which = np.unique(array(table, "root"), return_inverse=True)
        return list(found[np.bincount(which, array(table, "count")) > most].tolist())

    parts = partitions.gather(partial(giants, LARGEST_COMPONENT), partitions.send(tally, roots))
    return [root for part in parts for root in part]


def _thinned(
    giants: list[int], least: float | None, partition: int, edges: pa.Table, roots: pa.Table
) -> pa.Table:
    stays = (
        partition_of(array(edges, "right")) == partition
        if least is None
        else array(edges, "bits") >= least
    )
    return edges.filter(stays | ~np.isin(_roots_of(edges, roots), giants))


def _roots_of(edges: pa.Table, roots: pa.Table) -> Ids:
    return array(roots, "root")[places(roots, array(edges, "left"))]


def _meeting_place(roots: Ids, total: int) -> Ids:
    """Not the root's own partition: roots are lowest ids, so the first few have most of them."""
    return partition_by_hash(mix(roots.astype(np.uint64)), total)


def _members(total: int, _: int, records: pa.Table, roots: pa.Table) -> Routed:
    root, chosen = array(records, "id"), array(records, "copies") > 1
    linked = places(records, array(roots, "id"))
    root[linked], chosen[linked] = array(roots, "root"), True
    return Routed(
        _meeting_place(root[chosen], total), records.drop_columns("digest").filter(chosen)
    )


def _links(total: int, _: int, edges: pa.Table, roots: pa.Table) -> Routed:
    return Routed(_meeting_place(_roots_of(edges, roots), total), edges)


def _clustered(
    model: Model, rules: Rules, threshold: float, _: int, members: pa.Table, links: pa.Table
) -> Routed:
    records, ids = records_of(members, model.scheme.fields), array(members, "id")
    ends = (places(members, array(links, end)) for end in ("left", "right"))
    scored, rounds = Scored(next(ends), next(ends), array(links, "bits")), array(links, "round")
    clustering = Clustering(records, model, threshold, keys=keys_of(members, rules))
    for number in np.unique(rounds[rounds != _BY_RULE]):
        clustering.grow(Scored(*(column[rounds == number] for column in scored)))

    scored = Scored(*(column[rounds != _BY_RULE] for column in scored))

    copies = array(members, "copies")
    repeated = np.flatnonzero(copies > 1).astype(np.int32)
    equal = score_pairs(records, model, repeated, repeated, least=-np.inf)
    is_alone, confidence = judge(clustering, scored, equal, threshold)
    labels = clustering.labels()
    verdicts = {
        "id": ids,
        "label": ids[labels],
        "records": np.bincount(labels)[labels],
        "size": np.where(is_alone, 1, np.bincount(labels, copies)[labels]).astype(np.int64),
        "confidence": confidence,
    }
    return Routed(partition_of(ids), pa.table(verdicts))


def _leader_ids(plan: Plan, verdicts: pa.Table) -> Ids:
    return array(verdicts, "id")[is_label(verdicts) & is_large(array(verdicts, "records"), plan)]


def _progress(plan: Plan, _: int, verdicts: pa.Table) -> tuple[int, int]:
    """How many merges were made, and how many clusters are large."""
    return int(np.count_nonzero(~is_label(verdicts))), len(_leader_ids(plan, verdicts))


def _leaders(plan: Plan, _: int, records: pa.Table, verdicts: pa.Table) -> pa.Table:
    return records.take(np.sort(places(records, _leader_ids(plan, verdicts))))
