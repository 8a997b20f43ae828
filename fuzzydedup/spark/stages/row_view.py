"""Telling each record how close its two best candidates are, for the whole-row view."""

from functools import partial

import numpy as np
import pyarrow as pa

from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.model.trust import settled
from fuzzydedup.dedup.model.whole_row import WholeRows
from fuzzydedup.dedup.row_view.rivals import closest_two, have_clear_partner
from fuzzydedup.spark.arrow import array, closest_of, partition_of, places, records_of
from fuzzydedup.spark.partitions import Distributed, Routed
from fuzzydedup.spark.stages.candidates import send_visitors, visited
from fuzzydedup.spark.stages.records import PartitionedRecords


def with_closest(
    partitioned: PartitionedRecords, pairs: Distributed, model: Model
) -> tuple[PartitionedRecords, Model]:
    """The records with one more column, and the model that knows how many have a clear partner."""
    partitions, records = partitioned.partitions, partitioned.records
    visitors = partitions.send(send_visitors, records, pairs)
    measured = partitions.send(partial(_measure, model), records, visitors)
    records = partitions.keep(_with_column, records, measured)
    clear = partitions.gather(lambda _, own: have_clear_partner(closest_of(own)).sum(), records)
    return partitioned._replace(records=records), settled(model, int(sum(clear)), partitioned.size)


def _measure(model: Model, _: int, records: pa.Table, visitors: pa.Table) -> Routed:
    """Of the pairs that meet here, only each record's best two need travel back to it."""
    table, left, right = visited(records, visitors)
    closeness = (
        WholeRows(records_of(table, model.scheme.fields), model).overlap(left, right).closeness
    )
    best = closest_two(len(table), np.concatenate([left, right]), np.tile(closeness, (2, 1)))
    ids, (likeness, cosine) = np.repeat(array(table, "id"), 2), best.reshape(-1, 2).T
    return Routed(partition_of(ids), pa.table({"id": ids, "likeness": likeness, "cosine": cosine}))


def _with_column(_: int, records: pa.Table, measured: pa.Table) -> pa.Table:
    closeness = np.column_stack([array(measured, "likeness"), array(measured, "cosine")])
    closest = closest_two(len(records), places(records, array(measured, "id")), closeness)
    return records.append_column("closest", pa.FixedSizeListArray.from_arrays(closest.ravel(), 4))
