"""Keeping a collection's search index in step with its records."""

from collections.abc import Sequence
from itertools import pairwise

from fuzzydedup.index.shelf import Shelf
from fuzzydedup.progress import Progress
from fuzzydedup.search.query.fields import is_prose, text_columns, title_of
from fuzzydedup.search.segments.manifest import MANIFEST_KEY
from fuzzydedup.search.segments.variants import Products, handle_column
from fuzzydedup.search.segments.writer import (
    IndexWriter,
    Layout,
    index_is_current,
)
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.faults import DamageError
from fuzzydedup.store.snapshot import BATCH_ROWS, Snapshot

INDEX_PREFIX = "search/"
FIELDS_CHOSEN = "fields_chosen"
"""The setting that says that the user picked the searchable columns."""

HANDLE = "handle"
"""The setting that names the column which ties variants to their products."""


class IndexedEditor:
    """One change to a collection, made to its records and its index alike.

    With ``rebuild``, where the index follows older text rules, or where rows inherit from others,
    it is made anew at the end.
    """

    def __init__(self, editor: Editor, progress: Progress, *, rebuild: bool = False) -> None:
        self.editor = editor
        self._progress = progress
        info = editor.info
        self._first_row = info.next_row
        self._size = info.size
        if not info.size:
            editor.shelf.drop(INDEX_PREFIX)
        follows = not info.size or (not rebuild and index_is_current(editor.shelf))
        self._is_stale = not follows or not info.size
        is_plain = follows and HANDLE not in info.settings
        self._index = IndexWriter(editor.shelf, layout_of(editor)) if is_plain else None

    def insert(
        self, records: Sequence[tuple[int, str, int, int, int, str]], rows: list[list[str]]
    ) -> None:
        if records and self._index:
            self._index.add(records[0][0], [record[1] for record in records], rows)
        self.editor.insert(records)

    def remove(self, numbers: list[int]) -> None:
        for start in range(0, len(numbers), BATCH_ROWS):
            batch = numbers[start : start + BATCH_ROWS]
            if self._index:
                self._index.remove(*self.editor.fetch(batch))
            self.editor.remove(batch)

    def flush(self) -> None:
        """Write the index so far, so that the records that were just added can be removed."""
        if self._index:
            self._index.finish()
            self._index = IndexWriter(self.editor.shelf, layout_of(self.editor))

    def finish(self) -> None:
        info = self.editor.info
        if not self._is_stale and (info.next_row, info.size) == (self._first_row, self._size):
            return
        if not self._index:
            rebuild_index(self.editor, self._progress)
        else:
            self._progress("Writing the index", 0, None)
            self._index.finish()
            self.editor.save_info()


def note_variants(info: CollectionInfo, sample: Sequence[Sequence[str]]) -> None:
    """Remember the column that ties variants to their products, if the first rows show one."""
    found = handle_column(info.columns.index(title_of(info.fields)), sample)
    if found is not None:
        info.settings[HANDLE] = info.columns[found]
    elif info.settings.get(HANDLE, "") not in info.columns:
        info.settings.pop(HANDLE, None)


def layout_of(snapshot: Snapshot) -> Layout:
    info = snapshot.info
    fields = list(map(info.columns.index, info.fields))
    if HANDLE not in info.settings:
        return Layout(fields)
    handle, title = map(info.columns.index, (info.settings[HANDLE], title_of(info.fields)))
    short = [field for field in fields if not is_prose(info.columns[field])]
    return Layout(fields, Products(snapshot.scan(), handle=handle, title=title, fields=short))


def rebuild_index(editor: Editor, progress: Progress) -> None:
    """Make the index anew from the records."""
    build_index(editor, editor.shelf, progress)
    editor.save_info()


def build_index(snapshot: Snapshot, shelf: Shelf, progress: Progress) -> None:
    """If another release chose the searchable columns, add to them in ``snapshot.info``."""
    info = snapshot.info
    if info.size and _is_of_another_release(snapshot.shelf):
        sample = next(snapshot.scan(as_given=True)).cells
        if not info.settings.get(FIELDS_CHOSEN):
            found = text_columns(info.columns, sample, info.id_column)
            info.fields = list(dict.fromkeys(info.fields + found))
        note_variants(info, sample)
    layout, done = layout_of(snapshot), 0
    shelf.drop(INDEX_PREFIX)
    index = IndexWriter(shelf, layout)
    for numbers, ids, rows in snapshot.scan():
        gaps = [i for i in range(1, len(numbers)) if numbers[i] != numbers[i - 1] + 1]
        for start, end in pairwise([0, *gaps, len(numbers)]):
            index.add(numbers[start], ids[start:end], rows[start:end])
        done += len(numbers)
        progress("Indexing", done, info.size)
    index.finish()
    if layout.products:
        layout.products.save(shelf)


def _is_of_another_release(shelf: Shelf) -> bool:
    try:
        return shelf.get(MANIFEST_KEY) is not None and not index_is_current(shelf)
    except DamageError:  # which a rebuild is there to mend
        return False
