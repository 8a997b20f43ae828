"""Deduplicating a collection, and keeping the result."""

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.duplicates.incremental_run import IncrementalRun, Outcome
from fuzzydedup.api.duplicates.saved_clusters import rows_changed, settings_of
from fuzzydedup.api.results.clusters import Clusters, no_clusters
from fuzzydedup.dedup.cluster.cluster_ids import Identities
from fuzzydedup.dedup.incremental.drift import drift_notes
from fuzzydedup.dedup.incremental.saved_state import STATE_PREFIX, Learned, save_state
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import Progress
from fuzzydedup.store import clustering
from fuzzydedup.store.clustering import DOUBTS, MEMBERS
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.editor import Editor


def dedup_collection(
    collection: StoredCollection,
    settings: Settings,
    progress: Progress,
    *,
    retrain: bool = False,
    save: bool = True,
) -> Clusters:
    """The work is done with no lock held, so that writers need not wait for it."""
    while True:
        with collection.reading() as snapshot:
            run, identity = (
                IncrementalRun(snapshot, settings, progress, retrain=retrain),
                snapshot.identity,
            )
        ids, confidence = run.standing()
        if not run.is_needed:
            return _clusters(run, run.learned, ids, confidence)

        outcome = run.work() if run.table.size else None
        places = outcome.places if outcome else np.empty(0, np.int32)
        labels = outcome.grouping.labels if outcome else places
        identities = run.saved.identify(run.table.origins[places], labels)
        if outcome:
            ids[places], confidence[places] = identities.ids, outcome.grouping.confidence
        clusters = _clusters(run, outcome.learned if outcome else None, ids, confidence)
        if not save:
            return clusters
        if not collection.database.writable:
            clusters.notes.append("The store is read-only, so these clusters were not saved.")
            return clusters

        progress("Saving the clusters", 0, None)
        with collection.writing("dedup") as editor:
            latest = clustering.load_clustering(editor)
            is_next = (latest.run if latest else 0) == run.saved.clustering.run
            if is_next and editor.identity == identity:
                _save(editor, run, outcome, identities, _members(run, ids, confidence))
                return clusters
        # Another run was saved meanwhile, whose ids must be carried on, or the store was replaced.


def last_settings(collection: StoredCollection) -> Settings:
    """The options of the last dedup, which review, explain and match follow."""
    with collection.reading() as snapshot:
        return settings_of(clustering.load_clustering(snapshot))


def _clusters(
    run: IncrementalRun,
    learned: Learned | None,
    ids: NDArray[np.int64],
    confidence: NDArray[np.float32],
) -> Clusters:
    if learned is None:
        return no_clusters(run.table)
    advice = drift_notes(learned.rows, rows_changed(learned, run.info), learned.drifted)
    return Clusters(
        run.table,
        ids,
        confidence,
        columns=learned.columns,
        fields=learned.model.scheme.fields,
        notes=[*learned.notes, *run.notes(ids), *advice],
    )


def _members(
    run: IncrementalRun, ids: NDArray[np.int64], confidence: NDArray[np.float32]
) -> NDArray[np.void]:
    members = np.empty(run.table.size, MEMBERS)
    members["row"], members["origin"] = run.table.row_numbers, run.table.origins
    members["cluster"], members["confidence"] = ids, confidence
    return members


def _save(
    editor: Editor,
    run: IncrementalRun,
    outcome: Outcome | None,
    identities: Identities,
    members: NDArray[np.void],
) -> None:
    """``model_run``, the run that made the model in use, tells a cached model to start anew."""
    last = run.saved.clustering
    is_kept = outcome and run.learned and outcome.learned.taught is run.learned.taught
    model_run = last.details["model_run"] if is_kept else last.run + 1
    run.saved.replace(editor, members, identities, run.circumstances | {"model_run": model_run})
    clustering.save_array(editor, "doubts", run.doubts(outcome) if outcome else np.empty(0, DOUBTS))
    if outcome:
        save_state(editor.shelf, last.run + 1, outcome.learned, outcome.distinct, run.earlier)
    else:
        editor.shelf.drop(STATE_PREFIX)
