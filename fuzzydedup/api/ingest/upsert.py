"""Adding, replacing and removing a collection's records by their ids."""

from dataclasses import dataclass
from itertools import chain, repeat

from fuzzydedup.api.ingest.earlier import NO_ROW
from fuzzydedup.api.ingest.recognise import Recognition
from fuzzydedup.api.ingest.version import Version
from fuzzydedup.api.records.files import file_names
from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.api.results.changes import Changes
from fuzzydedup.errors import DataError
from fuzzydedup.store import cells
from fuzzydedup.store.editor import Stored


class IdTakenError(DataError):
    """A record's id belongs to a different record."""

    def __init__(self, message: str, id: str = "") -> None:
        super().__init__(message)
        self.id = id


@dataclass
class Upsert:
    """Takes one table's rows batch by batch.

    A collection follows a version that it mirrors: its order holds, and the rows that it no longer
    has are to go, unless another file has them too. Otherwise rows are only added, or replaced if
    ``update`` allows it. A replaced record keeps the columns that the table lacks.
    """

    records: IndexedEditor
    version: Version
    known: Recognition
    origins: dict[int, int]
    """By row, those of the records that return."""
    changes: Changes
    update: bool

    def __post_init__(self) -> None:
        editor, version = self.records.editor, self.version
        self._was_empty, self._absent = not editor.info.size, version.absent
        self._seen = 0
        self._unseen = editor.rows_from(version.source) if version.mirror else set()
        self._copied = editor.take_copies(version.source) if version.mirror else set()
        self.kept = 0
        """How many rows were stored records."""

    def take(self, ids: list[str | None], rows: list[list[str]]) -> None:
        """A row with no id is left out."""
        editor, source, mirror = self.records.editor, self.version.source, self.version.mirror
        number = editor.info.next_row
        new, new_rows, replaced, moved, copied, shared = [], [], [], [], [], []
        equal = self.known.unchanged[self._seen : self._seen + len(ids)].tolist()
        followed = map(self.known.followed.get, range(self._seen, self._seen + len(ids)))
        edited = {old.id: old for old in editor.stored_at(f.row for f in followed if f)}
        lines = zip(ids, rows, chain(equal, repeat([NO_ROW] * 3)), strict=False)
        for index, (id, row, (same, holder, place)) in enumerate(lines, self._seen):
            if id is None:
                continue
            position = source.position(index if mirror else number)
            old = None if self._was_empty or same != NO_ROW else edited.get(id) or editor.stored(id)
            if old:
                self._fill_absent(row, old)
                holder, place = old.source, old.position
            text = cells.encode(row) if same == NO_ROW else ""
            if old and old.text == text:
                same = old.row
            if old or same != NO_ROW:
                self.kept += 1
                self._unseen.discard(old.row if old else same)
                position = position if mirror and source.placed(place) else place
            if same != NO_ROW:
                moved += [(position, same)] * (position != place)
                copied += [same] * (holder != source.key)
                self.changes.unchanged += 1
                continue
            if old:
                self._allow_replacing(old, index)
                replaced.append(old.row)
                if self.update and holder != source.key:
                    shared.append((old.row, number))
            origin = old.origin if old else self.origins.get(index, number)
            new.append((number, id, origin, source.key, position, text))
            new_rows.append(row)
            number += 1
        editor.move(moved)
        editor.add_copies(source, copied)
        editor.pass_on_holders(shared, source)
        self.records.remove(replaced)
        self.records.insert(new, new_rows)
        self._seen += len(ids)
        self.changes.added += len(new) - len(replaced)
        self.changes.updated += len(replaced)

    def missing(self) -> list[int]:
        """After the last batch: the records that are to go."""
        return [row for row in sorted(self._unseen) if not self.records.editor.hand_over(row)]

    def _fill_absent(self, row: list[str], old: Stored) -> None:
        if self._absent:
            (before,) = cells.decode([old.text], len(row))
            for place in self._absent:
                row[place] = before[place]

    def _allow_replacing(self, old: Stored, index: int) -> None:
        version, editor = self.version, self.records.editor
        is_own = old.source == version.source.key or old.row in self._copied
        if self.update or (version.mirror and is_own):
            return
        owner = next((name for s, name in file_names(editor).items() if s.key == old.source), None)
        replace = f"If it is the next version of {owner}, give --replaces {owner}. Otherwise r"
        raise IdTakenError(
            f'{version.label}, row {index + 1:,}: the id "{old.id}" is taken in '
            f'"{editor.info.name}" by a different row{f" from {owner}" if owner else ""}, so '
            f"nothing was changed. {replace if owner and version.mirror else 'R'}eplace such rows "
            "with --update, name another id column with --id, or use another --collection.",
            old.id,
        )
