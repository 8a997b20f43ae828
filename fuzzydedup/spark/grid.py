"""Arrow tables spread over Spark partitions, and the three things that can be done with them.

A partition is called a *home*. A step is a plain function of a home's number and of the tables that
are there. Its result is kept in place, sent on to other homes, or gathered on the driver. All the
rows that one home sends to another travel as one Arrow message, so Spark never handles a single
row or pair.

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

from fuzzydedup.spark.tables import from_bytes, to_bytes

if TYPE_CHECKING:
    from pyspark import RDD, StorageLevel

T = TypeVar("T")

Parcel = tuple[int, tuple[int, int, bytes]]
"""The home that it is for; then its spread's tag, its sender, and a table."""

_TAGS = count()


class Spread(NamedTuple):
    """One table at each home."""

    parcels: "RDD"
    tag: int


class Post(NamedTuple):
    """Row ``i`` of the table is for the home ``homes[i]``."""

    homes: NDArray[np.integer]
    table: pa.Table


class Grid:
    """Runs steps on so many homes."""

    def __init__(self, homes: int, storage: "StorageLevel") -> None:
        self.homes, self._storage = homes, storage
        self._kept: list[RDD] = []

    def scatter(self, step: Callable[[pa.Table], Post], batches: "RDD") -> Spread:
        """Send out an RDD of tables, however it is partitioned. Every home must get a row."""
        tag = next(_TAGS)

        def run(sender: int, tables: Iterable[pa.Table]) -> Iterator[Parcel]:
            for table in tables:
                yield from _parcels(step(table), tag, sender)

        return self._shuffled(batches.mapPartitionsWithIndex(run), tag)

    def send(self, step: Callable[..., Post], *sources: Spread) -> Spread:
        tag = next(_TAGS)

        def run(home: int, *tables: pa.Table) -> Iterator[Parcel]:
            post = step(home, *tables)
            yield _parcel(home, post.table.schema.empty_table(), tag, home)  # so all have a table
            yield from _parcels(post, tag, home)

        return self._shuffled(_at_homes(run, sources), tag)

    def keep(self, step: Callable[..., pa.Table], *sources: Spread) -> Spread:
        tag = next(_TAGS)

        def run(home: int, *tables: pa.Table) -> Iterator[Parcel]:
            yield _parcel(home, step(home, *tables), tag, home)

        self._kept.append(_at_homes(run, sources, in_place=True).persist(self._storage))
        return Spread(self._kept[-1], tag)

    def gather(self, step: Callable[..., T], *sources: Spread) -> list[T]:
        """Each home's result. Together they must be small whatever the size of the table."""
        return list(_at_homes(lambda *given: [step(*given)], sources).collect())

    def release(self) -> None:
        """Free what was kept. What was sent stays on the workers' disks while it is referred to."""
        while self._kept:
            self._kept.pop().unpersist()

    def _shuffled(self, parcels: "RDD", tag: int) -> Spread:
        # Spark pairs up RDDs without a shuffle only if they share this very partition function.
        return Spread(parcels.partitionBy(self.homes, int), tag)


def tables_in(spread: Spread) -> "RDD":
    """A spread as an RDD of Arrow messages."""
    return spread.parcels.map(lambda parcel: parcel[1][2])


def _at_homes(
    run: Callable[..., Iterable[Any]], sources: tuple[Spread, ...], *, in_place: bool = False
) -> "RDD":
    parcels = sources[0].parcels
    for source in sources[1:]:
        parcels = parcels.union(source.parcels)
    open_and_run = partial(_open_and_run, run, [source.tag for source in sources])
    return parcels.mapPartitionsWithIndex(open_and_run, preservesPartitioning=in_place)


def _open_and_run(
    run: Callable[..., Iterable[T]], tags: list[int], home: int, parcels: Iterable[Parcel]
) -> Iterable[T]:
    tables = defaultdict(list)
    for tag, _, message in sorted((label for _, label in parcels), key=lambda label: label[1]):
        tables[tag].append(from_bytes(message))
    return run(home, *(pa.concat_tables(tables.pop(tag)).combine_chunks() for tag in tags))


def _parcels(post: Post, tag: int, sender: int) -> Iterator[Parcel]:
    order = np.argsort(post.homes, kind="stable")
    table = post.table.take(order)
    homes, starts, sizes = np.unique(post.homes[order], return_index=True, return_counts=True)
    for home, start, size in zip(homes.tolist(), starts, sizes, strict=True):
        yield _parcel(home, table.slice(start, size), tag, sender)


def _parcel(home: int, table: pa.Table, tag: int, sender: int) -> Parcel:
    return home, (tag, sender, to_bytes(table))
