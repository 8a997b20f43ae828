"""A collection's clusters from run to run.

Each run logs the records whose cluster changed, by their origins. All else is read from that log:
the clusters as of any run, the ids that records once held, and which record came first.
"""

from collections.abc import Iterator
from functools import cached_property
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.duplicates.saved_clusters import SavedClusters
from fuzzydedup.api.results.changes import ClusterChange
from fuzzydedup.dedup.cluster.cluster_ids import NO_ID, Claims, Identities, Ints, carry_ids
from fuzzydedup.errors import NotFoundError, UsageError
from fuzzydedup.store.clustering import follow
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.departures import Departed
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.runs import MOVES, Run, current_ids, former_ids, load_runs, save_run
from fuzzydedup.store.snapshot import Snapshot

_REPORTED = "reported_run"  # the setting


class _State(NamedTuple):
    """The clusters as a run left them."""

    clusters: Ints
    """By origin."""
    former: dict[int, str]
    """The ids that it saw, where they are not today's."""


class History:
    """The log. For clusters that were saved before there was one, it begins with their last run."""

    def __init__(self, snapshot: Snapshot, saved: SavedClusters) -> None:
        self._saved, self._size = saved, snapshot.info.next_row
        self._runs, last = load_runs(snapshot), saved.clustering
        self._unsaved: dict[int, Run] = {}
        if last.run and not self._runs:
            everyone = _moves(np.zeros(self._size, np.int64), saved.members)
            self._runs = self._unsaved = {last.run: Run(last.details["next_row"], everyone)}

    def identify(
        self, origins: Ints, places: NDArray[np.int32], labels: NDArray[np.int32]
    ) -> Identities:
        """Name the new clusters of the records at ``places``, of all that are at ``origins``.

        An id that none of them holds any more can come back: with a record that returns, or to a
        cluster whose join is undone.
        """
        held = self._latest[origins]
        is_free = np.ones(self._saved.clustering.next_cluster_id, np.bool_)
        is_free[held] = is_free[NO_ID] = False
        moves = np.concatenate([np.empty(0, MOVES), *(r.moves for r in [*self._runs.values()][1:])])
        left_from = np.zeros(self._size, np.int64)
        departures = moves[moves["new"] == NO_ID]
        left_from[departures["origin"]] = departures["old"]
        old_ids, returning = held[places], left_from[origins[places]]
        old_ids = np.where((old_ids == NO_ID) & is_free[returning], returning, old_ids)
        is_free[old_ids] = False

        place_of = np.full(self._size, -1)
        place_of[origins[places]] = np.arange(len(places))
        claimed = moves[is_free[moves["old"]] & (place_of[moves["origin"]] >= 0)]
        claims = Claims(*np.unique([place_of[claimed["origin"]], claimed["old"]], axis=1))
        return carry_ids(labels, old_ids, self._saved.clustering.next_cluster_id, claims)

    def seniority(self, origins: Ints) -> Ints:
        """A rank for each record, which never changes: by its first run, then its first cluster.

        So the first of a cluster stays first, and of two clusters that merge the older one's does.
        """
        logged = np.concatenate([*(run.moves["origin"] for run in self._runs.values()), origins])
        ranks = np.full(self._size, len(logged))
        np.minimum.at(ranks, logged, np.arange(len(logged)))
        return ranks[origins]

    def last_clusters(self, snapshot: Snapshot, departed: list[Departed]) -> dict[str, int]:
        """By id, the cluster that each departed record was last in, under its id of today."""
        clusters = np.zeros(self._size, np.int64)
        for moves in (run.moves[run.moves["new"] != NO_ID] for run in self._runs.values()):
            clusters[moves["origin"]] = moves["new"]
        last = {record.id: int(clusters[record.origin]) for record in departed}
        return {id: follow(snapshot, own) or own for id, own in last.items() if own != NO_ID}

    def log(self, editor: Editor, members: NDArray[np.void]) -> None:
        """Save what the next run changes."""
        run = Run(self._size, _moves(self._latest, members))
        for number, each in (self._unsaved | {self._saved.clustering.run + 1: run}).items():
            save_run(editor, number, each)

    def changes(self, snapshot: Snapshot, since: int, until: int) -> Iterator[ClusterChange]:
        """What differs after run ``until`` from the state after ``since``; 0 is before any."""
        before, after = self._state(snapshot, since), self._state(snapshot, until)
        moved = np.flatnonzero(before.clusters != after.clusters).tolist()
        origins = sorted({*moved, *before.former})
        ids = current_ids(snapshot, origins)
        was_held, is_held = (set(np.unique(s.clusters).tolist()) for s in (before, after))
        olds, news = before.clusters[origins].tolist(), after.clusters[origins].tolist()
        later = []
        for origin, old, new in zip(origins, olds, news, strict=True):
            old_id, id = (s.former.get(origin, ids.get(origin, "")) for s in (before, after))
            stays = old and new and old_id == id
            if old and not stays:
                yield ClusterChange("removed", old_id, old, None)
            if new and not stays:
                later.append(ClusterChange("added", id, None, new))
            elif stays and old != new:
                is_split = old in is_held and new not in was_held
                later.append(ClusterChange("split" if is_split else "joined", id, old, new))
        yield from later  # so that an id which passed to another record is removed first

    def _state(self, snapshot: Snapshot, number: int) -> _State:
        clusters = np.zeros(self._size, np.int64)
        if not isinstance(number, Integral):
            raise UsageError(f"A run is given by its number, not as {number!r}.")
        if not number:
            return _State(clusters, {})
        if number not in self._runs:
            runs = list(self._runs)
            span = " to ".join(map(str, dict.fromkeys(runs[:1] + runs[-1:])))
            known = (
                f"It knows only run{'s' * (len(runs) > 1)} {span}." if runs else "Run dedup first."
            )
            raise NotFoundError(f'"{snapshot.info.name}" has no run {number}. {known}')
        for moves in (run.moves for each, run in self._runs.items() if each <= number):
            clusters[moves["origin"]] = moves["new"]
        return _State(clusters, former_ids(snapshot, self._runs[number].next_row))

    @cached_property
    def _latest(self) -> Ints:
        """By origin, each record's cluster in the last run."""
        clusters = np.zeros(self._size, np.int64)
        clusters[self._saved.members["origin"]] = self._saved.members["cluster"]
        return clusters


