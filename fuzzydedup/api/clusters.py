"""The result of a dedup."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice
from operator import add
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.loaded import Loaded, Places
from fuzzydedup.api.merged import Merged

if TYPE_CHECKING:
    from fuzzydedup.dedup.profile import Decision
    from fuzzydedup.dedup.scheme import Field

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


class Clusters(Sequence[Cluster]):
    """The clusters of two or more records, by id. Members are in the order of their file."""

    def __init__(
        self,
        table: Loaded,
        cluster_ids: NDArray[np.int64],
        confidence: NDArray[np.float32],
        *,
        columns: Sequence["Decision"],
        fields: Sequence["Field"] | None,
        notes: Sequence[str],
    ) -> None:
        self.columns = list(columns)
        """What was made of each column: its ``column``, ``kind``, ``reason`` and ``weight``."""
        self.notes = list(notes)
        """Guesses and warnings, one a line."""
        self._table = table
        self._fields = fields
        self._confidence = confidence
        self._places = np.argsort(cluster_ids, kind="stable")
        self._starts = np.flatnonzero(np.diff(cluster_ids[self._places], prepend=0))
        self._ids = cluster_ids[self._places[self._starts]]
        self._sizes = np.diff(self._starts, append=len(cluster_ids))

    def all(self) -> Iterator[Cluster]:
        """Every cluster, those of a single record too."""
        return self._clusters(np.arange(len(self._ids)))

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
        order = np.argsort(self._places[self._starts])
        sizes = dict(zip(self._ids[order].tolist(), self._sizes[order].tolist(), strict=True))
        return Merged(
            self._table, self._fields or (), keep or {}, sizes=sizes, places=self._places_in(order)
        )

    def __len__(self) -> int:
        return len(self._duplicated)

    def __iter__(self) -> Iterator[Cluster]:
        return self._clusters(self._duplicated)

    @overload
    def __getitem__(self, index: int) -> Cluster: ...
    @overload
    def __getitem__(self, index: slice) -> list[Cluster]: ...
    def __getitem__(self, index: int | slice) -> Cluster | list[Cluster]:
        found = list(self._clusters(np.atleast_1d(self._duplicated[index])))
        return found if isinstance(index, slice) else found[0]

    def __repr__(self) -> str:
        return f"<{len(self):,} clusters of duplicates among {self._table.size:,} records>"

    @cached_property
    def _duplicated(self) -> Places:
        return np.flatnonzero(self._sizes > 1)

    def _places_in(self, chosen: Places) -> Places:
        """The rows of some clusters, one cluster after another."""
        sizes = self._sizes[chosen]
        shifts = np.repeat(self._starts[chosen] - (np.cumsum(sizes) - sizes), sizes)
        places: Places = self._places[np.arange(len(shifts)) + shifts]
        return places

    def _clusters(self, chosen: Places) -> Iterator[Cluster]:
        places, names = self._places_in(chosen), self._table.names
        members = (
            Member(id, confidence, dict(zip(names, cells, strict=True)))
            for (id, cells), confidence in zip(
                self._table.rows(places), rounded(self._confidence[places]), strict=True
            )
        )
        for id, size in zip(self._ids[chosen].tolist(), self._sizes[chosen].tolist(), strict=True):
            yield Cluster(id, list(islice(members, size)))

    def _flat(self, chosen: Places) -> Iterator[tuple[int | float | str, ...]]:
        """One row a member: its cluster's id and size, its confidence, and its cells."""
        places, sizes = self._places_in(chosen), self._sizes[chosen]
        ours = zip(
            np.repeat(self._ids[chosen], sizes).tolist(),
            np.repeat(sizes, sizes).tolist(),
            rounded(self._confidence[places]),
            strict=True,
        )
        return map(add, ours, map(tuple, self._table.all_cells(places)))
