"""Deduplicating a table that is in no store."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from fuzzydedup.api.clusters import Clusters
from fuzzydedup.api.exact import ExactClusters
from fuzzydedup.api.loaded import Loaded, LoadedFile
from fuzzydedup.api.settings import Fields, compared, settle
from fuzzydedup.dedup.engine import find_duplicates
from fuzzydedup.dedup.identity import number_clusters
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.files import ReadOptions, TableSource, open_table
from fuzzydedup.progress import Progress, silent


def dedup(
    rows: TableSource,
    *,
    id: str | None = None,
    fields: Fields = (),
    ignore: Iterable[str] = (),
    threshold: float | None = None,
    max_edits: int | None = None,
    metric: str = "osa",
    workers: int | None = None,
    progress: Progress = silent,
    **reading: Any,
) -> Clusters:
    """Find the duplicates in a path, dicts, or a pandas, Polars or Arrow table.

    With no options a model is learned from the table itself. ``fields`` limits it to some columns,
    or as "COLUMN:KIND" overrules a column's kind; ``threshold`` is the confidence that joins rows.
    With ``max_edits`` nothing is learned: rows are joined whose ``fields`` are that close.
    ``id`` and ``reading`` are as for ``Store.ingest``.
    """
    with open_table(rows, ReadOptions(**reading)) as opened:
        table = LoadedFile(opened, id, progress)
        settings = settle(table.names, table.id_column, fields, ignore, threshold, workers)
        if max_edits is None:
            clusters = _learned(table, settings, progress)
        else:
            clusters = ExactClusters(table, settings, max_edits, metric, progress)
    clusters.notes[:0] = opened.notes
    return clusters


def no_clusters(table: Loaded) -> Clusters:
    """The result for a table with no rows."""
    nothing = np.empty(0, np.int64), np.empty(0, np.float32)
    return Clusters(table, *nothing, columns=(), fields=(), notes=())


def _learned(table: Loaded, settings: Settings, progress: Progress) -> Clusters:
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
    )
