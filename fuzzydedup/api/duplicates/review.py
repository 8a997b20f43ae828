"""The pairs that are most worth a person's time."""

from collections.abc import Iterator

from fuzzydedup.api.duplicates.dedup_collection import dedup_collection
from fuzzydedup.api.duplicates.saved_clusters import SavedClusters
from fuzzydedup.api.results.clusters import Pair, rounded
from fuzzydedup.api.saved_options import standing_settings
from fuzzydedup.dedup.cluster.decisions import Decision, Decisions
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import Progress
from fuzzydedup.store import clustering
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.decisions import load_decisions


def refresh(collection: StoredCollection, progress: Progress) -> None:
    """Bring the clusters up to date with the records and decisions."""
    with collection.reading() as snapshot:
        if SavedClusters(snapshot).is_current(snapshot):
            return
    dedup_collection(collection, Settings(), progress, defaults=standing_settings)


def doubtful_pairs(collection: StoredCollection) -> Iterator[Pair]:
    """The last dedup's pairs, the most doubtful first.

    A pair is passed over if, by the time it comes up, its answer follows from the decisions.
    """
    with collection.reading() as snapshot:
        if clustering.load_clustering(snapshot) is None:
            return
        doubts = clustering.load_array(snapshot, "doubts", clustering.DOUBTS)
    rows = zip(
        doubts["left"].tolist(),
        doubts["right"].tolist(),
        rounded(doubts["confidence"]),
        strict=True,
    )
    for left, right, confidence in rows:
        with collection.reading() as snapshot:
            ids = snapshot.fetch([left, right]).ids
            decided = Decisions(map(Decision._make, load_decisions(snapshot)))
        if len(ids) == 2 and decided.verdict(*ids)[0] is None:
            yield Pair(ids[0], ids[1], confidence)
