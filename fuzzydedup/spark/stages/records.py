"""From batches of text to distinct records in their partitions, with the counts of their values."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa

from fuzzydedup.dedup.clean.records import Hashes, content_order, mix, sort_keys
from fuzzydedup.dedup.cluster.rules import Rules, digest
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.profile.profiler import SAMPLE_ROWS, row_digests, sample_rows
from fuzzydedup.spark.arrow import (
    CELLS,
    array,
    columns_of,
    firsts,
    keys_of,
    new_ids,
    partition_by_hash,
    records_of,
)
from fuzzydedup.spark.partitions import Distributed, Partitions, Routed
from fuzzydedup.text.column import Column

if TYPE_CHECKING:
    from pyspark import RDD

PARTITION_ROWS = 200_000
"""The rows of one task, which then needs under a gigabyte."""

_FEWEST_ROWS = 250  # to be worth a task of their own
_SAMPLED_FOR_BOUNDS = 100_000  # twenty for each partition of a billion rows


class PartitionedRecords(NamedTuple):
    partitions: Partitions
    records: Distributed
    """id, digest, copies, counts (one for each slot) and the cells of one row; sorted by id."""
    size: int
    """How many records there are."""
    rows: Distributed
    """The rows that the records stand for: content, digest and copies."""
    last_sampled: int
    """The records whose digest is no higher are a uniform sample."""


def sample_batches(batches: "RDD") -> list[Column]:
    """The very rows that one machine would profile."""
    return sample_rows(columns_of(_lowest(batches.map(_with_row_digests), SAMPLE_ROWS)))


def partition_records(
    batches: "RDD", fields: Sequence[Field], rules: Rules, rows: int, cores: int
) -> PartitionedRecords:
    """Collapse rows that are equal once cleaned, keys and all, and give each a partition."""
    storage = batches.getStorageLevel()
    cleaned = batches.map(partial(_cleaned, fields, rules)).persist(storage)
    try:
        sample = _lowest(cleaned.map(lambda t: t.select(["digest", "order"])), _SAMPLED_FOR_BOUNDS)
        total = max(-(-rows // PARTITION_ROWS), min(cores, rows // _FEWEST_ROWS))
        orders = np.unique(array(sample, "order"))
        bounds = np.unique(orders[np.arange(total) * len(orders) // total])[1:]
        partitions = Partitions(len(bounds) + 1, storage)
        arrived = partitions.scatter(partial(_by_order, bounds), cleaned)
        size = sum(partitions.gather(lambda _, table: len(table["digest"].unique()), arrived))
    finally:
        cleaned.unpersist()
    records = _counted(partitions, partitions.keep(partial(_collapsed, fields), arrived))
    return PartitionedRecords(
        partitions, records, size, arrived, int(array(sample, "digest")[:SAMPLE_ROWS][-1])
    )


def _lowest(tables: "RDD", most: int) -> pa.Table:
    """A row for each of the lowest digests. A worker folds the tables, so the driver gets one."""

    def shrink(*parts: pa.Table) -> pa.Table:
        table = pa.concat_tables(parts)
        return table.take(np.unique(array(table, "digest"), return_index=True)[1][:most])

    folded = tables.map(lambda table: (0, shrink(table))).reduceByKey(shrink, 1, int)
    return folded.collect()[0][1]


def _with_row_digests(batch: pa.Table) -> pa.Table:
    return batch.drop_columns("content").append_column("digest", [row_digests(columns_of(batch))])


def _cleaned(fields: Sequence[Field], rules: Rules, batch: pa.Table) -> pa.Table:
    """Identical rows become one here, so that a million of them do not burden one partition."""
    contents = batch["content"].combine_chunks().dictionary_encode().indices.to_numpy()
    _, kept, copies = np.unique(contents, return_index=True, return_counts=True)
    names = [*(name for field in fields for name in field.columns), *rules.columns]
    used = dict.fromkeys(CELLS + name for name in names)
    table = batch.select(["content", *used]).take(kept)
    records = records_of(table, fields)
    order = sort_keys(records, np.arange(len(records)), records.digests)
    digests = records.digests + digest(np.hstack(keys_of(table, rules)))
    for name, values in ("digest", digests), ("order", order), ("copies", copies):
        table = table.append_column(name, [values])
    return table


def _by_order(bounds: Hashes, table: pa.Table) -> Routed:
    return Routed(np.searchsorted(bounds, array(table, "order"), "right"), table)


def _collapsed(fields: Sequence[Field], partition: int, rows: pa.Table) -> pa.Table:
    digests = array(rows, "digest")
    order = content_order(array(rows, "order"), digests)
    starts = firsts(digests[order])
    table = rows.drop_columns(["content", "order", "copies"]).take(order[starts])
    records = records_of(table, fields)
    values = mix(np.add(records.hashes[records.codes], np.array(records.owners, np.uint64)))
    return (
        table.append_column("id", [new_ids(partition, len(table))])
        .append_column("copies", [np.add.reduceat(array(rows, "copies")[order], starts)])
        .append_column("values", pa.FixedSizeListArray.from_arrays(values.ravel(), values.shape[1]))
    )


def _counted(partitions: Partitions, records: Distributed) -> Distributed:
    """Each partition tallies its values, the tallies of a value meet, and the sums go back."""
    tallies = partitions.send(partial(_tally, partitions.total), records)
    return partitions.keep(_with_counts, records, partitions.send(_sum_tallies, tallies))


def _values(records: pa.Table) -> Hashes:
    """A hash of each record's value in each field."""
    return np.asarray(records["values"].combine_chunks().flatten())


def _tally(total: int, partition: int, records: pa.Table) -> Routed:
    values, counts = np.unique(_values(records), return_counts=True)
    senders = np.full(len(values), partition, np.int32)
    table = pa.table({"value": values, "count": counts.astype(np.int32), "sender": senders})
    return Routed(partition_by_hash(values, total), table)


def _sum_tallies(_: int, tallies: pa.Table) -> Routed:
    which = np.unique(array(tallies, "value"), return_inverse=True)[1]
    sums = np.bincount(which, array(tallies, "count"))[which]
    counts = np.minimum(sums, np.iinfo(np.int32).max).astype(np.int32)
    return Routed(array(tallies, "sender"), pa.table({"count": counts}))


def _with_counts(_: int, records: pa.Table, sums: pa.Table) -> pa.Table:
    """The values went out in order, to partitions in order, so their sums come back so too."""
    counts = array(sums, "count")[np.unique(_values(records), return_inverse=True)[1]]
    column = pa.FixedSizeListArray.from_arrays(counts, records["values"].type.list_size)
    return records.drop_columns("values").append_column("counts", column)
