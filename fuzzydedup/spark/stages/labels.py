"""Numbering the clusters, and handing each record's verdict to the rows that it stands for.

A DataFrame's rows have no dependable order, so a row is known by ``content``, a hash of its cells,
and clusters are numbered in the order of their records. The same rows get the same numbers however
they are ordered and partitioned.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from fuzzydedup.api.results.clusters import rounded
from fuzzydedup.spark.arrow import Ids, array, partition_of, places
from fuzzydedup.spark.partitions import Distributed, Routed
from fuzzydedup.spark.stages.clusters import is_label
from fuzzydedup.spark.stages.records import PartitionedRecords


class Labels(NamedTuple):
    contents: Distributed
    """content, cluster_id, size and confidence. Identical rows that are each alone share an entry,
    and own the ids that follow its cluster_id."""
    clusters: int
    """Of two or more rows. They are numbered first."""
    singles: int


def label_rows(partitioned: PartitionedRecords, verdicts: Distributed) -> Labels:
    partitions = partitioned.partitions
    verdicts = partitions.keep(_for_all_records, partitioned.records, verdicts)
    counts = np.array(partitions.gather(_count_clusters, verdicts))
    clusters, singles = counts.sum(axis=0).tolist()
    first_ids = np.cumsum(counts, axis=0) - counts + [1, 1 + clusters]
    numbers = partitions.send(
        partial(_answer, first_ids[:, 0]), verdicts, partitions.send(_ask, verdicts)
    )
    contents = partitions.send(
        partial(_contents, first_ids[:, 1]), verdicts, numbers, partitioned.rows
    )
    partitions.gather(lambda *_: None, contents)  # once it is on disk, nothing else need be kept
    return Labels(contents, clusters, singles)


def _for_all_records(_: int, records: pa.Table, verdicts: pa.Table) -> pa.Table:
    """A record that nothing resembles is surely alone."""
    table, judged = (
        records.select(["id", "digest", "copies"]),
        places(records, array(verdicts, "id")),
    )
    defaults = {
        "label": array(records, "id"),
        "size": np.ones(len(records), np.int64),
        "confidence": np.ones(len(records), np.float32),
    }
    for name, values in defaults.items():
        values[judged] = array(verdicts, name)
        table = table.append_column(name, [values])
    return table


def _cluster_labels(verdicts: pa.Table) -> Ids:
    return array(verdicts, "id")[is_label(verdicts) & (array(verdicts, "size") > 1)]


def _count_clusters(_: int, verdicts: pa.Table) -> tuple[int, int]:
    singles = array(verdicts, "copies")[array(verdicts, "size") == 1].sum()
    return len(_cluster_labels(verdicts)), int(singles)


def _ask(_: int, verdicts: pa.Table) -> Routed:
    members = verdicts.select(["id", "label"]).filter(array(verdicts, "size") > 1)
    return Routed(partition_of(array(members, "label")), members)


def _answer(first_ids: Ids, partition: int, verdicts: pa.Table, members: pa.Table) -> Routed:
    numbers = first_ids[partition] + np.searchsorted(
        _cluster_labels(verdicts), array(members, "label")
    )
    return Routed(
        partition_of(array(members, "id")), pa.table({"id": members["id"], "number": numbers})
    )


def _contents(
    first_ids: Ids, partition: int, verdicts: pa.Table, numbers: pa.Table, rows: pa.Table
) -> Routed:
    rows = rows.group_by(["content", "digest"]).aggregate([("copies", "sum")])
    digests = array(verdicts, "digest")
    by_digest = np.argsort(digests)
    record = by_digest[np.searchsorted(digests[by_digest], array(rows, "digest"))]
    rows = rows.append_column("record", [record])
    rows = rows.sort_by([("record", "ascending"), ("content", "ascending")])
    record = array(rows, "record")

    number = np.zeros(len(verdicts), np.int64)
    number[places(verdicts, array(numbers, "id"))] = array(numbers, "number")
    size = array(verdicts, "size")[record]
    singles = np.where(size == 1, array(rows, "copies_sum"), 0)
    own_ids = first_ids[partition] + np.cumsum(singles) - singles
    table = {
        "content": rows["content"],
        "cluster_id": np.where(size == 1, own_ids, number[record]),
        "size": size,
        "confidence": rounded(array(verdicts, "confidence")[record]),
    }
    return Routed(np.full(len(rows), partition), pa.table(table))
