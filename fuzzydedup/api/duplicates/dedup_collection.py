"""Deduplicating a collection, and keeping the result."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.duplicates.exact_rule import ExactClusters
from fuzzydedup.api.duplicates.history import changes_since
from fuzzydedup.api.duplicates.incremental_run import IncrementalRun, Outcome
from fuzzydedup.api.duplicates.saved_clusters import rows_changed
from fuzzydedup.api.options import for_table
from fuzzydedup.api.results.changes import ClusterChange
from fuzzydedup.api.results.clusters import Clusters, SavedRun, no_clusters
from fuzzydedup.api.saved_options import (
    Defaults,
    applicable,
    save_settings,
    saved_settings,
    standing_settings,
)
from fuzzydedup.api.tables.collection_table import CollectionTable
from fuzzydedup.dedup.cluster.cluster_ids import Identities
from fuzzydedup.dedup.incremental.drift import drift_notes
from fuzzydedup.dedup.incremental.saved_state import STATE_PREFIX, Learned, save_state
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import UsageError
from fuzzydedup.progress import Progress
from fuzzydedup.store import clustering
from fuzzydedup.store.clustering import DOUBTS, MEMBERS
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Snapshot


def dedup_collection(
    collection: StoredCollection,
    asked: Settings,
    progress: Progress,
    *,
    defaults: Defaults = saved_settings,
    retrain: bool = False,
    save_options: bool = False,
    is_trial: bool = False,
) -> Clusters:
    """Cluster the records, and save that as the next run unless it ``is_trial``.

    The work is done with no lock held, so that writers need not wait for it.
    """
    if asked.max_edits is not None:
        if save_options:
            raise UsageError("--max-edits saves nothing, so it does not go with --save.")
        return _exact(collection, asked, defaults, progress)
    while True:
        with collection.reading() as snapshot:
            usual = defaults(snapshot)
            settings, notes = _in_force(snapshot, asked, usual)
            run = IncrementalRun(snapshot, settings, progress, retrain=retrain)
            identity = snapshot.identity
        ids, confidence = run.standing()
        outcome, identities, learned = None, None, run.learned
        if run.is_needed:
            outcome = run.work() if run.table.size else None
            places = outcome.places if outcome else np.empty(0, np.int32)
            labels = outcome.grouping.labels if outcome else places
            identities = run.history.identify(run.table.origins, places, labels)
            learned = outcome.learned if outcome else None
            if outcome:
                ids[places], confidence[places] = identities.ids, outcome.grouping.confidence

        last = run.saved.clustering.run
        is_kept = not identities or (not is_trial and collection.database.writable)
        if not (is_kept or is_trial):
            notes.append("The store is read-only, so these clusters were not saved.")
        number = last + bool(identities)
        saved = SavedRun(number, last, partial(_changes, collection, number)) if is_kept else None
        clusters = _clusters(run, learned, ids, confidence, settings, saved, notes)
        if save_options:
            clusters.merged()  # refuses a wrong rule before it is saved
        elif not (identities and is_kept):
            return clusters

        progress("Saving the clusters", 0, None)
        with collection.writing("dedup") as editor:
            latest = clustering.load_clustering(editor)
            is_next = (latest.run if latest else 0) == last
            if is_next and editor.identity == identity and not _is_outdated(run, editor):
                if identities:
                    _save(editor, run, outcome, identities, _members(run, ids, confidence))
                if save_options:
                    stated = for_table(asked, run.info.columns, run.info.id_column)
                    save_settings(editor, stated.over(usual))  # those on a gone column stay
                return clusters
        # Another run was saved meanwhile, whose ids must be carried on, or the store was replaced.


def clusters_now(collection: StoredCollection, progress: Progress) -> Clusters:
    """The clusters that a dedup with the standing options would find. Nothing is saved."""
    return dedup_collection(
        collection, Settings(), progress, defaults=standing_settings, is_trial=True
    )


def _in_force(
    snapshot: Snapshot, asked: Settings, defaults: Settings
) -> tuple[Settings, list[str]]:
    info = snapshot.info
    defaults, notes = applicable(defaults, info.columns)
    return for_table(asked, info.columns, info.id_column).over(defaults), notes


def _exact(
    collection: StoredCollection, asked: Settings, defaults: Defaults, progress: Progress
) -> Clusters:
    """The exact rule is the only one, so of the defaults just those for merging apply."""
    with collection.reading() as snapshot:
        usual = defaults(snapshot)
        merging = replace(Settings(), keep=usual.keep, survivor=usual.survivor)
        settings, notes = _in_force(snapshot, asked, merging)
        table = CollectionTable(snapshot, progress)
    clusters = ExactClusters(table, settings, progress)
    clusters.notes += notes
    return clusters


def _is_outdated(run: IncrementalRun, editor: Editor) -> bool:
    """Whether saving the run would bring back a column's old name, or someone now forgotten."""
    now = editor.info
    return (now.columns, now.erasures) != (run.info.columns, run.info.erasures)


def _changes(collection: StoredCollection, until: int, since: int) -> list[ClusterChange]:
    with collection.reading() as snapshot:
        return changes_since(snapshot, since, until)[2]


def _clusters(
    run: IncrementalRun,
    learned: Learned | None,
    ids: NDArray[np.int64],
    confidence: NDArray[np.float32],
    settings: Settings,
    saved: SavedRun | None,
    notes: list[str],
) -> Clusters:
    if learned is None:
        return no_clusters(run.table, saved)
    advice = drift_notes(learned.rows, rows_changed(learned, run.info), learned.drifted)
    return Clusters(
        run.table,
        ids,
        confidence,
        columns=learned.columns,
        fields=learned.model.scheme.fields,
        notes=[*learned.notes, *run.notes(ids), *advice, *notes],
        settings=settings,
        saved=saved,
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
    run.history.log(editor, members)
    run.saved.replace(editor, members, identities, run.circumstances | {"model_run": model_run})
    clustering.save_array(editor, "doubts", run.doubts(outcome) if outcome else np.empty(0, DOUBTS))
    if outcome:
        save_state(editor.shelf, last.run + 1, outcome.learned, outcome.distinct, run.earlier)
    else:
        editor.shelf.drop(STATE_PREFIX)
