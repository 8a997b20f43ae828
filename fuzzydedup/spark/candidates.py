"""Each record's nearest records, by key, and their scores.

Keys are sent to homes by their hashes, and become blocks there. Each block goes back whole to the
homes of its members, which then hold all that the search for their own records reads. The pairs
within a block are never listed, and only the few nearest to each record travel on.
"""

from functools import partial

import numpy as np
import pyarrow as pa

from fuzzydedup.dedup.candidates import distinct_pairs, make_blocks, nearest_pairs
from fuzzydedup.dedup.kernels.neighbours import Neighbourhood
from fuzzydedup.dedup.keys import Keys, key_makers
from fuzzydedup.dedup.model import Model
from fuzzydedup.dedup.records import Hashes, Records, mix, prepare
from fuzzydedup.dedup.scheme import Plan, Scheme
from fuzzydedup.dedup.score import score_pairs
from fuzzydedup.spark.grid import Grid, Post, Spread
from fuzzydedup.spark.tables import (
    array,
    distinct_rows,
    firsts,
    flat,
    home_by_hash,
    home_of,
    lists,
    places,
    records_of,
)
from fuzzydedup.text.column import Column

HOT = 2048
"""A key that more records of one home hold is split: they get a key of that home's own."""

_SIGN = np.uint64(1 << 63)


def find_blocks(grid: Grid, records: Spread, size: int, scheme: Scheme) -> Spread:
    """The blocks among so many records: members, weight, family, and whether it is a run."""
    keys = grid.send(partial(_keys, scheme, grid.homes), records)
    return grid.send(partial(_blocks, scheme, size), keys)


def find_pairs(grid: Grid, blocks: Spread, plan: Plan) -> Spread:
    """The candidates: left and right, at the home of the right. A pair may be there twice."""
    return grid.send(partial(_nearest, plan), blocks, grid.send(_weights, blocks))


def count_crowded(grid: Grid, records: Spread, blocks: Spread, scheme: Scheme) -> int:
    """How many records have no key of whole values but crowded ones."""

    def count(home: int, records: pa.Table, blocks: pa.Table) -> int:
        members = flat(blocks.filter(blocks["is_run"]), "members")[0]
        ids, runs = np.unique(members[home_of(members) == home], return_counts=True)
        for keys in _families(
            records_of(records.take(places(records, ids)), scheme.fields), scheme
        ):
            runs[keys.rows] -= keys.is_whole
        return int(np.count_nonzero(runs == 0))

    return sum(grid.gather(count, records, blocks))


def score(grid: Grid, records: Spread, pairs: Spread, model: Model, least: float) -> Spread:
    """The pairs with odds of at least ``least``: left, right and bits, at the home of the left."""
    return grid.keep(partial(_scored, model, least), records, grid.send(_visitors, records, pairs))


def _families(records: Records, scheme: Scheme) -> list[Keys]:
    return [make() for make in key_makers(records, scheme.plan)]


def _keys(scheme: Scheme, homes: int, home: int, records: pa.Table) -> Post:
    families = _families(records_of(records, scheme.fields), scheme)
    hashes = np.concatenate([_split_hot(keys.hashes, home) for keys in families])
    sizes = [len(keys.rows) for keys in families]
    table = {
        "family": np.repeat(np.arange(len(families), dtype=np.int16), sizes),
        "key": hashes,
        "id": array(records, "id")[np.concatenate([keys.rows for keys in families])],
    }
    # One machine lists blocks by signed key, and their order settles ties between neighbours.
    return Post(home_by_hash(hashes ^ _SIGN, homes), pa.table(table))


def _split_hot(hashes: Hashes, home: int) -> Hashes:
    ordered = np.sort(hashes)
    hot = np.unique(ordered[HOT:][ordered[HOT:] == ordered[:-HOT]])
    return np.where(np.isin(hashes, hot), mix(hashes + np.uint64(home + 1)), hashes)


