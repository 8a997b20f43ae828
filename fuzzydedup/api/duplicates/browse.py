"""Looking through a collection and its saved clusters a page at a time, without loading it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from fuzzydedup.api.duplicates.saved_clusters import SavedClusters, usable_model
from fuzzydedup.api.records.select import first_records
from fuzzydedup.api.results.clusters import Cluster, Pair, rounded
from fuzzydedup.api.results.leading import Kinds, Record, Shown, guessed_kinds, shown_columns
from fuzzydedup.api.saved_options import applicable, settings_of, standing_settings
from fuzzydedup.dedup.cluster.decisions import Decision, Decisions
from fuzzydedup.store.clustering import DOUBTS, load_array, load_clustering
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.decisions import load_decisions

_SAMPLE = 300


class Page(NamedTuple):
    clusters: list[Cluster]
    total: int
    """The clusters of two or more records that the last dedup found."""
    has_run: bool
    is_current: bool
    rows: int
    entities: int
    """How many of the rows a merge would leave."""


def cluster_page(
    collection: StoredCollection,
    *,
    order: Literal["id", "doubt", "size"] = "id",
    offset: int = 0,
    limit: int,
    holding: Sequence[str] | None = None,
) -> Page:
    """Clusters by id, the least certain first, or the largest first; or those ``holding`` some
    records, single ones too.
    """
    with collection.reading() as snapshot:
        saved = SavedClusters(snapshot)
        of_member = saved.members["cluster"]
        sizes = np.bincount(of_member)
        ids = np.flatnonzero(sizes > 1)
        if holding is not None:
            numbers = snapshot.fetch_ids(holding).numbers
            members = saved.members[np.isin(saved.members["row"], numbers)]
            of_row = dict(members[["row", "cluster"]].tolist())
            ids = np.array(list(dict.fromkeys(of_row[n] for n in numbers if n in of_row)), np.intp)
        elif order == "size":
            ids = ids[np.argsort(-sizes[ids], kind="stable")]
        elif order == "doubt":
            least = np.ones(len(sizes), np.float32)
            np.minimum.at(least, of_member, np.ascontiguousarray(saved.members["confidence"]))
            ids = ids[np.argsort(least[ids], kind="stable")]
        clusters = saved.clusters(snapshot, ids[offset : offset + limit].tolist())
        state = bool(saved.clustering.run), saved.is_current(snapshot)
        return Page(clusters, len(ids), *state, len(of_member), int(np.count_nonzero(sizes)))


class Borderline(NamedTuple):
    pair: Pair
    records: list[Record]
    is_joined: bool


def borderline_pairs(collection: StoredCollection, count: int) -> list[Borderline]:
    """The doubtful pairs that are nearest to the last run's threshold, the likeliest first."""
    with collection.reading() as snapshot:
        saved, found = SavedClusters(snapshot), []
        if not saved.clustering.run:
            return []
        doubts, cutoff = (
            load_array(snapshot, "doubts", DOUBTS),
            settings_of(saved.clustering).cutoff,
        )
        doubts = doubts[np.argsort(np.abs(doubts["confidence"] - cutoff), kind="stable")]
        decided = Decisions(map(Decision._make, load_decisions(snapshot)))
        for doubt, confidence in zip(doubts, rounded(doubts["confidence"]), strict=True):
            numbers, ids, rows = snapshot.fetch([doubt["left"], doubt["right"]])
            if len(ids) == 2 and decided.verdict(*ids)[0] is None:
                clusters = saved.members["cluster"][np.isin(saved.members["row"], numbers)]
                records = [dict(zip(snapshot.info.columns, row, strict=True)) for row in rows]
                pair = Pair(ids[0], ids[1], confidence)
                found.append(Borderline(pair, list(records), len(set(clusters.tolist())) == 1))
            if len(found) == count:
                break
    return sorted(found, key=lambda each: -each.pair.confidence)


class View:
    """What a view of a collection needs: its options, and its last run's findings or guesses."""

    def __init__(self, collection: StoredCollection) -> None:
        with collection.reading() as snapshot:
            self.info, last = snapshot.info, load_clustering(snapshot)
            self.settings, _ = applicable(standing_settings(snapshot), self.info.columns)
            self.threshold = settings_of(last).cutoff
            self.learned = usable_model(snapshot, last, settings_of(last)) if last else None
        self.names = [name for name in self.info.columns if name != self.info.id_column]
        self.sample = first_records(collection, _SAMPLE)

    @cached_property
    def kinds(self) -> Kinds:
        if self.learned:
            return {use.column: use.kind for use in self.learned.columns}
        return guessed_kinds(self.names, list(self.sample.values()))

    def shown(self, records: Iterable[Record]) -> Shown:
        return shown_columns(self.names, records, self.kinds)
