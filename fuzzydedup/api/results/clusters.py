"""The result of a dedup."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.options import for_table, settings_from
from fuzzydedup.api.results.changes import ClusterChange
from fuzzydedup.api.results.id_map import IdChange, Survivors
from fuzzydedup.api.results.leading import Shown, shown_columns
from fuzzydedup.api.tables.memory_table import MemoryTable, Places
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import UsageError
from fuzzydedup.files.writers.coded_rows import CodedRows, Part
from fuzzydedup.text.column import Column, free_names
from fuzzydedup.text.html_table import SHOWN, html_table

if TYPE_CHECKING:
    from fuzzydedup.api.results.merged import Merged
    from fuzzydedup.dedup.fields import Field
    from fuzzydedup.dedup.profile.profiler import ColumnUse

CLUSTER_COLUMNS = ("cluster_id", "cluster_size", "confidence")
"""What goes before a user's own columns in a flat result."""

_CELLS_AT_ONCE = 100_000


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


class SavedRun(NamedTuple):
    """Where a result stands in its collection's history."""

    number: int
    previous: int
    """The last run before the call; the same one if nothing had changed."""
    changes_since: Callable[[int], list[ClusterChange]]


def rounded(confidence: NDArray[np.floating]) -> list[float]:
    """Probabilities as they are reported: to four decimals."""
    values: list[float] = _to_decimals(confidence).tolist()
    return values


def _to_decimals(confidence: NDArray[np.floating]) -> NDArray[np.float64]:
    return confidence.astype(np.float64).round(4)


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

    def members(self, chosen: Places) -> Iterator[tuple[int, list[int], list[float]]]:
        """Each cluster's id, its rows, and their confidences."""
        places = self.places_in(chosen)
        rows, confidences = iter(places.tolist()), iter(rounded(self.confidence[places]))
        for id, size in zip(self.ids[chosen].tolist(), self.sizes[chosen].tolist(), strict=True):
            yield id, list(islice(rows, size)), list(islice(confidences, size))

    def by_row(self, by_cluster: NDArray[np.int64]) -> NDArray[np.int64]:
        values = np.empty(len(self.places), np.int64)
        values[self.places] = np.repeat(by_cluster, self.sizes)
        return values

    def flat_rows(self, chosen: Places, *, ids: bool, threads: int = 1) -> CodedRows:
        """One row a member: its id if asked, its cluster's id and size, confidence, and cells."""
        table, places, sizes = self.table, self.places_in(chosen), self.sizes[chosen]
        ours = np.repeat(self.ids[chosen], sizes), np.repeat(sizes, sizes)
        step = -(-_CELLS_AT_ONCE // len(table.names))

        def part(start: int) -> Part:
            rows = places[start : start + step]
            own = [Column("", table.ids(rows), np.arange(len(rows), dtype=np.int32))] if ids else []
            numbers = (each[start : start + step] for each in ours)
            return [*own, *numbers, _to_decimals(self.confidence[rows]), *table.columns_at(rows)]

        return CodedRows(lambda: map(part, range(0, len(places), step)), threads)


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
        settings: Settings,
        saved: SavedRun | None = None,
    ) -> None:
        self.columns = list(columns)
        """What was made of each column: its ``column``, ``kind``, ``reason`` and ``weight``."""
        self.notes = list(notes)
        """Guesses and warnings, one a line."""
        self.run = saved.number if saved else None
        """The number under which a collection saved these clusters."""
        self._fields, self._settings, self._saved = fields, settings, saved
        self._arrays = ClusterArrays(table, cluster_ids, confidence)

    def all(self) -> Iterator[Cluster]:
        """Every cluster, those of a single record too."""
        return self._arrays.listed(np.arange(len(self._arrays.ids)))

    def pairs(self) -> Iterator[Pair]:
        """Every two records of one cluster, with the lower of their confidences."""
        for cluster in self:
            for left, right in combinations(cluster.members, 2):
                yield Pair(left.id, right.id, min(left.confidence, right.confidence))

    def labels(self) -> NDArray[np.int64]:
        """A cluster id for every row that was given, in their order."""
        return self._arrays.by_row(self._arrays.ids)

    def changes(self, since: int | None = None) -> list[ClusterChange]:
        """``change``, ``id``, ``old_cluster_id`` and ``cluster_id`` of each record whose cluster
        differs from the collection's last saved run, or from the run numbered ``since``.
        """
        if self._saved is None:
            raise UsageError("These clusters were not saved in a store, so they have no history.")
        return self._saved.changes_since(self._saved.previous if since is None else since)

    def to_frame(self) -> Any:
        """Every row, behind ``cluster_id``, ``cluster_size`` and ``confidence``.

        It is the kind of data frame that was given, with its index, order and types. For any other
        input it is a pandas frame of text, or a Polars one if there is no pandas.
        """
        from fuzzydedup.api.results.frames import frame_of

        arrays = self._arrays
        ours = self.labels(), arrays.by_row(arrays.sizes), np.array(rounded(arrays.confidence))
        names = free_names(CLUSTER_COLUMNS, arrays.table.names)
        return frame_of(arrays.table).behind(dict(zip(names, ours, strict=True))).native

    def merged_frame(
        self, keep: Mapping[str, str] | None = None, *, survivor: str | None = None
    ) -> Any:
        """``merged`` as a data frame, as for ``to_frame``. A row has its survivor's index."""
        from fuzzydedup.api.results.frames import merged_frame

        return merged_frame(self._arrays.table, self.merged(keep, survivor=survivor))

    def id_map(self, survivor: str | None = None) -> Iterator[IdChange]:
        """``old_id``, ``surviving_id``, ``cluster_id`` and ``confidence`` of each record that goes
        away, by the table's own ids. ``survivor`` is as for ``merged``.
        """
        return id_changes(self, survivors_of(self, survivor))

    def merged(
        self, keep: Mapping[str, str] | None = None, *, survivor: str | None = None
    ) -> "Merged":
        """The cleaned list: an entity for each cluster or single record, in the file's order.

        Each has a ``cluster_id``, the ``ids`` that it came from, a ``record``, and the values that
        were ``dropped``. Refusals of consent win, running totals add up, e-mail addresses and
        phones fill their slots, lists are united, and other columns take their best value.

        ``keep`` gives a column, or "*", another rule: "best", "newest", "oldest" (these two also
        with ":DATE_COLUMN"), "longest", "first", "survivor", "all", "sum", "min", "max" or
        "prefer:A,B". ``survivor`` says whose id lives on: the first record's, or by "oldest",
        "newest", "fullest" or "COLUMN=A,B". Both default to those of a collection's dedup.
        """
        order = np.argsort(self._arrays.places[self._arrays.starts])
        return merged_part(self, order, keep, survivor)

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

    def _repr_html_(self) -> str:
        first = self[:SHOWN]
        names = shown_for(self, first).names
        groups = [
            [
                [c.cluster_id, f"{m.confidence:.2f}", m.id, *map(m.record.get, names)]
                for m in c.members
            ]
            for c in first
        ]
        header = ["cluster", "confidence", "id", *names]
        return html_table(repr(self)[1:-1], header, groups, notes=self.notes)


