"""Learning the model on the driver, from a sample of bounded size.

A uniform sample of a large table holds hardly any two rows of one entity. So each sampled record
brings its candidates from the whole table, which is all that the survey reads on one machine too.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from fuzzydedup.dedup.candidates import Candidates, distinct_pairs, pair_codes
from fuzzydedup.dedup.learn import learn
from fuzzydedup.dedup.model import Model
from fuzzydedup.dedup.records import lowest
from fuzzydedup.dedup.scheme import Scheme
from fuzzydedup.dedup.survey import survey
from fuzzydedup.spark.grid import Spread
from fuzzydedup.spark.homes import Settled
from fuzzydedup.spark.tables import Ids, array, places, records_of


def draw_sample(settled: Settled) -> pa.Table:
    """The records of lowest digest, in its order."""
    last = np.uint64(settled.last_sampled)
    parts = settled.grid.gather(
        lambda _, records: records.filter(array(records, "digest") <= last), settled.records
    )
    sample = pa.concat_tables(parts)
    return sample.take(lowest(array(sample, "digest"), len(sample)))


def learn_model(settled: Settled, scheme: Scheme, sampled: Ids, candidates: Spread) -> Model:
    pairs = pa.concat_tables(settled.grid.gather(partial(_touching, sampled), candidates))
    left, right = array(pairs, "left"), array(pairs, "right")
    table = _fetch(settled, [sampled, left, right])
    surveyed = survey(
        records_of(table, scheme.fields),
        scheme.fields,
        Candidates(*distinct_pairs(pair_codes(places(table, left), places(table, right)))),
        places(table, sampled).astype(np.intp),
        rows=settled.size,
        repeated=array(table, "copies") > 1,
    )
    return learn(scheme, surveyed)


def _touching(ids: Ids, _: int, pairs: pa.Table) -> pa.Table:
    return pairs.filter(np.isin(array(pairs, "left"), ids) | np.isin(array(pairs, "right"), ids))


def _fetch(settled: Settled, ids: Sequence[Ids]) -> pa.Table:
    wanted = np.unique(np.concatenate(ids))
    parts = settled.grid.gather(
        lambda _, records: records.filter(np.isin(array(records, "id"), wanted)), settled.records
    )
    return pa.concat_tables(parts)