def _blocks(scheme: Scheme, size: int, _: int, keys: pa.Table) -> Post:
    no_rows = [Column(field.column, [], np.empty(0, np.int32)) for field in scheme.fields]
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
    block, home = np.repeat(np.arange(len(sizes)), sizes), home_of(members)
    once = firsts(block, home)
    return Post(home[once], table.take(block[once]))


def _weights(home: int, blocks: pa.Table) -> Post:
    """Tell the homes that see a record in some of its blocks what all of them weigh."""
    members, sizes = flat(blocks, "members")
    block, homes = np.repeat(np.arange(len(sizes)), sizes), home_of(members)
    own = np.flatnonzero(homes == home)
    ids, rows = np.unique(members[own], return_inverse=True)
    totals = np.bincount(rows, array(blocks, "weight")[block[own]]).astype(np.float64)

    # Pair each other home of a block with each of our records in that block.
    others = firsts(block, homes)
    others = others[homes[others] != home]
    counts = np.bincount(block[own], minlength=len(sizes))
    starts, counts = (np.cumsum(counts) - counts)[block[others]], counts[block[others]]
    ours = np.arange(counts.sum()) + np.repeat(starts - (np.cumsum(counts) - counts), counts)
    codes = np.repeat(homes[others], counts) << 32 | rows[ours]
    to, told = distinct_pairs(codes)
    return Post(to, pa.table({"id": ids[told], "total": totals[told]}))


def _nearest(plan: Plan, home: int, blocks: pa.Table, visitors: pa.Table) -> Post:
    blocks = blocks.take(np.lexsort((array(blocks, "is_run"), array(blocks, "family"))))
    (members, sizes), weights = flat(blocks, "members"), array(blocks, "weight")
    ids, rows = np.unique(members, return_inverse=True)

    # A record of another home gets one more block, alone, that weighs what its unseen ones do.
    strangers = np.searchsorted(ids, array(visitors, "id"))
    unseen = array(visitors, "total") - np.bincount(rows, np.repeat(weights, sizes))[strangers]
    neighbourhood = Neighbourhood(
        np.concatenate([rows, strangers]).astype(np.int32),
        np.cumsum(np.concatenate([[0], sizes, np.ones_like(strangers)])),
        np.concatenate([weights, unseen]).astype(np.float32),
        np.arange(len(ids), dtype=np.int32),
    )
    own = slice(*np.searchsorted(home_of(ids), [home, home + 1]))
    left, right = distinct_pairs(nearest_pairs(neighbourhood, plan, own))
    return Post(home_of(ids[right]), pa.table({"left": ids[left], "right": ids[right]}))


def _visitors(_: int, records: pa.Table, pairs: pa.Table) -> Post:
    """A record goes once to each home where it has partners, with a list of them."""
    right, left = distinct_rows(array(pairs, "right"), array(pairs, "left"))
    starts = firsts(right, home_of(left))
    table = _comparable(records).take(places(records, right[starts]))
    partners = lists(left, np.diff(starts, append=len(left)))
    return Post(home_of(left[starts]), table.append_column("partners", partners))


def _scored(model: Model, least: float, _: int, records: pa.Table, visitors: pa.Table) -> pa.Table:
    partners, sizes = flat(visitors, "partners")
    hosts, left = np.unique(places(records, partners), return_inverse=True)
    right = len(hosts) + np.repeat(np.arange(len(sizes)), sizes)
    table = pa.concat_tables([_comparable(records).take(hosts), visitors.drop_columns("partners")])
    found = score_pairs(
        records_of(table, model.scheme.fields),
        model,
        left.astype(np.int32),
        right.astype(np.int32),
        least=least,
    )
    ids = array(table, "id")
    return pa.table({"left": ids[found.left], "right": ids[found.right], "bits": found.bits})


def _comparable(records: pa.Table) -> pa.Table:
    return records.drop_columns(["digest", "copies"])
