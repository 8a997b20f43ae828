"""Deduplicating a collection, and keeping the result."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.clusters import Clusters
from fuzzydedup.api.loaded_collection import LoadedCollection
from fuzzydedup.api.saved import SavedClusters
from fuzzydedup.api.settings import compared
from fuzzydedup.dedup.engine import Pairs, find_duplicates
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import Progress
from fuzzydedup.store import clustering
from fuzzydedup.store.clustering import DOUBTS

if TYPE_CHECKING:
    from fuzzydedup.api.collection import Collection

_MOST_DOUBTS = 5000  # more than anyone reviews between two runs


def resolve(collection: "Collection", settings: Settings, progress: Progress) -> Clusters:
    """The work is done with no lock held, so that writers need not wait for it."""
    while True:
        with collection._reading() as snapshot:
            table, saved = LoadedCollection(snapshot, progress), SavedClusters(snapshot)
            generation = snapshot.info.generation
        found = find_duplicates(compared(table, settings), settings, progress)
        identities = saved.identify(table, found.labels)
        clusters = Clusters(
            table,
            identities.ids,
            found.confidence,
            columns=found.decisions,
            fields=found.model.scheme.fields,
            notes=found.notes,
        )
        if not collection._database.writable:
            clusters.notes.append("The store is read-only, so these clusters were not saved.")
            return clusters
        details = {"generation": generation, "settings": asdict(settings) | {"workers": None}}
        with collection._writing("dedup") as editor:
            latest = clustering.load_clustering(editor)
            if latest and latest.run != saved.clustering.run:
                continue  # another run was saved meanwhile, and its ids must be carried on
            saved.replace(editor, table, identities, found.confidence, details)
            clustering.save_array(editor, "doubts", _doubts(table, found.pairs))
        return clusters


def last_settings(collection: "Collection") -> Settings:
    """The options of the last dedup, which review, explain and match follow."""
    with collection._reading() as snapshot:
        last = clustering.load_clustering(snapshot)
    return Settings(**last.details["settings"]) if last else Settings()


def _doubts(table: LoadedCollection, pairs: Pairs) -> NDArray[np.void]:
    """The pairs nearest to an even chance, the most doubtful first."""
    order = np.argsort(np.abs(pairs.confidence - 0.5), kind="stable")[:_MOST_DOUBTS]
    doubts = np.empty(len(order), DOUBTS)
    doubts["left"] = table.row_numbers[pairs.left[order]]
    doubts["right"] = table.row_numbers[pairs.right[order]]
    doubts["confidence"] = pairs.confidence[order]
    return doubts
