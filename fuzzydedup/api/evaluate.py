"""Scoring a result against the truth."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np

from fuzzydedup.api.duplicates.evaluate import evaluate_files, read_truth
from fuzzydedup.api.results.clusters import Clusters, arrays_of
from fuzzydedup.api.results.links import Links
from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.dedup import evaluate as scoring
from fuzzydedup.dedup.cluster.components import components
from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.files import open_table
from fuzzydedup.files.values import to_text


def evaluate(result: Any, truth: Any, *, id: str | None = None) -> scoring.Evaluation:
    """``pairwise`` and ``bcubed``, each with ``precision``, ``recall`` and ``f1``.

    ``result`` is what ``dedup`` or ``link`` gave, a label for each row, or a file that the command
    wrote. ``truth`` is an entity for each row in their order, a mapping from ids to entities, or a
    table of ``id`` and entity. A row with no entity is one of its own.
    """
    if isinstance(result, str | PathLike):
        return evaluate_files(str(result), truth, id)
    if not isinstance(truth, str | PathLike | Mapping) and not hasattr(truth, "shape"):
        truth = _listed(truth)
    table = arrays_of(result).table if isinstance(result, Clusters) else None
    if _is_table(truth) or isinstance(truth, Mapping):
        return _by_ids(result, table, _entities(truth, id))
    if isinstance(result, Links):
        raise UsageError("Links are scored by ids. Give a mapping, or a table of id and entity.")
    found = result.labels() if table else _numbered(_listed(result))
    return scoring.evaluate(found, _numbered(_listed(_aligned(truth, table))))


def _is_table(truth: Any) -> bool:
    if isinstance(truth, list):
        return bool(truth) and isinstance(truth[0], Mapping)
    return isinstance(truth, str | PathLike) or hasattr(truth, "columns")


def _entities(truth: Any, id: str | None) -> dict[str, int]:
    if isinstance(truth, Mapping):
        return dict(zip(map(to_text, truth), _numbered(list(truth.values())), strict=True))
    with open_table(truth) as table:
        return dict(zip(*read_truth(table, id), strict=True))


def _by_ids(result: Any, table: MemoryTable | None, truth: dict[str, int]) -> scoring.Evaluation:
    """A row that the result lacks counts as single."""
    if table:
        rows = np.arange(table.size)
        ids = table.ids(rows)
        ids = (
            ids
            if truth.keys() >= set(ids)
            else max(ids, table.own_ids(rows), key=lambda own: len(truth.keys() & own))
        )
        firsts: dict[int, str] = {}
        pairs = [(firsts.setdefault(c, id), id) for id, c in zip(ids, result.labels(), strict=True)]
    elif isinstance(result, Links):
        pairs = [(link.left_id, link.right_id) for link in result]
    else:
        raise UsageError("Labels have no ids. Give the truth as an entity for each row.")
    places = {id: place for place, id in enumerate(truth)}
    try:
        ends = np.array([places[id] for pair in pairs for id in pair], np.int64).reshape(-1, 2)
    except KeyError as error:
        raise DataError(f"The result holds the id {error}, which the truth lacks.") from None
    return scoring.evaluate(components(len(places), *ends.T), list(truth.values()))


def _aligned(truth: Any, table: MemoryTable | None) -> Any:
    """A pandas Series is read by its index, if that is the frame's in another order."""
    labels = table.frame.labels() if table and table.frame else None
    is_indexed = labels is not None and hasattr(truth, "reindex") and truth.index.is_unique
    return truth.reindex(labels) if is_indexed and set(truth.index) == set(labels or ()) else truth


def _listed(labels: Any) -> list[Any]:
    if not isinstance(labels, Iterable):
        raise UsageError(f"A {type(labels).__name__} has no label for each row.")
    return list(labels.to_pylist() if hasattr(labels, "to_pylist") else labels)


def _numbered(labels: list[Any]) -> list[int]:
    firsts: dict[str, int] = {}
    texts = map(to_text, labels)
    return [firsts.setdefault(text, n) if text.strip() else n for n, text in enumerate(texts)]
