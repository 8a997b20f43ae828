"""The pairs that are most worth a person's time."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fuzzydedup.api.clusters import Pair, rounded
from fuzzydedup.api.resolve import last_settings, resolve
from fuzzydedup.api.saved import SavedClusters
from fuzzydedup.dedup.decisions import Decision, Decisions
from fuzzydedup.progress import Progress
from fuzzydedup.store import clustering
from fuzzydedup.store.decisions import load_decisions

if TYPE_CHECKING:
    from fuzzydedup.api.collection import Collection


def refresh(collection: "Collection", progress: Progress) -> None:
    """Bring the clusters up to date with the records and decisions."""
    with collection._reading() as snapshot:
        if SavedClusters(snapshot).is_current(snapshot):
            return
    resolve(collection, last_settings(collection), progress)


def doubtful_pairs(collection: "Collection") -> Iterator[Pair]:
    """The last dedup's pairs, the most doubtful first.

    A pair is passed over if, by the time it comes up, its answer follows from the decisions.
    """
    with collection._reading() as snapshot:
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
        with collection._reading() as snapshot:
            ids = snapshot.fetch([left, right]).ids
            decided = Decisions(map(Decision._make, load_decisions(snapshot)))
        if len(ids) == 2 and decided.verdict(*ids)[0] is None:
            yield Pair(ids[0], ids[1], confidence)
