"""One dedup of a collection, doing as little as what has changed allows.

| since the last run                              | the work                                   |
|-------------------------------------------------|--------------------------------------------|
| other options or columns, or an outgrown model  | learn from all rows, and cluster them      |
| other decisions, or another threshold           | correct the model, and cluster all rows    |
| rows added, updated or deleted                  | clean the new rows, and cluster near them  |
"""

from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.duplicates.history import History
from fuzzydedup.api.duplicates.saved_clusters import SavedClusters, circumstances, usable_model
from fuzzydedup.api.options import compared
from fuzzydedup.api.saved_options import settings_of
from fuzzydedup.api.tables.collection_table import CollectionTable
from fuzzydedup.dedup.candidates.blocking import Candidates, find_candidates
from fuzzydedup.dedup.clean.records import Distinct, Rows, prepare
from fuzzydedup.dedup.cluster.cluster_ids import NO_ID
from fuzzydedup.dedup.cluster.decisions import Decision
from fuzzydedup.dedup.cluster.rules import RuleKeys, Rules
from fuzzydedup.dedup.incremental import drift
from fuzzydedup.dedup.incremental.constraints import binding_links, cluster_linked, stated_links
from fuzzydedup.dedup.incremental.corrections import correct
from fuzzydedup.dedup.incremental.recluster import Standing, in_clusters, places_in, recluster
from fuzzydedup.dedup.incremental.review_pairs import MOST_DOUBTS, pairs_to_review
from fuzzydedup.dedup.incremental.saved_state import Learned, load_distinct
from fuzzydedup.dedup.incremental.update_records import NEW, comparable, trimmed, update_records
from fuzzydedup.dedup.model.whole_row import with_closest
from fuzzydedup.dedup.pipeline import Grouping
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.dedup.training import train
from fuzzydedup.errors import Message, listed
from fuzzydedup.progress import Progress
from fuzzydedup.store import clustering
from fuzzydedup.store.clustering import DOUBTS
from fuzzydedup.store.decisions import load_decisions
from fuzzydedup.store.snapshot import Snapshot
from fuzzydedup.text.column import encode_columns


class Outcome(NamedTuple):
    learned: Learned
    distinct: Distinct
    places: Rows
    """The rows that were clustered anew. All others stay as they were."""
    grouping: Grouping


