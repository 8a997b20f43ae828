"""Learning the model on the driver, from a sample of bounded size.

A uniform sample of a large table holds hardly any two rows of one entity. So each sampled record
brings its candidates from the whole table, which is all that ``sample_pairs`` reads on one machine
too.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa

from fuzzydedup.dedup.candidates.blocking import Candidates, distinct_pairs, pair_codes
from fuzzydedup.dedup.clean.records import lowest
from fuzzydedup.dedup.fields import Scheme
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.model.pair_sample import sample_pairs
from fuzzydedup.dedup.training import checked_model
from fuzzydedup.spark.arrow import Ids, array, places, records_of
from fuzzydedup.spark.partitions import Distributed
from fuzzydedup.spark.stages.records import PartitionedRecords


def draw_sample(partitioned: PartitionedRecords) -> pa.Table:
    """The records of lowest digest, in its order."""
    last = np.uint64(partitioned.last_sampled)
    parts = partitioned.partitions.gather(
        lambda _, records: records.filter(array(records, "digest") <= last), partitioned.records
    )
    sample = pa.concat_tables(parts)
    return sample.take(lowest(array(sample, "digest"), len(sample)))


def learn_model(
    partitioned: PartitionedRecords, scheme: Scheme, sampled: Ids, candidates: Distributed
) -> tuple[Model, list[str]]:
    """The model, and warnings."""
    pairs = pa.concat_tables(partitioned.partitions.gather(partial(_touching, sampled), candidates))
    left, right = array(pairs, "left"), array(pairs, "right")
    table = _fetch(partitioned, [sampled, left, right])
    records, sample = records_of(table, scheme.fields), places(table, sampled).astype(np.intp)
    sampled_pairs = sample_pairs(
        records,
        scheme.fields,
        Candidates(*distinct_pairs(pair_codes(places(table, left), places(table, right)))),
        sample,
        rows=partitioned.size,
        repeated=array(table, "copies") > 1,
    )
    model, notes = checked_model(scheme, sampled_pairs, records.take(sample))
    return replace(model), notes  # scoring leaves a model unfit to pickle


def _touching(ids: Ids, _: int, pairs: pa.Table) -> pa.Table:
    return pairs.filter(np.isin(array(pairs, "left"), ids) | np.isin(array(pairs, "right"), ids))


def _fetch(partitioned: PartitionedRecords, ids: Sequence[Ids]) -> pa.Table:
    wanted = np.unique(np.concatenate(ids))
    parts = partitioned.partitions.gather(
        lambda _, records: records.filter(np.isin(array(records, "id"), wanted)),
        partitioned.records,
    )
    return pa.concat_tables(parts)
