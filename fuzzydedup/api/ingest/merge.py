"""Merging identified rows into a collection."""

from dataclasses import dataclass

from fuzzydedup.api.changes import Changes
from fuzzydedup.api.indexing import IndexedEditor
from fuzzydedup.errors import DataError
from fuzzydedup.store import cells
from fuzzydedup.store.editor import Stored
from fuzzydedup.store.snapshot import Source

# A file that lost this many rows and kept none is another file under an old name, not an edit.
_TOO_MANY_TO_LOSE = 10


class IdTakenError(DataError):
    """A record's id belongs to a different record."""

    def __init__(self, message: str, id: str = "") -> None:
        super().__init__(message)
        self.id = id


@dataclass
class Merge:
    """Takes one source's rows batch by batch.

    Given ``earlier``, the rows of the source's last version, the collection is made to mirror the
    new version: its order holds, and rows that it no longer has are removed. Otherwise rows are
    only added, or replaced if ``update`` allows it.
    """

    records: IndexedEditor
    source: Source
    label: str
    changes: Changes
    update: bool
    earlier: set[int] | None

    def __post_init__(self) -> None:
        self._was_empty = not self.records.editor.info.size
        self._seen = 0
        self._known = 0

    def take(self, ids: list[str], rows: list[list[str]]) -> None:
        editor, source = self.records.editor, self.source
        number = editor.info.next_row
        new, new_rows, replaced, moved = [], [], [], []
        for index, (id, row) in enumerate(zip(ids, rows, strict=True), self._seen):
            text, origin = cells.encode(row), number
            position = source.position(number if self.earlier is None else index)
            if not self._was_empty and (old := editor.stored(id)):
                position = self._recognise(old, position)
                if old.text == text:
                    if (old.source, old.position) != (source.key, position):
                        moved.append((position, old.row))
                    continue
                self._allow_replacing(old, index)
                replaced.append(old.row)
                origin = old.origin
            new.append((number, id, origin, source.key, position, text))
            new_rows.append(row)
            number += 1
        editor.move(source, moved)
        self.records.remove(replaced)
        self.records.insert(new, new_rows)
        self._seen += len(ids)
        self.changes.added += len(new) - len(replaced)
        self.changes.updated += len(replaced)
        self.changes.unchanged += len(ids) - len(new)

    def finish(self) -> None:
        if gone := sorted(self.earlier or ()):
            if not self._known and len(gone) >= _TOO_MANY_TO_LOSE:
                raise DataError(
                    f"{self.label} has none of the {len(gone):,} rows that it had when it was last "
                    "ingested, so nothing was changed. To add its rows to those, give --update. To "
                    "replace them, run `fuzzydedup delete --all` first."
                )
            self.records.remove(gone)
            self.changes.removed += len(gone)
            self.changes.notes.append(
                f"Removed the rows that {self.label} no longer has. --update would have kept them."
            )
        self.records.finish()

    def _recognise(self, old: Stored, position: int) -> int:
        """Note that a stored record is still there, and give its position."""
        self._known += 1
        if self.earlier is None:
            return old.position
        self.earlier.discard(old.row)
        return position if self.source.placed(old.position) else old.position

    def _allow_replacing(self, old: Stored, index: int) -> None:
        if self.update or (self.earlier is not None and old.source == self.source.key):
            return
        editor = self.records.editor
        owner = next((s.path for s in editor.sources() if s.key == old.source), None)
        raise IdTakenError(
            f'{self.label}, row {index + 1:,}: the id "{old.id}" is taken in "{editor.info.name}" '
            f"by a different row{f' from {owner}' if owner else ''}, so nothing was changed. "
            "Replace such rows with --update, name another id column with --id, "
            "or use another --collection.",
            old.id,
        )
