"""A collection's review decisions."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sqlalchemy import bindparam, delete, insert

from fuzzydedup.store.editor import Editor
from fuzzydedup.store.schema import decisions
from fuzzydedup.store.snapshot import Snapshot

_OF_COLLECTION = "FROM decisions WHERE collection = ? ORDER BY key"


class Entry(NamedTuple):
    """A row of ``decisions``. ``time`` is in ISO 8601, and None if it was not recorded."""

    left_id: str
    right_id: str
    same: bool
    time: str | None
    note: str | None


def load_decisions(snapshot: Snapshot) -> list[tuple[str, str, bool]]:
    """Each pair of ids with whether they are the same, oldest first."""
    query = f"SELECT left_id, right_id, same {_OF_COLLECTION}"
    found = snapshot.driver.execute(query, (snapshot.info.key,))
    return [(left, right, bool(same)) for left, right, same in found]


def load_entries(snapshot: Snapshot) -> list[Entry]:
    """The decisions with their times and notes, oldest first."""
    more = "time, note" if snapshot.has_history else "NULL, NULL"
    query = f"SELECT left_id, right_id, same, {more} {_OF_COLLECTION}"
    found = snapshot.driver.execute(query, (snapshot.info.key,))
    return [Entry(left, right, bool(same), time, note) for left, right, same, time, note in found]


def remove_decisions(editor: Editor, pairs: Iterable[tuple[str, str]]) -> None:
    statement = delete(decisions).where(
        decisions.c.collection == editor.info.key,
        decisions.c.left_id == bindparam("left"),
        decisions.c.right_id == bindparam("right"),
    )
    if given := [{"left": left, "right": right} for left, right in pairs]:
        editor.writer.execute(statement, given)


def add_decisions(editor: Editor, added: Iterable[Entry]) -> None:
    if given := [entry._asdict() for entry in added]:
        editor.writer.execute(insert(decisions).values(collection=editor.info.key), given)


def rename_in_decisions(editor: Editor, ids: Mapping[str, str]) -> None:
    """Let the decisions follow records from their old ids to new ones, and keep their order.

    A decision that still names one of the new ids was about someone else, and is removed.
    """
    if not ids:
        return
    before, usurped = load_entries(editor), set(ids.values()).difference(ids)
    after = [
        entry._replace(left_id=ids.get(left, left), right_id=ids.get(right, right))
        for entry in before
        if (left := entry.left_id) not in usurped and (right := entry.right_id) not in usurped
    ]
    replace_entries(editor, before, after)


def replace_entries(editor: Editor, before: list[Entry], after: list[Entry]) -> None:
    """Write all of a collection's decisions anew, if any has changed."""
    if after != before:
        remove_decisions(editor, (entry[:2] for entry in before))
        add_decisions(editor, after)
