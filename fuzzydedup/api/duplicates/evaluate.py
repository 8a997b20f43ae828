"""Scoring clusters against true entities."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fuzzydedup.api.tables.id_column import IdCheck, id_column_of
from fuzzydedup.dedup.cluster.components import components
from fuzzydedup.dedup.evaluate import Evaluation, evaluate
from fuzzydedup.errors import DataError, listed
from fuzzydedup.files import Table, TableSource, open_table
from fuzzydedup.files.formats import is_url

_ENTITY_NAMES = ("entity", "entity_id", "cluster_id", "cluster")


def evaluate_files(clusters: str, truth: TableSource, id: str | None) -> Evaluation:
    """``clusters`` is as dedup or link wrote it. A row that it leaves out counts as single."""
    with open_table(truth) as known:
        ids, entities = read_truth(known, id)
    places = {id: place for place, id in enumerate(ids)}
    ends: list[int] = []
    if is_url(clusters) or not _holds_nothing(Path(clusters)):
        with open_table(clusters) as table:
            try:
                ends = [places[id] for pair in _joined_ids(table, id) for id in pair]
            except KeyError as error:
                raise DataError(
                    f"{table.label} holds the id {error}, which {known.label} lacks. "
                    "Both must be about the same records."
                ) from None
    left, right = np.array(ends, np.int64).reshape(-1, 2).T
    return evaluate(components(len(ids), left, right), entities)


def _holds_nothing(path: Path) -> bool:
    """A run that finds no duplicates writes an empty JSON array, or no JSON lines."""
    return path.is_file() and path.stat().st_size < 8 and not path.read_bytes().strip(b"[] \r\n")


def read_truth(table: Table, id: str | None) -> tuple[list[str], list[int]]:
    names = [name.lower() for name in table.columns]
    id_column = id_column_of(table.columns, id if id in table.columns else None) or 0
    others = [i for i in range(len(names)) if i != id_column]
    named = [names.index(name) for name in _ENTITY_NAMES if name in names]
    if not named and len(others) != 1:
        raise DataError(f"{table.label} needs the columns id and entity, not {listed(names)}.")
    entity_column = (named or others)[0]
    rows = [(row[id_column], row[entity_column]) for batch in table.batches() for row in batch]
    ids = [id for id, _ in rows]
    check = IdCheck(table.label, table.columns, id_column)
    check.see_ids(ids)
    check.settle(required=True, notes=[])
    firsts: dict[str, int] = {}  # a row with no entity is one of its own
    return ids, [firsts.setdefault(e, i) if e.strip() else i for i, (_, e) in enumerate(rows)]


def _joined_ids(table: Table, id: str | None) -> Iterator[tuple[str, str]]:
    """Enough pairs of ids to connect each cluster."""
    names = table.columns
    rows = (row for batch in table.batches() for row in batch)
    if names[:2] in (["left_id", "right_id"], ["old_id", "surviving_id"]):
        return ((row[0], row[1]) for row in rows)
    if names[:2] == ["cluster_id", "size"] and names[2:3] in (["members"], ["ids"]):
        return (pair for row in rows for pair in _member_pairs(row[2], table))
    has_ids = (
        names[0].lstrip("_") == "record_id"
        and names[1:2] != []
        and names[1].lstrip("_") == "cluster_id"
    )
    ours = [name.lstrip("_") for name in names[has_ids:][:3]]
    if ours == ["cluster_id", "cluster_size", "source_ids"]:
        sources = (row[has_ids:][1:3] for row in rows)
        return (pair for size, joined in sources for pair in _source_pairs(size, joined, table))
    cluster = next((i for i, name in enumerate(names) if name.lstrip("_") == "cluster_id"), None)
    column = 0 if has_ids and id is None else id_column_of(names, id)
    if cluster is None or column is None:
        raise DataError(
            f"{table.label} needs a column cluster_id and one of ids, but has {listed(names)}. "
            "Name the ids with --id; if the rows have none, run dedup with --ids."
        )
    firsts: dict[str, str] = {}
    return ((firsts.setdefault(r[cluster], r[column]), r[column]) for r in rows if r[cluster])


def _member_pairs(members: str, table: Table) -> list[tuple[str, str]]:
    try:
        ids = [m if isinstance(m, str) else str(m["id"]) for m in json.loads(members)]
    except (ValueError, TypeError, KeyError):
        raise DataError(f"{table.label}: a cluster must list ids, or objects with an id.") from None
    return [(ids[0], id) for id in ids]


def _source_pairs(size: str, joined: str, table: Table) -> list[tuple[str, str]]:
    ids = [joined] if size == "1" else joined.split(";")
    if size != str(len(ids)):
        raise DataError(
            f'{table.label}: "{joined}" is not {size} ids. If ids hold ";", write it as .jsonl.'
        )
    return [(ids[0], id) for id in ids]
