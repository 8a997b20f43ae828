"""A collection's clusters as they are saved: under ids that last from run to run."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.records.select import fetch_all
from fuzzydedup.api.results.clusters import Cluster, Member, rounded
from fuzzydedup.api.saved_options import settings_of
from fuzzydedup.dedup.cluster.cluster_ids import NO_ID, Identities
from fuzzydedup.dedup.incremental import drift
from fuzzydedup.dedup.incremental.saved_state import Learned, load_learned
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import NotFoundError, UsageError
from fuzzydedup.store import clustering
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.clustering import MEMBERS, Clustering
from fuzzydedup.store.decisions import load_decisions
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Snapshot


def circumstances(snapshot: Snapshot, settings: Settings) -> dict[str, Any]:
    """All that a run's result depends on. Any change of rows shows in ``next_row`` or ``size``."""
    decisions = json.dumps(sorted(load_decisions(snapshot))).encode()
    return _terms(snapshot.info, settings) | {
        "next_row": snapshot.info.next_row,
        "size": snapshot.info.size,
        "decisions": hashlib.sha256(decisions).hexdigest(),
    }


def usable_model(snapshot: Snapshot, last: Clustering, settings: Settings) -> Learned | None:
    """The last run's model, if it serves for these options and for the collection as it is now.

    It serves at any threshold.
    """
    settings = replace(settings, threshold=settings_of(last).threshold)
    if not _terms(snapshot.info, settings).items() <= last.details.items():
        return None
    learned = load_learned(snapshot.shelf, last.run)
    return None if learned is None or is_outgrown(learned, snapshot.info) else learned


def rows_changed(learned: Learned, info: CollectionInfo) -> int:
    """How many rows were added since the model was learned, or removed if that is more."""
    added = info.next_row - learned.next_row
    return max(added, learned.rows + added - info.size)


def is_outgrown(learned: Learned, info: CollectionInfo) -> bool:
    return drift.is_outgrown(learned.rows, rows_changed(learned, info), info.size)


def _terms(info: CollectionInfo, settings: Settings) -> dict[str, Any]:
    options = {
        "fields": dict(settings.fields),
        "ignore": list(settings.ignore),
        "threshold": settings.cutoff,
    }
    rules = {"apart": settings.apart, "together": settings.together}
    options |= {rule: list(columns) for rule, columns in rules.items() if columns}
    return {"settings": options, "columns": info.columns, "id_column": info.id_column}


class SavedClusters:
    """The last run's result, or an empty one. Records are read only for the clusters asked for."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.clustering = clustering.load_clustering(snapshot) or Clustering(0, 1, {})
        self.members = np.empty(0, MEMBERS)
        if self.clustering.run:
            self.members = clustering.load_array(snapshot, "members", MEMBERS)

    def is_current(self, snapshot: Snapshot) -> bool:
        """Whether no record or decision has changed since the run."""
        now = circumstances(snapshot, settings_of(self.clustering))
        return now.items() <= self.clustering.details.items()

    def replace(
        self,
        editor: Editor,
        members: NDArray[np.void],
        identities: Identities,
        details: dict[str, Any],
    ) -> None:
        """Save a new run, retire the ids that it no longer uses, and revive those that it does."""
        old, new = self.members["cluster"], members["cluster"]
        unused = old[~np.isin(old, new, kind="table")]
        known = new[new < self.clustering.next_cluster_id]
        clustering.revive(editor, np.unique(known[~np.isin(known, old, kind="table")]).tolist())
        successors: dict[int, int | None] = dict.fromkeys(unused.tolist())
        successors.update(
            zip(identities.retired.tolist(), identities.successors.tolist(), strict=True)
        )
        clustering.retire(editor, successors)
        clustering.save_array(editor, "members", members)
        clustering.save_clustering(
            editor, Clustering(self.clustering.run + 1, identities.next_id, details)
        )

    def cluster(self, snapshot: Snapshot, cluster_id: int | str) -> Cluster:
        """The cluster with this id, or the one that took a retired id over."""
        try:
            cluster_id = int(str(cluster_id))  # an id read from a file is text
        except ValueError:
            raise UsageError(f"A cluster's id is a whole number, not {cluster_id!r}.") from None
        name = snapshot.info.name
        if not 0 < cluster_id < self.clustering.next_cluster_id:
            hint = "" if self.clustering.run else " Run dedup on it first."
            raise NotFoundError(f'"{name}" has no cluster {cluster_id}.{hint}')
        if (current := clustering.follow(snapshot, cluster_id)) is None:
            raise NotFoundError(
                f'Cluster {cluster_id} of "{name}" is retired: its records were deleted.'
            )
        return self.clusters(snapshot, [current])[0]

    def groups(self, snapshot: Snapshot, ids: list[str]) -> list[list[str]]:
        """For each record, its id and then those of the rest of its cluster."""
        numbers = fetch_all(snapshot, ids).numbers
        of_row = dict(
            self.members[np.isin(self.members["row"], numbers)][["row", "cluster"]].tolist()
        )
        found = {c.cluster_id: c.members for c in self.clusters(snapshot, of_row.values())}
        return [
            [
                id,
                *(member.id for member in found.get(of_row.get(row, NO_ID), ()) if member.id != id),
            ]
            for id, row in zip(ids, numbers, strict=True)
        ]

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
