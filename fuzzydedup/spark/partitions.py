"""Arrow tables spread over Spark partitions, and the three things that can be done with them.

A step is a plain function of a partition's number and of the tables that are there. Its result is
kept in place, sent on to other partitions, or gathered on the driver. All the rows that one
partition sends to another travel as one Arrow message, so Spark never handles a single row or pair.

This stands on RDDs because their lineage stays cheap through a loop. A lost worker's share is
computed again from it, with no checkpoint folder to configure. That is sound as long as a step's
result depends only on its input, so tables always arrive in the order of their senders.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fuzzydedup.spark.arrow import from_bytes, to_bytes

if TYPE_CHECKING:
    from pyspark import RDD, StorageLevel

T = TypeVar("T")

Message = tuple[int, tuple[int, int, bytes]]
"""The partition that it is for; then its spread's tag, its sender, and a table."""

_TAGS = count()


class Distributed(NamedTuple):
    """One table in each partition."""

    parcels: "RDD"
    tag: int


class Routed(NamedTuple):
    """Row ``i`` of the table is for the partition ``targets[i]``."""

    targets: NDArray[np.integer]
    table: pa.Table


class Partitions:
    """Runs steps on so many partitions."""

    def __init__(self, total: int, storage: "StorageLevel") -> None:
        self.total, self._storage = total, storage
        self._kept: list[RDD] = []

    def scatter(self, step: Callable[[pa.Table], Routed], batches: "RDD") -> Distributed:
        """Send out an RDD of tables, however it is partitioned. Every partition must get a row."""
        tag = next(_TAGS)

        def run(sender: int, tables: Iterable[pa.Table]) -> Iterator[Message]:
            for table in tables:
                yield from _parcels(step(table), tag, sender)

        return self._shuffled(batches.mapPartitionsWithIndex(run), tag)

    def send(self, step: Callable[..., Routed], *sources: Distributed) -> Distributed:
        tag = next(_TAGS)

        def run(partition: int, *tables: pa.Table) -> Iterator[Message]:
            routed = step(partition, *tables)
            yield _parcel(
                partition, routed.table.schema.empty_table(), tag, partition
            )  # so all have a table
            yield from _parcels(routed, tag, partition)

        return self._shuffled(_at_homes(run, sources), tag)

    def keep(self, step: Callable[..., pa.Table], *sources: Distributed) -> Distributed:
        tag = next(_TAGS)

        def run(partition: int, *tables: pa.Table) -> Iterator[Message]:
            yield _parcel(partition, step(partition, *tables), tag, partition)

        self._kept.append(_at_homes(run, sources, in_place=True).persist(self._storage))
        return Distributed(self._kept[-1], tag)

    def gather(self, step: Callable[..., T], *sources: Distributed) -> list[T]:
        """Each partition's result. Together they must be small whatever the size of the table."""
        return list(_at_homes(lambda *given: [step(*given)], sources).collect())

    def release(self) -> None:
        """Free what was kept. What was sent stays on the workers' disks while it is referred to."""
        while self._kept:
            self._kept.pop().unpersist()

    def _shuffled(self, parcels: "RDD", tag: int) -> Distributed:
        # Spark pairs up RDDs without a shuffle only if they share this very partition function.
        return Distributed(parcels.partitionBy(self.total, int), tag)


def tables_in(spread: Distributed) -> "RDD":
    """A spread as an RDD of Arrow messages."""
    return spread.parcels.map(lambda parcel: parcel[1][2])


def _at_homes(
    run: Callable[..., Iterable[Any]], sources: tuple[Distributed, ...], *, in_place: bool = False
) -> "RDD":
    parcels = sources[0].parcels
    for source in sources[1:]:
        parcels = parcels.union(source.parcels)
    open_and_run = partial(_open_and_run, run, [source.tag for source in sources])
    return parcels.mapPartitionsWithIndex(open_and_run, preservesPartitioning=in_place)


def _open_and_run(
    run: Callable[..., Iterable[T]], tags: list[int], partition: int, parcels: Iterable[Message]
) -> Iterable[T]:
    tables = defaultdict(list)
    for tag, _, message in sorted((label for _, label in parcels), key=lambda label: label[1]):
        tables[tag].append(from_bytes(message))
    return run(partition, *(pa.concat_tables(tables.pop(tag)).combine_chunks() for tag in tags))


def _parcels(routed: Routed, tag: int, sender: int) -> Iterator[Message]:
    order = np.argsort(routed.targets, kind="stable")
    table = routed.table.take(order)
    targets, starts, sizes = np.unique(routed.targets[order], return_index=True, return_counts=True)
    for partition, start, size in zip(targets.tolist(), starts, sizes, strict=True):
        yield _parcel(partition, table.slice(start, size), tag, sender)


def _parcel(partition: int, table: pa.Table, tag: int, sender: int) -> Message:
    return partition, (tag, sender, to_bytes(table))
