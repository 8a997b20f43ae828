"""The partitioned engine without Java: the few RDD methods that it uses, on lists."""

import hashlib
import pickle
from functools import reduce

import pyarrow as pa

from fuzzydedup.dedup.settings import Settings
from fuzzydedup.spark.arrow import CELLS, from_bytes
from fuzzydedup.spark.partitions import tables_in
from fuzzydedup.spark.pipeline import find_duplicates


class ListRDD:
    """Adds what reaches the driver to `collected`, in bytes. Shuffles arrive in reverse order."""

    def __init__(self, parts, collected=None):
        self.parts = [list(part) for part in parts]
        self.collected = [] if collected is None else collected

    def _with(self, parts):
        return ListRDD(parts, self.collected)

    def map(self, function):
        return self._with(map(function, part) for part in self.parts)

    def mapPartitionsWithIndex(self, function, preservesPartitioning=False):
        return self._with(function(number, iter(part)) for number, part in enumerate(self.parts))

    def partitionBy(self, count, function):
        parts = [[] for _ in range(count)]
        for part in reversed(self.parts):
            for item in part:
                parts[function(item[0])].append(item)
        return self._with(parts)

    def reduceByKey(self, function, count, partition):
        return self._with([[(0, reduce(function, (v for p in self.parts for _, v in p)))]])

    def union(self, other):
        return self._with(a + b for a, b in zip(self.parts, other.parts, strict=True))

    def collect(self):
        items = [item for part in self.parts for item in part]
        self.collected.append(len(pickle.dumps(items)))
        return items

    def persist(self, storage=None):
        return self

    unpersist = getStorageLevel = persist


def resolve(names, rows, *, cores=3, collected=None, **settings):
    """Each row's (cluster_id, size, confidence), and the engine's result."""
    contents = [hashlib.sha256(repr(row).encode()).digest()[:16] for row in rows]
    cells = {
        CELLS + name: list(column)
        for name, column in zip(names, zip(*rows, strict=True), strict=True)
    }
    table = pa.table({"content": contents, **cells})
    size = len(rows) // 4 + 1
    batches = ListRDD([[table.slice(at, size)] for at in range(0, len(rows), size)], collected)
    found = find_duplicates(batches, Settings(**settings), rows=len(rows), cores=cores)
    parts = tables_in(found.labels.contents).parts
    labels = pa.concat_tables(from_bytes(message) for part in parts for message in part)
    entries = {entry.pop("content"): entry for entry in labels.to_pylist()}
    results = []
    for entry in map(entries.__getitem__, contents):
        results.append(tuple(entry.values()))
        entry["cluster_id"] += entry["size"] == 1
    return results, found
