"""Finding the duplicates in an RDD of Arrow batches: the stages, called in order."""

from typing import TYPE_CHECKING, NamedTuple

from fuzzydedup.dedup.engine import least_kept
from fuzzydedup.dedup.keys import plan_keys
from fuzzydedup.dedup.profile import Decision
from fuzzydedup.dedup.scheme import Scheme
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import Progress, silent
from fuzzydedup.spark.candidates import find_pairs, score
from fuzzydedup.spark.clusters import find_clusters
from fuzzydedup.spark.homes import profile_batches, settle_records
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
    """Cluster so many rows. Each batch has ``content`` and a column of text for each of theirs."""
    progress("Profiling", 0, None)
    profile = profile_batches(batches, settings)
    fields = profile.fields
    progress("Cleaning", 0, None)
    settled = settle_records(batches, fields, rows, cores)
    grid, records = settled.grid, settled.records
    try:
        sampled = draw_sample(settled)
        sample, example = records_of(sampled, fields), records_of(sampled.slice(0, 1), fields)
        scheme = Scheme(fields, plan_keys(sample, fields, settled.size))
        progress("Finding similar rows", 0, None)
        candidates = find_pairs(grid, records, settled.size, scheme, example)
        model = learn_model(settled, scheme, array(sampled, "id"), candidates)
        progress("Comparing and clustering", 0, None)
        scored = score(grid, records, candidates, model, least_kept(settings.cutoff))
        verdicts, notes = find_clusters(settled, scored, model, settings.cutoff, example)
        progress("Numbering", 0, None)
        return Resolution(label_rows(settled, verdicts), list(profile.decisions), notes)
    finally:
        grid.release()
