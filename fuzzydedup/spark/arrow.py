"""Between Arrow tables, in which data travels, and the arrays that the stages of dedup take.

A record's id is its partition and then its place there. Partitions are ranges of the order in which
one machine would sort the records, so ids compare as record numbers do there.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.records import Records, Rows, prepare
from fuzzydedup.dedup.cluster.rules import RuleKeys, Rules
from fuzzydedup.dedup.fields import Field
from fuzzydedup.text.column import Column

Ids = NDArray[np.int64]

CELLS = "cells of "
"""Begins the name of each column that holds a user's text."""

_PLACE_BITS = 32


def to_bytes(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())


def from_bytes(message: bytes) -> pa.Table:
    return pa.ipc.open_stream(message).read_all()


def new_ids(partition: int, count: int) -> Ids:
    return np.arange(count, dtype=np.int64) + (partition << _PLACE_BITS)


def partition_of(ids: Ids) -> Ids:
    return ids >> _PLACE_BITS


def partition_by_hash(hashes: NDArray[np.uint64], total: int) -> Ids:
    """Share out hashes evenly, in ranges."""
    return (hashes >> np.uint64(32)).astype(np.int64) * total >> 32


def array(table: pa.Table, name: str) -> NDArray[Any]:
    """A column of numbers. It is a copy, as kernels and sorts may write to it."""
    return np.array(table[name].to_numpy())


def lists(values: NDArray[Any], sizes: NDArray[np.integer]) -> pa.Array:
    """A column of lists: the values, cut to these sizes."""
    return pa.ListArray.from_arrays(np.append(0, np.cumsum(sizes)).astype(np.int32), values)


def flat(table: pa.Table, name: str) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The reverse of ``lists``."""
    column = table[name].combine_chunks()
    return np.array(column.flatten().to_numpy()), column.value_lengths().to_numpy().astype(np.intp)


def firsts(*columns: NDArray[Any]) -> NDArray[np.intp]:
    """Where each run of equal rows starts."""
    starts = np.zeros(len(columns[0]), np.bool_)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return np.flatnonzero(starts)


def distinct_rows(*columns: NDArray[Any]) -> list[NDArray[Any]]:
    """The rows of some columns, in order and each once."""
    order = np.lexsort(columns[::-1])
    kept = order[firsts(*(column[order] for column in columns))]
    return [column[kept] for column in columns]


def places(table: pa.Table, ids: Ids) -> Rows:
    """Where these ids are in a table that is sorted by id and holds them all."""
    return np.searchsorted(array(table, "id"), ids).astype(np.int32)


def columns_of(table: pa.Table) -> list[Column]:
    """The user's columns."""
    names = [name for name in table.column_names if name.startswith(CELLS)]
    coded = [table[name].combine_chunks().dictionary_encode() for name in names]
    return [
        Column(name.removeprefix(CELLS), cells.dictionary.to_pylist(), cells.indices.to_numpy())
        for name, cells in zip(names, coded, strict=True)
    ]


def keys_of(table: pa.Table, rules: Rules) -> RuleKeys:
    if not rules.columns:
        return RuleKeys(*np.zeros((2, len(table), 0), np.uint64))
    return rules.keys(columns_of(table.select([CELLS + name for name in set(rules.columns)])))


def closest_of(table: pa.Table) -> NDArray[np.float32]:
    """The column that becomes ``Records.closest``."""
    return np.asarray(table["closest"].combine_chunks().flatten()).reshape(-1, 2, 2)


def records_of(table: pa.Table, fields: Sequence[Field]) -> Records:
    """A table's rows, cleaned, with the value counts of the whole table if it carries them."""
    records = prepare(columns_of(table), fields)
    if "closest" in table.column_names:
        records = replace(records, closest=closest_of(table))
    if "counts" not in table.column_names:
        return records
    counts = np.ones(len(records.hashes), np.int32)
    counts[records.codes.reshape(-1)] = table["counts"].combine_chunks().flatten().to_numpy()
    return replace(records, counts=counts)
