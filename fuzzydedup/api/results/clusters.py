"""The result of a dedup."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice
from operator import add
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.results.merged import Merged
from fuzzydedup.api.tables.memory_table import MemoryTable, Places

if TYPE_CHECKING:
    from fuzzydedup.dedup.fields import Field
    from fuzzydedup.dedup.profile.profiler import ColumnUse

CLUSTER_COLUMNS = ("cluster_id", "cluster_size", "confidence")
"""What goes before a user's own columns in a flat result."""


@dataclass(frozen=True, slots=True)
class Member:
    """``confidence`` is the probability that it belongs here or, if it is single, nowhere."""

    id: str
    confidence: float
    record: dict[str, str]


@dataclass(frozen=True, slots=True)
class Cluster:
    """The records of one entity."""

    cluster_id: int
    members: list[Member]

    @property
    def size(self) -> int:
        return len(self.members)

    def to_dict(self) -> dict[str, Any]:
        """The cluster as the commands write it in JSON."""
        members = [
            {"id": m.id, "confidence": m.confidence, "record": m.record} for m in self.members
        ]
        return {"cluster_id": self.cluster_id, "size": self.size, "members": members}


class Pair(NamedTuple):
    left_id: str
    right_id: str
    confidence: float


def rounded(confidence: NDArray[np.floating]) -> list[float]:
    """Probabilities as they are reported: to four decimals."""
    values: list[float] = confidence.astype(np.float64).round(4).tolist()
    return values


class ClusterArrays:
    """Every cluster, by id: cluster c has the rows ``places[starts[c] : starts[c] + sizes[c]]``."""

    def __init__(
        self, table: MemoryTable, cluster_ids: NDArray[np.int64], confidence: NDArray[np.float32]
    ) -> None:
        self.table = table
        self.confidence = confidence
        self.places = np.argsort(cluster_ids, kind="stable")
        self.starts = np.flatnonzero(np.diff(cluster_ids[self.places], prepend=0))
        self.ids = cluster_ids[self.places[self.starts]]
        self.sizes = np.diff(self.starts, append=len(cluster_ids))

    @cached_property
    def duplicated(self) -> Places:
        return np.flatnonzero(self.sizes > 1)

    def places_in(self, chosen: Places) -> Places:
        """The rows of some clusters, one cluster after another."""
        sizes = self.sizes[chosen]
        shifts = np.repeat(self.starts[chosen] - (np.cumsum(sizes) - sizes), sizes)
        places: Places = self.places[np.arange(len(shifts)) + shifts]
        return places

    def listed(self, chosen: Places) -> Iterator[Cluster]:
        places, names = self.places_in(chosen), self.table.names
        members = (
            Member(id, confidence, dict(zip(names, cells, strict=True)))
            for (id, cells), confidence in zip(
                self.table.rows(places), rounded(self.confidence[places]), strict=True
            )
        )
        for id, size in zip(self.ids[chosen].tolist(), self.sizes[chosen].tolist(), strict=True):
            yield Cluster(id, list(islice(members, size)))

    def flat_rows(self, chosen: Places) -> Iterator[tuple[int | float | str, ...]]:
        """One row a member: its cluster's id and size, its confidence, and its cells."""
        places, sizes = self.places_in(chosen), self.sizes[chosen]
        ours = zip(
            np.repeat(self.ids[chosen], sizes).tolist(),
            np.repeat(sizes, sizes).tolist(),
            rounded(self.confidence[places]),
            strict=True,
        )
        return map(add, ours, map(tuple, self.table.all_cells(places)))


class Clusters(Sequence[Cluster]):
    """The clusters of two or more records, by id. Members are in the order of their file."""

    def __init__(
        self,
        table: MemoryTable,
        cluster_ids: NDArray[np.int64],
        confidence: NDArray[np.float32],
        *,
        columns: Sequence["ColumnUse"],
        fields: Sequence["Field"] | None,
        notes: Sequence[str],
    ) -> None:
        self.columns = list(columns)
        """What was made of each column: its ``column``, ``kind``, ``reason`` and ``weight``."""
        self.notes = list(notes)
        """Guesses and warnings, one a line."""
        self._fields = fields
        self._arrays = ClusterArrays(table, cluster_ids, confidence)

    def all(self) -> Iterator[Cluster]:
        """Every cluster, those of a single record too."""
        return self._arrays.listed(np.arange(len(self._arrays.ids)))

    def pairs(self) -> Iterator[Pair]:
        """Every two records of one cluster, with the lower of their confidences."""
        for cluster in self:
            for left, right in combinations(cluster.members, 2):
                yield Pair(left.id, right.id, min(left.confidence, right.confidence))

    def merged(self, keep: Mapping[str, str] | None = None) -> Merged:
        """The cleaned list: an entity for each cluster or single record, in the file's order.

        Each has a ``cluster_id``, the ``ids`` that it came from, a ``record``, and the values that
        were ``dropped``. Refusals of consent win, running totals add up, e-mail addresses and
        phones fill their slots, lists are united, and other columns take their best value.

        ``keep`` gives a column, or "*", another rule: "best", "newest", "oldest" (these two also
        with ":DATE_COLUMN"), "longest", "first", "survivor", "all", "sum", "min", "max" or
        "prefer:A,B".
        """
        order = np.argsort(self._arrays.places[self._arrays.starts])
        sizes = dict(
            zip(self._arrays.ids[order].tolist(), self._arrays.sizes[order].tolist(), strict=True)
        )
        return Merged(
            self._arrays.table,
            self._fields or (),
            keep or {},
            sizes=sizes,
            places=self._arrays.places_in(order),
        )

    def __len__(self) -> int:
        return len(self._arrays.duplicated)

    def __iter__(self) -> Iterator[Cluster]:
        return self._arrays.listed(self._arrays.duplicated)

    @overload
    def __getitem__(self, index: int) -> Cluster: ...
    @overload
    def __getitem__(self, index: slice) -> list[Cluster]: ...
    def __getitem__(self, index: int | slice) -> Cluster | list[Cluster]:
        found = list(self._arrays.listed(np.atleast_1d(self._arrays.duplicated[index])))
        return found if isinstance(index, slice) else found[0]

    def __repr__(self) -> str:
        return f"<{len(self):,} clusters of duplicates among {self._arrays.table.size:,} records>"


def no_clusters(table: MemoryTable) -> Clusters:
    """The result for a table with no rows."""
    nothing = np.empty(0, np.int64), np.empty(0, np.float32)
    return Clusters(table, *nothing, columns=(), fields=(), notes=())


def arrays_of(clusters: Clusters) -> ClusterArrays:
    """For front ends that write many rows. It is a function, to stay off the public class."""
    return clusters._arrays
