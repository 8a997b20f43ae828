"""What each dedup of a collection changed, and the ids that records had at the time."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.store.clustering import load_array, save_array
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Snapshot

MOVES = np.dtype([("origin", "<i8"), ("old", "<i8"), ("new", "<i8")])
"""A record that changed its cluster; 0 is none. This layout is part of the store's format."""


class Run(NamedTuple):
    next_row: int
    """It saw the rows below this number."""
    moves: NDArray[np.void]


def load_runs(snapshot: Snapshot) -> dict[int, Run]:
    """The runs by their numbers, in order."""
    if not snapshot.has_history:
        return {}
    query = "SELECT run, next_row FROM runs WHERE collection = ? ORDER BY run"
    return {
        number: Run(next_row, load_array(snapshot, f"moves/{number}", MOVES))
        for number, next_row in snapshot.driver.execute(query, (snapshot.info.key,)).fetchall()
    }


def save_run(editor: Editor, number: int, run: Run) -> None:
    editor.driver.execute(
        "INSERT INTO runs (collection, run, next_row) VALUES (?, ?, ?)",
        (editor.info.key, number, run.next_row),
    )
    save_array(editor, f"moves/{number}", run.moves)


def former_ids(snapshot: Snapshot, next_row: int) -> dict[int, str]:
    """By origin, the ids that a run saw, of the records that have since left or got another."""
    if not snapshot.has_history:
        return {}
    query = (
        "SELECT origin, id FROM former_ids WHERE collection = ? AND until >= ? ORDER BY until DESC"
    )
    return dict(snapshot.driver.execute(query, (snapshot.info.key, next_row)))


def add_former_ids(editor: Editor, ids: Iterable[tuple[int, str]]) -> None:
    """Note that records, each given by its origin and id, give up that id now."""
    editor.driver.executemany(
        "INSERT OR IGNORE INTO former_ids (collection, until, origin, id) "
        f"VALUES ({editor.info.key:d}, {editor.info.next_row:d}, ?, ?)",
        ids,
    )


def blank_former_ids(
    editor: Editor, origins: Iterable[int], may_stay: Callable[[str], object]
) -> None:
    """Erase the ids that some records have had, but for those that may stay."""
    where = "WHERE collection = ? AND origin IN (SELECT value FROM json_each(?))"
    these = editor.info.key, str(list(origins))
    for (id,) in editor.driver.execute(f"SELECT id FROM former_ids {where}", these).fetchall():
        if not may_stay(id):
            editor.driver.execute(f"UPDATE former_ids SET id = '' {where} AND id = ?", (*these, id))


def current_ids(snapshot: Snapshot, origins: list[int]) -> dict[int, str]:
    """By origin, the ids of those of some records that are in the collection."""
    query = (
        "SELECT origin, id FROM records "
        "WHERE collection = ? AND origin IN (SELECT value FROM json_each(?))"
    )
    return dict(snapshot.driver.execute(query, (snapshot.info.key, str(origins))))
