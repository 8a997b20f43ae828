"""A collection's clusters as they are saved: under ids that last from run to run."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.clusters import Cluster, Member, rounded
from fuzzydedup.api.loaded_collection import LoadedCollection
from fuzzydedup.dedup.identity import NO_ID, Identities, carry_ids
from fuzzydedup.errors import NotFoundError
from fuzzydedup.store import clustering
from fuzzydedup.store.clustering import MEMBERS, Clustering
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Snapshot


class SavedClusters:
    """The last run's result, or an empty one. Records are read only for the clusters asked for."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.clustering = clustering.load_clustering(snapshot) or Clustering(0, 1, {})
        self.members = np.empty(0, MEMBERS)
        if self.clustering.run:
            self.members = clustering.load_array(snapshot, "members", MEMBERS)

    def identify(self, table: LoadedCollection, labels: NDArray[np.integer]) -> Identities:
        """The ids that a new run's clusters take over."""
        by_origin = np.full(
            max(table.origins.max(initial=0), self.members["origin"].max(initial=0)) + 1, NO_ID
        )
        by_origin[self.members["origin"]] = self.members["cluster"]
        return carry_ids(labels, by_origin[table.origins], self.clustering.next_cluster_id)

    def replace(
        self,
        editor: Editor,
        table: LoadedCollection,
        identities: Identities,
        confidence: NDArray[np.float32],
        details: dict[str, Any],
    ) -> None:
        """Save a new run, and retire the ids that it no longer uses."""
        members = np.empty(table.size, MEMBERS)
        members["row"], members["origin"] = table.row_numbers, table.origins
        members["cluster"], members["confidence"] = identities.ids, confidence
        old = self.members["cluster"]
        unused = old[~np.isin(old, identities.ids, kind="table")]
        successors: dict[int, int | None] = dict.fromkeys(unused.tolist())
        successors.update(
            zip(identities.retired.tolist(), identities.successors.tolist(), strict=True)
        )
        clustering.retire(editor, successors)
        clustering.save_array(editor, "members", members)
        clustering.save_clustering(
            editor, Clustering(self.clustering.run + 1, identities.next_id, details)
        )

    def cluster(self, snapshot: Snapshot, cluster_id: int) -> Cluster:
        """The cluster with this id, or the one that took a retired id over."""
        name = snapshot.info.name
        if not 0 < cluster_id < self.clustering.next_cluster_id:
            hint = "" if self.clustering.run else " Run dedup on it first."
            raise NotFoundError(f'"{name}" has no cluster {cluster_id}.{hint}')
        if (current := clustering.follow(snapshot, cluster_id)) is None:
            raise NotFoundError(
                f'Cluster {cluster_id} of "{name}" is retired: its records were deleted.'
            )
        return self.clusters(snapshot, [current])[0]

    def clusters(self, snapshot: Snapshot, cluster_ids: Iterable[int]) -> list[Cluster]:
        """Clusters by their current ids. Records changed since the run are left out."""
        found = {id: Cluster(id, []) for id in cluster_ids}
        members = self.members[np.isin(self.members["cluster"], list(found))]
        places = zip(members["cluster"].tolist(), rounded(members["confidence"]), strict=True)
        place_of = dict(zip(members["row"].tolist(), places, strict=True))
        for row, id, cells in zip(*snapshot.fetch(place_of), strict=True):
            cluster_id, confidence = place_of[row]
            record = dict(zip(snapshot.info.columns, cells, strict=True))
            found[cluster_id].members.append(Member(id, confidence, record))
        return list(found.values())
