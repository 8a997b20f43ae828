"""Finding the duplicates in an RDD of Arrow batches: the stages, called in order."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from fuzzydedup.dedup.engine import least_kept
from fuzzydedup.dedup.keys import plan_keys
from fuzzydedup.dedup.model import Model
from fuzzydedup.dedup.notes import on_ambiguity, on_crowding, on_length
from fuzzydedup.dedup.profile import Decision, profile
from fuzzydedup.dedup.scheme import Field, Scheme
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import Progress, silent
from fuzzydedup.spark.candidates import count_crowded, find_blocks, find_pairs, score
from fuzzydedup.spark.clusters import find_clusters
from fuzzydedup.spark.grid import Spread
from fuzzydedup.spark.homes import Settled, sample_batches, settle_records
from fuzzydedup.spark.labels import Labels, label_rows
from fuzzydedup.spark.model import draw_sample, learn_model
from fuzzydedup.spark.tables import array, records_of

if TYPE_CHECKING:
    from pyspark import RDD


class Resolution(NamedTuple):
    labels: Labels
    decisions: list[Decision]
    notes: list[str]


def find_duplicates(
    batches: "RDD", settings: Settings, *, rows: int, cores: int, progress: Progress = silent
) -> Resolution:
    """Cluster so many rows. Each batch has ``content`` and a column of text for each of theirs.

    The batches must be persisted, and whatever else is kept is stored as they are.
    """
    progress("Profiling", 0, None)
    sampled_rows = sample_batches(batches)
    profiled = profile(sampled_rows, settings)
    progress("Cleaning", 0, None)
    settled = settle_records(batches, profiled.fields, rows, cores)
    grid, cutoff = settled.grid, settings.cutoff
    try:
        progress("Finding similar rows", 0, None)
        candidates, model, notes = _study(settled, profiled.fields)
        notes += on_length(sampled_rows, model)
        progress("Comparing and clustering", 0, None)
        scored = score(grid, settled.records, candidates, model, least_kept(cutoff))
        clustered = find_clusters(settled, scored, model, cutoff)
        progress("Numbering", 0, None)
        labels = label_rows(settled, clustered.verdicts)
    finally:
        grid.release()
    return Resolution(labels, list(profiled.decisions), notes + clustered.notes)


def _study(settled: Settled, fields: tuple[Field, ...]) -> tuple[Spread, Model, list[str]]:
    """The candidates, the model learned from them, and warnings."""
    grid, records, size = settled.grid, settled.records, settled.size
    sampled = draw_sample(settled)
    sample = records_of(sampled, fields)
    scheme = Scheme(fields, plan_keys(sample, fields, size))
    blocks = find_blocks(grid, records, size, scheme)
    candidates = find_pairs(grid, blocks, scheme.plan)
    model = learn_model(settled, scheme, array(sampled, "id"), candidates)
    notes = on_ambiguity(sample, replace(model), size)  # scoring leaves a model unfit to pickle
    return candidates, model, notes + on_crowding(count_crowded(grid, records, blocks, scheme))
