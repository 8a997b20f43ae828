"""Records that leave a collection or change their ids, and what stays of them."""

import os
from collections.abc import Mapping, Sequence

import numpy as np

from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.dedup.identity.hashes import UNKNOWN, Hasher, Hashes
from fuzzydedup.store import cells
from fuzzydedup.store.departures import Departed, load_departed, save_departed
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.runs import add_former_ids
from fuzzydedup.store.snapshot import BATCH_ROWS
from fuzzydedup.text.column import encode_columns

_HASH_KEY = "hash_key"  # the setting
_KEY_BYTES = 16


def hasher_of(editor: Editor) -> Hasher:
    """The collection's own, whose key is drawn when it is first needed."""
    settings = editor.info.settings
    if _HASH_KEY not in settings:
        settings[_HASH_KEY] = os.urandom(_KEY_BYTES).hex()
        editor.save_info()
    return Hasher(bytes.fromhex(settings[_HASH_KEY]))


def hashes_of(departed: Sequence[Departed], width: int) -> Hashes:
    """Their hashes, with a line for each column."""
    unknown = np.full(width, UNKNOWN, "<u8").tobytes()
    data = b"".join(record.hashes + unknown[len(record.hashes) :] for record in departed)
    return np.frombuffer(data, "<u8").reshape(-1, width).T


def lay_out_departed(editor: Editor, places: Sequence[int | None]) -> None:
    """Move the hashes as ``Editor.lay_out`` is about to move the cells."""
    departed, width = load_departed(editor), len(editor.info.columns)
    hashes = hashes_of(departed, width + 1)[[width if i is None else i for i in places]]
    moved = zip(departed, hashes.T, strict=True)
    save_departed(editor, (record._replace(hashes=own.tobytes()) for record, own in moved))


def depart(records: IndexedEditor, numbers: list[int]) -> None:
    """Remove records, and keep the hashes by which they are known if they return."""
    editor = records.editor
    for start in range(0, len(numbers), BATCH_ROWS):
        batch, names = numbers[start : start + BATCH_ROWS], editor.info.columns
        stored = editor.stored_at(batch)
        columns = encode_columns(names, [cells.decode([s.text for s in stored], len(names))])
        hashes = hasher_of(editor).of_columns(columns).T.astype("<u8")
        save_departed(
            editor,
            (
                Departed(record.id, record.origin, record.source, own.tobytes())
                for record, own in zip(stored, hashes, strict=True)
            ),
        )
        add_former_ids(editor, ((record.origin, record.id) for record in stored))
        records.remove(batch)


def change_ids(records: IndexedEditor, ids: Mapping[str, str]) -> None:
    """Give records other ids, also in their column of ids. They may take each other's."""
    editor = records.editor
    info, stored = editor.info, list(filter(None, map(editor.stored, ids)))
    add_former_ids(editor, ((record.origin, record.id) for record in stored))
    records.remove([record.row for record in stored])
    for start in range(0, len(stored), BATCH_ROWS):
        batch, renamed = stored[start : start + BATCH_ROWS], []
        rows = cells.decode([record.text for record in batch], len(info.columns))
        for number, (record, row) in enumerate(zip(batch, rows, strict=True), info.next_row):
            if info.id_column and row[place := info.columns.index(info.id_column)] == record.id:
                row[place] = ids[record.id]
            renamed.append(record._replace(row=number, id=ids[record.id], text=cells.encode(row)))
        records.insert(renamed, rows)
    records.flush()
