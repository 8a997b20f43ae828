"""Results as data frames, made of the caller's own values wherever those can be had."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from fuzzydedup.api.results.merged import Entity, flat_columns
from fuzzydedup.api.tables.memory_table import MemoryTable, Places
from fuzzydedup.files.frames import DataFrame, frame_from, typed_like


def frame_of(table: MemoryTable) -> DataFrame:
    return table.frame or frame_from({c.name: c.cells() for c in table.columns}, None)


def merged_frame(table: MemoryTable, merged: Iterable[Entity]) -> Any:
    """Each survivor's row, with the cells that the merge changed."""
    entities, whole = list(merged), frame_of(table)
    places = {id: place for place, id in enumerate(table.ids(np.arange(table.size)))}
    survivors = np.array([places[entity.survivor] for entity in entities], np.intp)
    frame, columns = whole.take(survivors), {column.name: column for column in table.columns}
    for place, name in enumerate(whole.names):
        if name is None:
            continue
        texts = [entity.record[name] for entity in entities]
        if texts != columns[name].cells(survivors):
            known = dict(zip(columns[name].cells(), whole.values(place), strict=True))
            example = next(value for text, value in known.items() if text)
            known.setdefault("", None)
            frame.rewrite(
                place, [known[t] if t in known else typed_like(t, example) for t in texts]
            )
    ours = (
        np.array([entity.cluster_id for entity in entities], np.int64),
        np.array([len(entity.ids) for entity in entities], np.int64),
        [";".join(entity.ids) for entity in entities],
    )
    return frame.behind(dict(zip(flat_columns(table.names), ours, strict=False))).native


def joined_frame(
    tables: Sequence[MemoryTable], rows: Sequence[Places], confidence: list[float]
) -> Any:
    left, right = (frame_of(table).take(own) for table, own in zip(tables, rows, strict=True))
    ours = {
        "left_id": _ids(tables[0], left, rows[0]),
        "right_id": _ids(tables[1], right, rows[1]),
        "confidence": confidence,
    }
    sides = {"left": left.names, "right": right.names}
    names = [
        f"{side}.{name or place}" for side, own in sides.items() for place, name in enumerate(own)
    ]
    if type(right) is not type(left):
        right = frame_from({str(n): right.values(n) for n in range(len(right.names))}, left)
    return left.beside(right, names).behind(ours).native


def _ids(table: MemoryTable, taken: DataFrame, rows: Places) -> list[Any]:
    if table.id_column and table.id_column in taken.names:
        return taken.values(taken.names.index(table.id_column))
    labels = taken.labels() if table.frame else None
    return table.ids(rows) if labels is None else labels
