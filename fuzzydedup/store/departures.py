"""What is kept of the records that have left a collection, and of those that were forgotten."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Snapshot

_SELECT = "SELECT id, origin, source, hashes FROM departed WHERE collection = ?"


class Departed(NamedTuple):
    """A row of ``departed``. ``hashes`` has eight bytes for each column that there then was."""

    id: str
    origin: int
    source: int
    hashes: bytes


def remembers_anyone(snapshot: Snapshot) -> bool:
    query = (
        "SELECT EXISTS (SELECT 1 FROM departed WHERE collection = :key) "
        "OR EXISTS (SELECT 1 FROM forgotten WHERE collection = :key)"
    )
    return bool(snapshot.driver.execute(query, {"key": snapshot.info.key}).fetchone()[0])


def load_departed(snapshot: Snapshot, ids: Iterable[str] | None = None) -> list[Departed]:
    """The departed records that have these ids, or all of them."""
    if not snapshot.has_history:
        return []
    execute, key = snapshot.driver.execute, snapshot.info.key
    if ids is None:
        return list(map(Departed._make, execute(f"{_SELECT} ORDER BY origin", (key,))))
    found = (execute(f"{_SELECT} AND id = ?", (key, id)).fetchone() for id in ids)
    return list(map(Departed._make, filter(None, found)))


def save_departed(editor: Editor, records: Iterable[Departed]) -> None:
    editor.driver.executemany(
        "INSERT OR REPLACE INTO departed (collection, id, origin, source, hashes) "
        f"VALUES ({editor.info.key:d}, ?, ?, ?, ?)",
        records,
    )


def remove_departed(editor: Editor, ids: Iterable[str]) -> None:
    editor.driver.executemany(
        f"DELETE FROM departed WHERE collection = {editor.info.key:d} AND id = ?", zip(ids)
    )


def rename_departed(editor: Editor, ids: Mapping[str, str]) -> None:
    editor.driver.executemany(
        f"UPDATE departed SET id = ?2 WHERE collection = {editor.info.key:d} AND id = ?1",
        ids.items(),
    )


def load_forgotten(snapshot: Snapshot) -> set[bytes]:
    query = "SELECT digest FROM forgotten WHERE collection = ?"
    return {digest for (digest,) in snapshot.driver.execute(query, (snapshot.info.key,))}


def add_forgotten(editor: Editor, digests: Sequence[bytes]) -> None:
    editor.driver.executemany(
        f"INSERT OR IGNORE INTO forgotten (collection, digest) VALUES ({editor.info.key:d}, ?)",
        zip(digests),
    )
