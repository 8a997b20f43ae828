"""Results as data frames, made of the caller's own values wherever those can be had."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from fuzzydedup.api.results.merged import Entity, flat_columns
from fuzzydedup.api.tables.memory_table import MemoryTable, Places
from fuzzydedup.files.frames import DataFrame, frame_from
from fuzzydedup.text.column import Column


def frame_of(table: MemoryTable) -> DataFrame:
    return table.frame or frame_from({c.name: c.cells() for c in table.columns}, None)


def merged_frame(table: MemoryTable, merged: Iterable[Entity]) -> Any:
    """Each survivor's row, with the cells that the merge changed. All others are untouched."""
    entities, whole = list(merged), frame_of(table)
    places = {id: place for place, id in enumerate(table.ids(np.arange(table.size)))}
    survivors = np.array([places[entity.survivor] for entity in entities], np.intp)
    frame, columns = whole.take(survivors), {column.name: column for column in table.columns}
    for place, name in enumerate(whole.names):
        if name is not None:
            rows, made = _sources(columns[name], entities, survivors, places)
            if (rows != survivors).any():
                frame.replace(place, whole.extended(place, made, columns[name]), rows)
    ours = (
        np.array([entity.cluster_id for entity in entities], np.int64),
        np.array([len(entity.ids) for entity in entities], np.int64),
        [";".join(entity.ids) for entity in entities],
    )
    return frame.behind(dict(zip(flat_columns(table.names), ours, strict=False))).native


def _sources(
    column: Column, entities: Sequence[Entity], survivors: Places, places: Mapping[str, int]
) -> tuple[Places, list[str]]:
    """The row that has each entity's cell, and the texts that none has, as rows after the last.

    The survivor and its cluster come first, as values that differ may have one text: null and "".
    """
    cells, rows = column.cells(), survivors.copy()
    known, made = dict(zip(cells, range(len(cells)), strict=True)), dict[str, int]()
    for number, (entity, survivor) in enumerate(zip(entities, survivors.tolist(), strict=True)):
        if (text := entity.record[column.name]) == cells[survivor]:
            continue
        if text in known:
            members = (places[id] for id in entity.ids)
            rows[number] = next((row for row in members if cells[row] == text), known[text])
        else:
            rows[number] = made.setdefault(text, len(cells) + len(made))
    return rows, list(made)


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
