"""Ingesting an export whose columns have other names than the collection's.

How its columns were paired is saved under its header, so that its next version is read alike.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fuzzydedup.api.ingest.version import Version
from fuzzydedup.api.tables.pairing import Move, Rows, describe, find_moves, mapping_for, moved, peek
from fuzzydedup.files import Table
from fuzzydedup.store import cells
from fuzzydedup.store.editor import Editor
from fuzzydedup.text.column import Column, encode_columns

PAIRED = "paired"
"""The setting that has, by header, the ``moves`` of such exports."""

_FEWEST_MOVES = 2  # one unlike name among like ones is more often a new column


@dataclass
class Pairings:
    """What a collection holds, and what the tables of one ingest add to it."""

    saved: dict[str, dict[str, Any]]
    samples: list[tuple[Sequence[str], Rows]]
    """The names and first rows of the collection's records, and of the tables so far."""
    mapping: Mapping[str, str] = field(default_factory=dict)
    own_ids: bool = False
    """Whether each table numbers its own rows, even one with the collection's header."""

    def fit(self, table: Table, *, may_guess: bool) -> tuple[Table, str | None]:
        """The table under the collection's names; and its key in ``saved``, if those are others."""
        own_key, known = json.dumps([table.label, table.columns]), self._known()
        key = own_key if self.own_ids or own_key in self.saved else json.dumps(table.columns)
        table, sample = peek(table)
        names = {column.name.casefold() for column in known}
        new = [name for name in table.columns if name.casefold() not in names]
        asked = mapping_for(table, known, self.mapping)
        if known and (asked or (may_guess and new and key not in self.saved)):
            moves = find_moves(known, table, sample, asked)
            moves = [move for move in moves if asked or set(move.own) <= set(new)]
            is_foreign = {name.lower() for name in table.columns if name not in new} <= {"id"}
            fewest = 1 if is_foreign or self.own_ids else _FEWEST_MOVES
            if asked or sum(len(move.own) for move in moves) >= fewest:
                self.saved[key] = self.saved.get(key, {}) | {"moves": moves}
        if self.own_ids and known:
            self.saved.setdefault(key, {"moves": []})
        if key not in self.saved:
            self.samples.append((table.columns, sample))
            return table, None
        if moves := [Move(*move) for move in self.saved[key]["moves"]]:
            table.notes.append(describe(table.label, moves))
        table, sample = peek(moved(table, moves))
        self.samples.append((table.columns, sample))
        return table, key

    def _known(self) -> list[Column]:
        names = list(dict.fromkeys(name for own, rows in self.samples if rows for name in own))
        records = (dict(zip(own, row, strict=True)) for own, rows in self.samples for row in rows)
        return encode_columns(
            names, [[[record.get(name, "") for name in names] for record in records]]
        )


def id_prefix(editor: Editor, version: Version, *, is_paired: bool) -> str:
    """What goes before a table's ids: what did in its last version, or else its name, if it is
    another system's export and other files have some of those ids.
    """
    if version.id_place is None or not version.track:
        return ""
    table = version.spool.table
    own = [
        s
        for s in editor.sources()
        if s.key == version.source.key or (s.path and s.path == version.source.path)
    ]
    for record in filter(None, map(editor.any_from, own)):
        cell = cells.decode([record.text], len(editor.info.columns))[0][version.id_place]
        if cell and (record.id == cell or record.id.endswith(f":{cell}")):
            return record.id.removesuffix(cell)
    if not is_paired:
        return ""
    holders = {record.source for record in map(editor.stored, version.own_ids()) if record}
    is_taken = holders - {source.key for source in own}
    return f"{table.path.name if table.path else table.name}:" if is_taken else ""
