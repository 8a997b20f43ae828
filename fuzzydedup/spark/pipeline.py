"""Finding the duplicates in an RDD of Arrow batches: the stages, called in order."""

from typing import TYPE_CHECKING, NamedTuple

from fuzzydedup.dedup.candidates.keys import plan_keys
from fuzzydedup.dedup.cluster.rules import Rules
from fuzzydedup.dedup.diagnostics import on_crowding, on_length
from fuzzydedup.dedup.fields import Field, Scheme
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.pipeline import least_kept
from fuzzydedup.dedup.profile.profiler import ColumnUse, profile
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import Progress, silent
from fuzzydedup.spark.arrow import array, records_of
from fuzzydedup.spark.partitions import Distributed
from fuzzydedup.spark.stages.candidates import count_crowded, find_blocks, find_pairs, score
from fuzzydedup.spark.stages.clusters import find_clusters
from fuzzydedup.spark.stages.labels import Labels, label_rows
from fuzzydedup.spark.stages.model import draw_sample, learn_model
from fuzzydedup.spark.stages.records import PartitionedRecords, partition_records, sample_batches
from fuzzydedup.spark.stages.row_view import with_closest

if TYPE_CHECKING:
    from pyspark import RDD


class Resolution(NamedTuple):
    labels: Labels
    decisions: list[ColumnUse]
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
    rules = Rules.of(settings, sampled_rows)
    partitioned = partition_records(batches, profiled.fields, rules, rows, cores)
    partitions, cutoff = partitioned.partitions, settings.cutoff
    try:
        progress("Finding similar rows", 0, None)
        candidates, model, notes = _train(partitioned, profiled.fields)
        if model.row_view:
            partitioned, model = with_closest(partitioned, candidates, model)
        notes += on_length(sampled_rows, model)
        progress("Comparing and clustering", 0, None)
        scored = score(partitions, partitioned.records, candidates, model, least_kept(cutoff))
        clustered = find_clusters(partitioned, scored, model, rules, cutoff)
        progress("Numbering", 0, None)
        labels = label_rows(partitioned, clustered.verdicts)
    finally:
        partitions.release()
    return Resolution(labels, list(profiled.decisions), notes + clustered.notes)


def _train(
    partitioned: PartitionedRecords, fields: tuple[Field, ...]
) -> tuple[Distributed, Model, list[str]]:
    """The candidates, the model learned from them, and warnings."""
    partitions, records, size = partitioned.partitions, partitioned.records, partitioned.size
    sampled = draw_sample(partitioned)
    sample = records_of(sampled, fields)
    scheme = Scheme(fields, plan_keys(sample, fields, size))
    blocks = find_blocks(partitions, records, size, scheme)
    candidates = find_pairs(partitions, blocks, scheme.plan)
    model, notes = learn_model(partitioned, scheme, array(sampled, "id"), candidates)
    return (
        candidates,
        model,
        notes + on_crowding(count_crowded(partitions, records, blocks, scheme)),
    )
