"""A collection's model and rows, held ready to judge one record or one pair at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from threading import Lock
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.duplicates.incremental_run import IncrementalRun
from fuzzydedup.api.duplicates.rule_index import RuleIndex
from fuzzydedup.api.duplicates.saved_clusters import SavedClusters, is_outgrown, usable_model
from fuzzydedup.api.saved_options import applicable, settings_of, standing_settings
from fuzzydedup.dedup.clean.records import Records, collapse, prepare
from fuzzydedup.dedup.cluster.cluster_ids import NO_ID, number_clusters
from fuzzydedup.dedup.incremental.lookup import Lookup, nearest_rows, prepare_one, value_counts
from fuzzydedup.dedup.incremental.rank_candidates import expecting
from fuzzydedup.dedup.incremental.saved_state import Learned, load_distinct
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.progress import silent
from fuzzydedup.store.clustering import Clustering, load_clustering
from fuzzydedup.store.snapshot import Snapshot
from fuzzydedup.text.column import encode_columns


class _Segment(NamedTuple):
    """The rows numbered from ``start`` up to ``stop``."""

    start: int
    stop: int
    lookup: Lookup


@dataclass(frozen=True)
class CachedModel:
    """It never changes, so threads may share it. Deleted rows stay in it until they are fetched."""

    basis: tuple[object, ...]
    """The collection, its columns and the run that made its model."""
    learned: Learned
    asking: Model
    """The model as it applies to a record from outside."""
    is_saved: bool
    segments: tuple[_Segment, ...]
    run: int
    clusters: NDArray[np.int64]
    """By row number, and then ``NO_ID``. Where ``run`` is 0 these ids were never saved."""
    ruled: RuleIndex | None

    def nearest(self, record: dict[str, str]) -> Iterator[int]:
        """The numbers of the rows that are like a record, the nearest first."""
        scheme = self.learned.model.scheme
        if not any(name in record for field in scheme.fields for name in field.columns):
            return iter(())
        return nearest_rows(self._lookups, prepare_one(record, scheme.fields), scheme)

    def records(self, names: list[str], rows: Sequence[Sequence[str]]) -> Records:
        """Some rows cleaned, with the counts that their values have in the whole collection."""
        records = self._prepare(names, rows)
        return replace(records, counts=value_counts(self._lookups, records))

    def clusters_of(self, numbers: list[int]) -> NDArray[np.int64]:
        """``NO_ID`` for a row that came after the clusters were made."""
        return self.clusters.take(np.array(numbers, np.intp), mode="clip")

    def following(self, snapshot: Snapshot) -> "CachedModel":
        """The same with the rows that were added since it was made.

        They make a new segment, which takes in those before it that are no larger. So there are
        few segments, and a row is cleaned again only a few times.
        """
        segments, info = list(self.segments), snapshot.info
        start, stop = segments[-1].stop, info.next_row
        if start >= stop:
            return self
        while len(segments) > 1 and segments[-1].stop - segments[-1].start <= stop - start:
            start = segments.pop().start
        batches = list(snapshot.scan(start=start))
        numbers = np.array([number for rows in batches for number in rows.numbers], np.int64)
        records = self._prepare(info.columns, [cells for rows in batches for cells in rows.cells])
        lookup = Lookup(collapse(records), numbers, self.learned.model.scheme)
        ruled = self.ruled and self.ruled.following(snapshot)
        return replace(self, segments=(*segments, _Segment(start, stop, lookup)), ruled=ruled)

    @property
    def _lookups(self) -> list[Lookup]:
        return [segment.lookup for segment in self.segments]

    def _prepare(self, names: list[str], rows: Sequence[Sequence[str]]) -> Records:
        return prepare(encode_columns(names, [rows]), self.learned.model.scheme.fields)


class ModelCache:
    """Keeps a collection's model from call to call, and brings it up to date."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._cached: CachedModel | None = None

    def at(self, snapshot: Snapshot) -> CachedModel:
        """The model for a collection that has rows."""
        info, last = snapshot.info, load_clustering(snapshot)
        model_run = last and last.details.get("model_run")
        basis = (snapshot.identity, info.columns, info.id_column, info.erasures, model_run)
        with self._lock:
            cached = self._cached
            if not cached or cached.basis != basis or is_outgrown(cached.learned, info):
                cached = _loaded(snapshot, basis, last) or _learned(snapshot, basis)
            if last and cached.run < last.run:
                cached = replace(cached, run=last.run, clusters=_by_row(SavedClusters(snapshot)))
            self._cached = cached = cached.following(snapshot)
            return cached


def _loaded(
    snapshot: Snapshot, basis: tuple[object, ...], last: Clustering | None
) -> CachedModel | None:
    learned = last and usable_model(snapshot, last, settings_of(last))
    if not last or not learned or not (distinct := load_distinct(snapshot.shelf, learned)):
        return None
    saved = SavedClusters(snapshot)
    lookup = Lookup(distinct, saved.members["row"], learned.model.scheme)
    segment = _Segment(0, last.details["next_row"], lookup)
    return CachedModel(
        basis,
        learned,
        expecting(learned.taught, learned.rows),
        True,
        (segment,),
        last.run,
        _by_row(saved),
        RuleIndex.of(snapshot, settings_of(last)),
    )


def _learned(snapshot: Snapshot, basis: tuple[object, ...]) -> CachedModel:
    settings, _ = applicable(standing_settings(snapshot), snapshot.info.columns)
    run = IncrementalRun(snapshot, settings, silent, retrain=True)
    learned, distinct, _, grouping = run.work()
    numbers = run.table.row_numbers
    clusters = np.full(snapshot.info.next_row + 1, NO_ID)
    clusters[numbers] = number_clusters(grouping.labels)
    segment = _Segment(0, snapshot.info.next_row, Lookup(distinct, numbers, learned.model.scheme))
    return CachedModel(
        basis,
        learned,
        expecting(learned.taught, learned.rows),
        False,
        (segment,),
        0,
        clusters,
        RuleIndex.of(snapshot, settings),
    )


def _by_row(saved: SavedClusters) -> NDArray[np.int64]:
    clusters = np.full(saved.members["row"].max(initial=0) + 2, NO_ID)
    clusters[saved.members["row"]] = saved.members["cluster"]
    return clusters
