"""A collection's review decisions."""

from collections.abc import Iterable

from sqlalchemy import bindparam, delete, insert

from fuzzydedup.store.editor import Editor
from fuzzydedup.store.schema import decisions
from fuzzydedup.store.snapshot import Snapshot


def load_decisions(snapshot: Snapshot) -> list[tuple[str, str, bool]]:
    """Each pair of ids with whether they are the same, oldest first."""
    query = "SELECT left_id, right_id, same FROM decisions WHERE collection = ? ORDER BY key"
    found = snapshot.driver.execute(query, (snapshot.info.key,))
    return [(left, right, bool(same)) for left, right, same in found]


def remove_decisions(editor: Editor, pairs: Iterable[tuple[str, str]]) -> None:
    statement = delete(decisions).where(
        decisions.c.collection == editor.info.key,
        decisions.c.left_id == bindparam("left"),
        decisions.c.right_id == bindparam("right"),
    )
    if given := [{"left": left, "right": right} for left, right in pairs]:
        editor.writer.execute(statement, given)


def add_decisions(editor: Editor, added: Iterable[tuple[str, str, bool]]) -> None:
    if given := [{"left_id": a, "right_id": b, "same": same} for a, b, same in added]:
        editor.writer.execute(insert(decisions).values(collection=editor.info.key), given)
