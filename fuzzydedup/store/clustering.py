"""A collection's saved clusters: which record is in which, and what became of old ids."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import insert

from fuzzydedup.store.editor import Editor
from fuzzydedup.store.faults import DamageError
from fuzzydedup.store.schema import clusterings
from fuzzydedup.store.snapshot import Snapshot

MEMBERS = np.dtype([("row", "<i8"), ("origin", "<i8"), ("cluster", "<i8"), ("confidence", "<f4")])
"""A record as the last run saw it. This layout is part of the store's format."""

DOUBTS = np.dtype([("left", "<i8"), ("right", "<i8"), ("confidence", "<f4")])
"""A pair worth a person's look, by row numbers."""

_PART = 1 << 16  # entries a blob, as SQLite limits their size


@dataclass
class Clustering:
    """A row of ``clusterings``. ``details`` holds the run's options and what it was run on."""

    run: int
    next_cluster_id: int
    details: dict[str, Any]


def load_clustering(snapshot: Snapshot) -> Clustering | None:
    query = "SELECT run, next_cluster_id, details FROM clusterings WHERE collection = ?"
    found = snapshot.driver.execute(query, (snapshot.info.key,)).fetchone()
    if found is None:
        return None
    try:
        return Clustering(found[0], found[1], json.loads(found[2]))
    except ValueError as error:
        raise DamageError("the description of the last dedup cannot be read") from error


def save_clustering(editor: Editor, clustering: Clustering) -> None:
    statement = insert(clusterings).prefix_with("OR REPLACE")
    editor.writer.execute(statement, {"collection": editor.info.key, **vars(clustering)})


def load_array(snapshot: Snapshot, name: str, dtype: np.dtype[np.void]) -> NDArray[np.void]:
    """One of the arrays that a run saved. Only call it where there is a clustering."""
    parts: list[bytes] = []
    while not parts or len(parts[-1]) == _PART * dtype.itemsize:
        if (part := snapshot.shelf.get(f"clusters/{name}/{len(parts)}")) is None:
            raise DamageError(f"part of the clusters' {name} is missing")
        parts.append(part)
    return np.frombuffer(b"".join(parts), dtype)


def save_array(editor: Editor, name: str, array: NDArray[np.void]) -> None:
    """Save in parts, the last of which is never full."""
    editor.shelf.drop(f"clusters/{name}/")
    editor.shelf.put_many(
        (f"clusters/{name}/{start // _PART}", array[start : start + _PART].tobytes())
        for start in range(0, len(array) + 1, _PART)
    )


def retire(editor: Editor, successors: dict[int, int | None]) -> None:
    editor.driver.executemany(
        "INSERT OR REPLACE INTO retired_clusters (collection, cluster_id, successor) "
        f"VALUES ({editor.info.key:d}, ?, ?)",
        successors.items(),
    )


def revive(editor: Editor, cluster_ids: list[int]) -> None:
    editor.driver.executemany(
        f"DELETE FROM retired_clusters WHERE collection = {editor.info.key:d} AND cluster_id = ?",
        zip(cluster_ids),
    )


def follow(snapshot: Snapshot, cluster_id: int) -> int | None:
    """The id that stands for this one today; None if its records were all deleted."""
    current: int | None = cluster_id
    query = "SELECT successor FROM retired_clusters WHERE collection = ? AND cluster_id = ?"
    while step := snapshot.driver.execute(query, (snapshot.info.key, current)).fetchone():
        (current,) = step
    return current
