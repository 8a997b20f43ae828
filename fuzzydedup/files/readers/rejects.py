"""The file in which rows that cannot be read are set aside."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fuzzydedup.files.bad_bytes import show_marks
from fuzzydedup.files.writers.delimited import csv_lines
from fuzzydedup.files.writers.replace import staged, write_errors


class Rejects:
    """A CSV of bad rows: where each was, what is wrong with it, and its text."""

    def __init__(self, path: Path, stream: BinaryIO) -> None:
        self.path = path
        self._stream = stream
        self._write("file", "line", "problem", "text")

    def add(self, label: str, line: int, problem: str, text: str) -> None:
        self._write(show_marks(label), line, show_marks(problem), show_marks(text.rstrip("\r\n")))

    def _write(self, *cells: str | int) -> None:
        # Flushed at once, so that a full disk stops the work before the good rows are stored.
        with write_errors(self.path):
            self._stream.write(csv_lines([cells]))
            self._stream.flush()


@contextmanager
def open_rejects(path: Path) -> Iterator[Rejects]:
    """The file appears, even with no row in it, when the block ends well."""
    with staged(path) as temporary:
        with write_errors(path):
            stream = temporary.open("wb")
        try:
            yield Rejects(path, stream)
        finally:
            with suppress(OSError):  # only a write that has already been reported can fail here
                stream.close()
