"""Looking through a collection and its saved clusters a page at a time, without loading it."""

from typing import Literal, NamedTuple

import numpy as np

from fuzzydedup.api.duplicates.saved_clusters import SavedClusters, settings_of, usable_model
from fuzzydedup.api.results.clusters import Cluster
from fuzzydedup.store.clustering import load_clustering
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.snapshot import Rows


class Page(NamedTuple):
    clusters: list[Cluster]
    total: int
    """The clusters of two or more records that the last dedup found."""
    has_run: bool
    is_current: bool


def cluster_page(
    collection: StoredCollection,
    *,
    order: Literal["id", "doubt", "size"] = "id",
    offset: int = 0,
    limit: int,
) -> Page:
    """Clusters by id, the least certain first, or the largest first."""
    with collection.reading() as snapshot:
        saved = SavedClusters(snapshot)
        of_member = saved.members["cluster"]
        sizes = np.bincount(of_member)
        ids = np.flatnonzero(sizes > 1)
        if order == "size":
            ids = ids[np.argsort(-sizes[ids], kind="stable")]
        elif order == "doubt":
            least = np.ones(len(sizes), np.float32)
            np.minimum.at(least, of_member, np.ascontiguousarray(saved.members["confidence"]))
            ids = ids[np.argsort(least[ids], kind="stable")]
        clusters = saved.clusters(snapshot, ids[offset : offset + limit].tolist())
        return Page(clusters, len(ids), bool(saved.clustering.run), saved.is_current(snapshot))


def ignored_columns(collection: StoredCollection) -> set[str]:
    """The columns that the saved model does not compare."""
    with collection.reading() as snapshot:
        last = load_clustering(snapshot)
        learned = last and usable_model(snapshot, last, settings_of(last))
    return {column.column for column in learned.columns if not column.kind} if learned else set()


def first_records(collection: StoredCollection, count: int) -> dict[str, dict[str, str]]:
    """The oldest few records, by id."""
    with collection.reading() as snapshot:
        _, ids, rows = next(snapshot.scan(batch=count), Rows([], [], []))
        columns = snapshot.info.columns
    return {id: dict(zip(columns, cells, strict=True)) for id, cells in zip(ids, rows, strict=True)}
