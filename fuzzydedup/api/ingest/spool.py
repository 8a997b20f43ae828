"""A table read to its end and set aside, so that it can be gone through more than once.

A broken file is thus refused before the store is locked, and whether a column can be the id is
known before the first record is written, also for standard input.
"""

import hashlib
import marshal
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from fuzzydedup.api.tables.id_column import IdCheck
from fuzzydedup.errors import DataError
from fuzzydedup.files import Table
from fuzzydedup.progress import Progress

_SAMPLE_ROWS = 2000
_PLAIN_MARSHAL = 2  # later formats depend on which strings happen to be shared; the digest must not


class Spool:
    """A table's rows, with their count, their digest and a check of the id column."""

    def __init__(
        self, table: Table, id_place: int | None, file: IO[bytes], progress: Progress
    ) -> None:
        self.table = table
        self.size = 0
        self.sample: list[list[str]] = []
        self.ids = IdCheck(table.label, table.columns, id_place)
        self._file = file
        self._lengths: list[int] = []
        digest = hashlib.sha256(marshal.dumps(table.columns, _PLAIN_MARSHAL))
        for batch in map(list, table.batches()):
            self.ids.see(batch)
            self.size += len(batch)
            self.sample += batch[: _SAMPLE_ROWS - len(self.sample)]
            data = marshal.dumps(batch, _PLAIN_MARSHAL)
            digest.update(memoryview(data)[len(marshal.dumps([])) :])  # less the batch's length
            self._write(data)
            progress(f"Reading {table.label}", *table.progress())
        self.ids.finish()
        self.digest = digest.hexdigest()

    def rename(self, names: list[str]) -> None:
        self.table = replace(self.table, columns=names)
        self.ids.name = None if self.ids.column is None else names[self.ids.column]

    def check_ids(self, place: int) -> None:
        """Take another column for the ids than was thought when the rows were read."""
        self.ids = IdCheck(self.table.label, self.table.columns, place)
        for batch in self.batches():
            self.ids.see(batch)
        self.ids.finish()

    def batches(self) -> Iterator[list[list[str]]]:
        start = 0
        for length in self._lengths:
            self._file.seek(start)  # another reader may have moved it
            start += length
            yield marshal.loads(self._file.read(length))

    def _write(self, data: bytes) -> None:
        try:
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            raise DataError(
                f"{self.table.label} cannot be copied to the temporary folder: {error.strerror}. "
                "Nothing was changed. Free some disk space, or set TMPDIR to another folder."
            ) from error
        self._lengths.append(len(data))
