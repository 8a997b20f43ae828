"""Each record's nearest records, by key, and their scores.

Keys are sent to partitions by their hashes, and become blocks there. Each block goes back whole to
the partitions of its members, which then hold all that the search for their own records reads. The
pairs within a block are never listed, and only the few nearest to each record travel on.
"""

from functools import partial

import numpy as np
import pyarrow as pa

from fuzzydedup.dedup.candidates.blocking import distinct_pairs, make_blocks, nearest_pairs
from fuzzydedup.dedup.candidates.kernels.neighbours import Neighbourhood
from fuzzydedup.dedup.candidates.keys import Keys, key_makers
from fuzzydedup.dedup.clean.records import Hashes, Records, Rows, mix, prepare
from fuzzydedup.dedup.fields import Plan, Scheme
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.model.score import score_pairs
from fuzzydedup.spark.arrow import (
    array,
    distinct_rows,
    firsts,
    flat,
    lists,
    partition_by_hash,
    partition_of,
    places,
    records_of,
)
from fuzzydedup.spark.partitions import Distributed, Partitions, Routed
from fuzzydedup.text.column import Column

HOT = 2048
"""A key that more records of one partition hold is split: they get a key of their own."""

_SIGN = np.uint64(1 << 63)


def find_blocks(
    partitions: Partitions, records: Distributed, size: int, scheme: Scheme
) -> Distributed:
    """The blocks among so many records: members, weight, family, and whether it is a run."""
    keys = partitions.send(partial(_keys, scheme, partitions.total), records)
    return partitions.send(partial(_blocks, scheme, size), keys)


def find_pairs(partitions: Partitions, blocks: Distributed, plan: Plan) -> Distributed:
    """The candidates: left and right, in the partition of the right. A pair may be there twice."""
    return partitions.send(partial(_nearest, plan), blocks, partitions.send(_weights, blocks))


def count_crowded(
    partitions: Partitions, records: Distributed, blocks: Distributed, scheme: Scheme
) -> int:
    """How many records have no key of whole values but crowded ones."""

    def count(partition: int, records: pa.Table, blocks: pa.Table) -> int:
        members = flat(blocks.filter(blocks["is_run"]), "members")[0]
        ids, runs = np.unique(members[partition_of(members) == partition], return_counts=True)
        for keys in _families(
            records_of(records.take(places(records, ids)), scheme.fields), scheme
        ):
            runs[keys.rows] -= keys.is_whole
        return int(np.count_nonzero(runs == 0))

    return sum(partitions.gather(count, records, blocks))


def score(
    partitions: Partitions, records: Distributed, pairs: Distributed, model: Model, least: float
) -> Distributed:
    """The pairs with odds of at least ``least``: left, right and bits, where the left is."""
    return partitions.keep(
        partial(_scored, model, least), records, partitions.send(send_visitors, records, pairs)
    )


def _families(records: Records, scheme: Scheme) -> list[Keys]:
    return [make() for make in key_makers(records, scheme.plan)]


def _keys(scheme: Scheme, total: int, partition: int, records: pa.Table) -> Routed:
    families = _families(records_of(records, scheme.fields), scheme)
    hashes = np.concatenate([_split_hot(keys.hashes, partition) for keys in families])
    sizes = [len(keys.rows) for keys in families]
    table = {
        "family": np.repeat(np.arange(len(families), dtype=np.int16), sizes),
        "key": hashes,
        "id": array(records, "id")[np.concatenate([keys.rows for keys in families])],
    }
    # One machine lists blocks by signed key, and their order settles ties between neighbours.
    return Routed(partition_by_hash(hashes ^ _SIGN, total), pa.table(table))


def _split_hot(hashes: Hashes, partition: int) -> Hashes:
    ordered = np.sort(hashes)
    hot = np.unique(ordered[HOT:][ordered[HOT:] == ordered[:-HOT]])
    return np.where(np.isin(hashes, hot), mix(hashes + np.uint64(partition + 1)), hashes)