class IncrementalRun:
    """Reads all that it needs when it is made, so that the work is done outside any transaction."""

    def __init__(
        self, snapshot: Snapshot, settings: Settings, progress: Progress, *, retrain: bool = False
    ) -> None:
        self.info, self._settings, self._progress = snapshot.info, settings, progress
        self.table, self.saved = CollectionTable(snapshot, progress), SavedClusters(snapshot)
        self.history = History(snapshot, self.saved)
        self.table.seniority = partial(self.history.seniority, self.table.origins)
        self.circumstances = circumstances(snapshot, settings)
        last = self.saved.clustering
        self.learned = None if retrain else usable_model(snapshot, last, settings)
        self.is_needed = not self.learned or not self.circumstances.items() <= last.details.items()
        self.earlier: Distinct | None = None
        self._doubts = np.empty(0, DOUBTS)
        if self.learned and self.is_needed:
            self.earlier = load_distinct(snapshot.shelf, self.learned)
            self._doubts = clustering.load_array(snapshot, "doubts", DOUBTS)

        self._decisions = list(map(Decision._make, load_decisions(snapshot)))
        decided = snapshot.fetch_ids(dict.fromkeys(id for d in self._decisions for id in d[:2]))
        self._decided = dict(zip(decided.ids, self._places[decided.numbers].tolist(), strict=True))
        self._links = binding_links(self._decisions, self._decided)

    @cached_property
    def before(self) -> Rows:
        """For each row, its place among the last run's members, or ``NEW``."""
        places = places_in(self.saved.members["row"], self.info.next_row)
        return np.asarray(places[self.table.row_numbers])

    def standing(self) -> tuple[NDArray[np.int64], NDArray[np.float32]]:
        """Each row's cluster and confidence as the last run left them."""
        members = self.saved.members
        return (
            np.append(members["cluster"], NO_ID)[self.before],
            np.append(members["confidence"], np.float32(0))[self.before],
        )

    def work(self) -> Outcome:
        if self.learned is None or self.earlier is None:
            self.earlier = None
            return self._cluster_all(*self._learn())
        learned, distinct = self._revise(self.learned, self.earlier)
        last = self.saved.clustering.details
        if any(last[term] != self.circumstances[term] for term in ("decisions", "settings")):
            records, plan = comparable(distinct.records), learned.model.scheme.plan
            candidates = find_candidates(
                records, plan, threads=self._settings.threads, progress=self._progress
            )
            records = with_closest(records, learned.model, candidates, self._settings.threads)
            distinct = distinct._replace(records=records)
            return self._cluster_all(self._taught(learned, distinct), distinct, candidates)
        clusters, confidence = self.standing()
        standing = Standing(clusters, confidence, self._seeds(clusters))
        regrouped = recluster(
            distinct,
            learned.taught,
            standing,
            self._links,
            self._keys,
            self._settings,
            self._progress,
        )
        return Outcome(learned, distinct, *regrouped)

    def _learn(self) -> tuple[Learned, Distinct, Candidates]:
        """A new model from all of the rows and the decisions."""
        table = self.table
        found = train(compared(table, self._settings), self._settings, self._progress)
        watched = {column.column for column in found.decisions}.difference(self._settings.ignore)
        shapes = drift.shapes_of(self._sample(np.arange(table.size)))
        learned = Learned(
            model=found.model,
            taught=found.model,
            columns=found.decisions,
            notes=found.notes,
            rows=table.size,
            next_row=self.info.next_row,
            shapes={n: s for n, s in zip(table.names, shapes, strict=True) if n in watched},
            drifted=[],
        )
        return self._taught(learned, found.distinct), found.distinct, found.candidates

    def doubts(self, outcome: Outcome) -> NDArray[np.void]:
        """The outcome's doubtful pairs, with the last run's among the rows that it left alone."""
        left, right, confidence = pairs_to_review(outcome.grouping)
        numbers = self.table.row_numbers[outcome.places]
        fresh = np.empty(len(left), DOUBTS)
        fresh["left"], fresh["right"] = numbers[left], numbers[right]
        fresh["confidence"] = confidence
        ends = self._doubted()
        is_redone = np.isin(ends, outcome.places, kind="table").all(axis=0)
        doubts = np.append(fresh, self._doubts[(ends >= 0).all(axis=0) & ~is_redone])
        return doubts[np.argsort(np.abs(doubts["confidence"] - 0.5), kind="stable")[:MOST_DOUBTS]]

    def notes(self, clusters: NDArray[np.int64]) -> list[str]:
        """On decisions that a rule overrode, and on rules of the last run that this one lacks."""
        last, ends = settings_of(self.saved.clustering), clusters[self._links.same]
        lapsed = [
            f"--{rule} {name}"
            for rule in ("apart", "together")
            for name in getattr(last, rule)
            if name in self.info.columns and name not in getattr(self._settings, rule)
        ]
        said = f"The last dedup had {listed(lapsed)}, and this one has not."
        notes: list[str] = [Message(said, "--save keeps options for later runs.")] * bool(lapsed)
        if broken := int((ends[:, 0] != ends[:, 1]).sum()):
            notes.append(
                f"{broken:,} of the decisions that records are the same could not be followed, "
                f"as they differ in {listed(self._settings.apart)}."
            )
        return notes

    @cached_property
    def _keys(self) -> RuleKeys | None:
        if not (self._settings.apart or self._settings.together):
            return None
        return Rules.of(self._settings, self.table.columns).keys(self.table.columns)

    @cached_property
    def _places(self) -> Rows:
        """For each row number, the row's place in the table, or -1."""
        return places_in(self.table.row_numbers, self.info.next_row)

    def _cluster_all(self, learned: Learned, distinct: Distinct, candidates: Candidates) -> Outcome:
        grouping = cluster_linked(
            distinct,
            candidates,
            learned.taught,
            self._links,
            self._keys,
            self._settings,
            self._progress,
        )
        kept = distinct._replace(records=trimmed(distinct.records))
        return Outcome(learned, kept, np.arange(self.table.size, dtype=np.int32), grouping)

    def _taught(self, learned: Learned, distinct: Distinct) -> Learned:
        answers = stated_links(self._decisions, self._decided)
        return replace(learned, taught=correct(learned.model, distinct, answers))

    def _revise(self, learned: Learned, earlier: Distinct) -> tuple[Learned, Distinct]:
        table = self.table
        self._progress("Cleaning the new rows", 0, None)
        columns = encode_columns(table.names, [table.cells(np.flatnonzero(self.before == NEW))])
        distinct = update_records(
            earlier, self.before, prepare(columns, learned.model.scheme.fields)
        )
        later = self._sample(np.flatnonzero(table.row_numbers >= learned.next_row))
        return replace(learned, drifted=drift.drifted(learned.shapes, table.names, later)), distinct

    def _seeds(self, clusters: NDArray[np.int64]) -> NDArray[np.bool_]:
        """The new rows, and those that lost a row of their cluster or one that they were near."""
        members, ends = self.saved.members, self._doubted()
        bereft = members["cluster"][self._places[members["row"]] < 0]
        is_seed: NDArray[np.bool_] = (self.before == NEW) | in_clusters(clusters, bereft)
        is_seed[ends[(ends >= 0) & (ends[::-1] < 0)]] = True
        return is_seed

    def _doubted(self) -> Rows:
        """The places of the left and of the right rows of the last run's doubts."""
        return self._places.take([self._doubts["left"], self._doubts["right"]])

    def _sample(self, places: NDArray[np.intp]) -> list[list[str]]:
        chosen = min(len(places), drift.SHAPE_ROWS)
        return self.table.cells(np.random.default_rng(0).choice(places, chosen, replace=False))
