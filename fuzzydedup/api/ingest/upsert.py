"""Adding, replacing and removing a collection's records by their ids."""

from dataclasses import dataclass

from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.api.results.changes import Changes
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
class Upsert:
    """Takes one source's rows batch by batch.

    With ``mirror`` the collection follows the source's new version: its order holds, and rows that
    it no longer has are removed, unless another source has them too. Otherwise rows are only added,
    or replaced if ``update`` allows it. A replaced record keeps its ``absent`` columns.
    """

    records: IndexedEditor
    source: Source
    label: str
    changes: Changes
    update: bool
    mirror: bool
    absent: list[int]
    unseen: set[int]
    """With ``mirror``, the rows that the source's earlier version brought."""
    is_known: bool = False
    """Whether the source is known to share a row with its earlier version."""

    def __post_init__(self) -> None:
        editor = self.records.editor
        self._was_empty = not editor.info.size
        self._seen = 0
        self._copied = editor.take_copies(self.source) if self.mirror else set()

    def take(self, ids: list[str], rows: list[list[str]]) -> None:
        editor, source = self.records.editor, self.source
        number = editor.info.next_row
        new, new_rows, replaced, moved, copied = [], [], [], [], []
        for index, (id, row) in enumerate(zip(ids, rows, strict=True), self._seen):
            old = None if self._was_empty else editor.stored(id)
            if old and self.absent:
                (before,) = cells.decode([old.text], len(row))
                for place in self.absent:
                    row[place] = before[place]
            text, origin = cells.encode(row), number
            position = source.position(index if self.mirror else number)
            if old:
                position = self._recognise(old, position)
                if old.text == text:
                    if old.position != position:
                        moved.append((position, old.row))
                    if old.source != source.key:
                        copied.append(old.row)
                    continue
                self._allow_replacing(old, index)
                replaced.append(old.row)
                origin = old.origin
            new.append((number, id, origin, source.key, position, text))
            new_rows.append(row)
            number += 1
        editor.move(moved)
        editor.add_copies(source, copied)
        self.records.remove(replaced)
        self.records.insert(new, new_rows)
        self._seen += len(ids)
        self.changes.added += len(new) - len(replaced)
        self.changes.updated += len(replaced)
        self.changes.unchanged += len(ids) - len(new)

    def finish(self) -> None:
        if gone := [row for row in sorted(self.unseen) if not self.records.editor.hand_over(row)]:
            if not self.is_known and len(gone) >= _TOO_MANY_TO_LOSE:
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
        self.is_known = True
        self.unseen.discard(old.row)
        return position if self.mirror and self.source.placed(old.position) else old.position

    def _allow_replacing(self, old: Stored, index: int) -> None:
        is_own = self.mirror and (old.source == self.source.key or old.row in self._copied)
        if self.update or is_own:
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