def _blocks(scheme: Scheme, size: int, _: int, keys: pa.Table) -> Routed:
    no_rows = [Column(name, [], np.empty(0, np.int32)) for f in scheme.fields for name in f.columns]
    family_of, hashes, all_ids = (array(keys, name) for name in ("family", "key", "id"))
    tables = []
    for number, family in enumerate(_families(prepare(no_rows, scheme.fields), scheme)):
        chosen = np.flatnonzero(family_of == number)
        ids, rows = np.unique(all_ids[chosen], return_inverse=True)
        held = family._replace(hashes=hashes[chosen], rows=rows.astype(np.int32))
        blocks = make_blocks(held, len(ids), scheme.plan.largest_block, size)
        table = {
            "family": np.full(len(blocks.sizes), number, np.int16),
            "is_run": np.cumsum(blocks.sizes) > len(blocks.members) - len(blocks.cut),
            "weight": blocks.weights,
            "members": lists(ids[blocks.members], blocks.sizes),
        }
        tables.append(pa.table(table))
    table = pa.concat_tables(tables)
    members, sizes = flat(table, "members")
    block, partition = np.repeat(np.arange(len(sizes)), sizes), partition_of(members)
    once = firsts(block, partition)
    return Routed(partition[once], table.take(block[once]))


def _weights(partition: int, blocks: pa.Table) -> Routed:
    """Tell the partitions that see a record in some of its blocks what all of them weigh."""
    members, sizes = flat(blocks, "members")
    block, targets = np.repeat(np.arange(len(sizes)), sizes), partition_of(members)
    own = np.flatnonzero(targets == partition)
    ids, rows = np.unique(members[own], return_inverse=True)
    totals = np.bincount(rows, array(blocks, "weight")[block[own]]).astype(np.float64)

    # Pair each other partition of a block with each of our records in that block.
    others = firsts(block, targets)
    others = others[targets[others] != partition]
    counts = np.bincount(block[own], minlength=len(sizes))
    starts, counts = (np.cumsum(counts) - counts)[block[others]], counts[block[others]]
    ours = np.arange(counts.sum()) + np.repeat(starts - (np.cumsum(counts) - counts), counts)
    codes = np.repeat(targets[others], counts) << 32 | rows[ours]
    to, told = distinct_pairs(codes)
    return Routed(to, pa.table({"id": ids[told], "total": totals[told]}))


def _nearest(plan: Plan, partition: int, blocks: pa.Table, visitors: pa.Table) -> Routed:
    blocks = blocks.take(np.lexsort((array(blocks, "is_run"), array(blocks, "family"))))
    (members, sizes), weights = flat(blocks, "members"), array(blocks, "weight")
    ids, rows = np.unique(members, return_inverse=True)

    # A record of another partition gets one more block, alone, that weighs what its unseen ones do.
    strangers = np.searchsorted(ids, array(visitors, "id"))
    unseen = array(visitors, "total") - np.bincount(rows, np.repeat(weights, sizes))[strangers]
    neighbourhood = Neighbourhood(
        np.concatenate([rows, strangers]).astype(np.int32),
        np.cumsum(np.concatenate([[0], sizes, np.ones_like(strangers)])),
        np.concatenate([weights, unseen]).astype(np.float32),
        np.arange(len(ids), dtype=np.int32),
    )
    own = slice(*np.searchsorted(partition_of(ids), [partition, partition + 1]))
    left, right = distinct_pairs(nearest_pairs(neighbourhood, plan, own))
    return Routed(partition_of(ids[right]), pa.table({"left": ids[left], "right": ids[right]}))


def send_visitors(_: int, records: pa.Table, pairs: pa.Table) -> Routed:
    """A record goes once to each partition where it has partners, with a list of them."""
    right, left = distinct_rows(array(pairs, "right"), array(pairs, "left"))
    starts = firsts(right, partition_of(left))
    table = _comparable(records).take(places(records, right[starts]))
    partners = lists(left, np.diff(starts, append=len(left)))
    return Routed(partition_of(left[starts]), table.append_column("partners", partners))


def visited(records: pa.Table, visitors: pa.Table) -> tuple[pa.Table, Rows, Rows]:
    """The records of a partition's pairs, and each pair as two places among them."""
    partners, sizes = flat(visitors, "partners")
    hosts, left = np.unique(places(records, partners), return_inverse=True)
    right = len(hosts) + np.repeat(np.arange(len(sizes)), sizes)
    table = pa.concat_tables([_comparable(records).take(hosts), visitors.drop_columns("partners")])
    return table, left.astype(np.int32), right.astype(np.int32)


def _scored(model: Model, least: float, _: int, records: pa.Table, visitors: pa.Table) -> pa.Table:
    table, left, right = visited(records, visitors)
    found = score_pairs(records_of(table, model.scheme.fields), model, left, right, least=least)
    ids = array(table, "id")
    return pa.table({"left": ids[found.left], "right": ids[found.right], "bits": found.bits})


def _comparable(records: pa.Table) -> pa.Table:
    return records.drop_columns(["digest", "copies"])