def shown_for(clusters: Clusters, listed: Iterable[Cluster]) -> Shown:
    """The columns for a view of some of the clusters."""
    table, kinds = arrays_of(clusters).table, {use.column: use.kind for use in clusters.columns}
    records = (member.record for cluster in listed for member in cluster.members)
    return shown_columns(table.data_names, records, kinds)


def merge_settings(
    clusters: Clusters, keep: Mapping[str, str] | None = None, survivor: str | None = None
) -> Settings:
    """The options of a merge: these, and for the rest those that the clusters were found with."""
    asked, table = settings_from(keep=keep, survivor=survivor), clusters._arrays.table
    return for_table(asked, table.names, table.id_column).over(clusters._settings)


def survivors_of(clusters: Clusters, rule: str | None = None) -> Survivors:
    return Survivors(clusters._arrays.table, merge_settings(clusters, survivor=rule).survivor)


def id_changes(clusters: Clusters, survivors: Survivors) -> Iterator[IdChange]:
    arrays = clusters._arrays
    return survivors.changes(arrays.members(arrays.duplicated), clusters.labels())


def merged_part(
    clusters: Clusters, chosen: Places, keep: Mapping[str, str] | None, survivor: str | None
) -> "Merged":
    from fuzzydedup.api.results.merged import Merged

    arrays = clusters._arrays
    return Merged(
        arrays.table,
        clusters._fields or (),
        merge_settings(clusters, keep).keep,
        survivors_of(clusters, survivor),
        sizes=dict(zip(arrays.ids[chosen].tolist(), arrays.sizes[chosen].tolist(), strict=True)),
        places=arrays.places_in(chosen),
        duplicates=(rows for _, rows, _ in arrays.members(arrays.duplicated)),
    )


def no_clusters(table: MemoryTable, saved: SavedRun | None = None) -> Clusters:
    """The result for a table with no rows."""
    nothing = np.empty(0, np.int64), np.empty(0, np.float32)
    return Clusters(
        table, *nothing, columns=(), fields=(), notes=(), settings=Settings(), saved=saved
    )


def previous_run(clusters: Clusters) -> int:
    """The last run that was saved before these clusters were asked for."""
    return clusters._saved.previous if clusters._saved else 0


def arrays_of(clusters: Clusters) -> ClusterArrays:
    """For front ends that write many rows. It is a function, to stay off the public class."""
    return clusters._arrays