def changes_since(
    snapshot: Snapshot, since: int | None, until: int | None = None
) -> tuple[int, int, list[ClusterChange]]:
    """The two runs and what differs between them. They default to the last and the one before."""
    saved = SavedClusters(snapshot)
    until = saved.clustering.run if until is None else until
    since = max(until - 1, 0) if since is None else since
    return since, until, list(History(snapshot, saved).changes(snapshot, since, until))


def note_reported(collection: StoredCollection, run: int) -> int | None:
    """Remember up to which run the changes were written out. Gives the run remembered before.

    A review saves runs too, so a table that follows the changes could miss some unawares.
    """
    last: int | None = collection.info().settings.get(_REPORTED)
    if last != run and collection.database.writable:
        with collection.writing("dedup") as editor:
            editor.info.settings[_REPORTED] = run
            editor.save_info()
    return last


def _moves(before: Ints, members: NDArray[np.void]) -> NDArray[np.void]:
    """From the clusters by origin to those of ``members``: cluster by cluster, in their order."""
    is_gone = before != NO_ID
    is_gone[members["origin"]] = False
    gone, moved = np.flatnonzero(is_gone), members[before[members["origin"]] != members["cluster"]]
    order = np.argsort(moved["cluster"], kind="stable")
    moves = np.zeros(len(moved) + len(gone), MOVES)
    moves["origin"] = np.append(moved["origin"][order], gone)
    moves["old"], moves["new"][: len(moved)] = before[moves["origin"]], moved["cluster"][order]
    return moves
