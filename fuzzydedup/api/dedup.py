"""Deduplicating a table that is in no store."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fuzzydedup.api.duplicates.exact_rule import ExactClusters
from fuzzydedup.api.options import Fields, compared, for_table, settings_from
from fuzzydedup.api.results.clusters import Clusters, no_clusters
from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.api.tables.stacked_table import as_one
from fuzzydedup.dedup.cluster.cluster_ids import number_clusters
from fuzzydedup.dedup.pipeline import find_duplicates
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.files import ReadOptions, TableSource, open_tables
from fuzzydedup.progress import Progress, silent


def dedup(
    rows: TableSource,
    *more: TableSource,
    mapping: Mapping[str, str] | None = None,
    id: str | None = None,
    fields: Fields = (),
    ignore: Iterable[str] = (),
    threshold: float | None = None,
    apart: Iterable[str] = (),
    together: Iterable[str] = (),
    max_edits: int | None = None,
    metric: str = "osa",
    workers: int | None = None,
    progress: Progress = silent,
    **reading: Any,
) -> Clusters:
    """Find the duplicates in a path, a database's URL, dicts, or a pandas, Polars or Arrow table.

    With no options a model is learned from the table itself. ``fields`` limits it to some columns,
    or as "COLUMN:KIND" overrules a column's kind; ``threshold`` is the confidence that joins rows.
    No cluster holds two values of a column in ``apart``, and rows that share one of ``together``
    are one. With ``max_edits`` nothing is learned: rows are joined whose ``fields`` are that close.
    ``id`` and ``reading`` are as for ``Store.ingest``.

    Several tables are one list, under the first one's columns and behind a column ``source``.
    Their columns are paired by names and values, or by ``mapping`` from the first's to another's.
    """
    settings = settings_from(
        fields=fields,
        ignore=ignore,
        threshold=threshold,
        apart=apart,
        together=together,
        max_edits=max_edits,
        metric=metric,
        workers=workers,
    )
    return dedup_tables(
        [rows, *more], settings, id, mapping or {}, ReadOptions(**reading), progress
    )


def dedup_tables(
    sources: Sequence[TableSource],
    settings: Settings,
    id: str | None,
    mapping: Mapping[str, str],
    reading: ReadOptions,
    progress: Progress,
) -> Clusters:
    with open_tables(sources, reading) as opened:
        table = as_one(opened, id, mapping, progress, settings.threads)
        settings = for_table(settings, table.names, table.id_column)
        find = _learned if settings.max_edits is None else ExactClusters
        clusters = find(table, settings, progress)
    clusters.notes[:0] = [note for each in opened for note in each.notes]
    return clusters


def _learned(table: MemoryTable, settings: Settings, progress: Progress) -> Clusters:
    if not table.size:
        return no_clusters(table)
    found = find_duplicates(compared(table, settings), settings, progress)
    return Clusters(
        table,
        number_clusters(found.labels),
        found.confidence,
        columns=found.decisions,
        fields=found.model.scheme.fields,
        notes=found.notes,
        settings=settings,
    )
