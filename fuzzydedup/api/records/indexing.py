"""Keeping a collection's search index in step with its records."""

from itertools import pairwise

from fuzzydedup.progress import Progress
from fuzzydedup.search.segments.writer import IndexWriter, index_is_current
from fuzzydedup.store import catalogue
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import BATCH_ROWS

INDEX_PREFIX = "search/"


class IndexedEditor:
    """One change to a collection, made to its records and its index alike.

    With ``rebuild``, or where the index follows older text rules, it is made anew at the end.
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
        self._index = IndexWriter(editor.shelf, info.columns, info.fields) if follows else None

    def insert(
        self, records: list[tuple[int, str, int, int, int, str]], rows: list[list[str]]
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

    def finish(self) -> None:
        info = self.editor.info
        if not self._index:
            rebuild_index(self.editor, self._progress)
        elif not self._size or (info.next_row, info.size) != (self._first_row, self._size):
            self._progress("Writing the index", 0, None)
            self._index.finish()
            catalogue.save(self.editor.connection, info)


def rebuild_index(editor: Editor, progress: Progress) -> None:
    """Make the index anew from the records."""
    editor.shelf.drop(INDEX_PREFIX)
    index = IndexWriter(editor.shelf, editor.info.columns, editor.info.fields)
    done = 0
    for numbers, ids, rows in editor.scan():
        gaps = [i for i in range(1, len(numbers)) if numbers[i] != numbers[i - 1] + 1]
        for start, end in pairwise([0, *gaps, len(numbers)]):
            index.add(numbers[start], ids[start:end], rows[start:end])
        done += len(numbers)
        progress("Indexing", done, editor.info.size)
    index.finish()
    catalogue.save(editor.connection, editor.info)
