"""Reading one collection inside one transaction."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from fuzzydedup.store import catalogue, cells
from fuzzydedup.store.connections.driver import Connection
from fuzzydedup.store.shelf import StoredShelf

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

BATCH_ROWS = 4096

_SELECT = "SELECT row, id, cells FROM records"
_DUMP = (
    "SELECT group_concat(row), group_concat(origin), group_concat(position), "
    "json_group_array(id), CAST(group_concat(cells, x'0a') AS BLOB) "
    "FROM records WHERE collection = ? AND row >= ? AND row < ?"
)


class Rows(NamedTuple):
    """Some records, as three lists of one length."""

    numbers: list[int]
    ids: list[str]
    cells: list[list[str]]


class Source(NamedTuple):
    key: int
    path: str | None
    section: str | None
    digest: str | None

    def position(self, index: int) -> int:
        """Sorts records by the file that first brought them, then by their place in it."""
        return self.key << 32 | index

    @staticmethod
    def first_holders(positions: "NDArray[np.int64]") -> "NDArray[np.int64]":
        """The key of the source that gave each of some positions."""
        return positions >> 32

    def placed(self, position: int) -> bool:
        return position >> 32 == self.key


class Snapshot:
    """A collection as one transaction sees it."""

    def __init__(self, connection: Connection, name: str) -> None:
        self.driver = connection.driver
        self.info = catalogue.load(connection, name)
        self.shelf = StoredShelf(self.driver, self.info.key)
        self.identity = connection.identity, self.info.key
        """Tells it from a namesake that came later, in this file or in one that took its place."""

    @staticmethod
    def shared(connection: Connection, name: str) -> "Snapshot":
        """The same object for as long as the store is the same, so leave its ``info`` as it is."""
        kept: dict[str, Snapshot] = connection.kept()
        if name not in kept:
            kept[name] = Snapshot(connection, name)
        return kept[name]

    @property
    def has_history(self) -> bool:
        """False for a read-only store from before revision 0003, which lacks its tables."""
        query = "SELECT 1 FROM sqlite_master WHERE name = 'runs'"
        return self.driver.execute(query).fetchone() is not None

    def fetch(self, numbers: Iterable[int]) -> Rows:
        """The records with these row numbers, in the order asked. Unknown ones are left out."""
        query = (
            "SELECT row, records.id, cells FROM json_each(?) AS asked "
            "CROSS JOIN records ON collection = ? AND row = asked.value"
        )
        asked = str(list(map(int, numbers)))
        return self._decode(self.driver.execute(query, (asked, self.info.key)).fetchall())

    def fetch_ids(self, ids: Iterable[str]) -> Rows:
        """The records with these ids, in the order asked. Unknown ones are left out."""
        query = f"{_SELECT} INDEXED BY records_by_id WHERE collection = ? AND id = ?"
        found = (self.driver.execute(query, (self.info.key, id)).fetchone() for id in ids)
        return self._decode(list(filter(None, found)))

    def scan(
        self, *, start: int = 0, as_given: bool = False, batch: int = BATCH_ROWS
    ) -> Iterator[Rows]:
        """Every record from row number ``start`` on: by row number, or in its file's order."""
        order = "position" if as_given else "row"
        cursor = self.driver.execute(
            f"{_SELECT} WHERE collection = ? AND row >= ? ORDER BY {order}", (self.info.key, start)
        )
        while found := cursor.fetchmany(batch):
            yield self._decode(found)

    def dump(self) -> Iterator[tuple[str, str, str, str, bytes]]:
        """Every record in batches, each as five texts: far faster than a tuple for each record.

        They are the rows, origins and positions between commas, the ids as a JSON array, and the
        encoded cells one to a line.
        """
        start, step = 0, BATCH_ROWS
        while start < self.info.next_row:
            try:
                batch = self.driver.execute(_DUMP, (self.info.key, start, start + step)).fetchone()
            except sqlite3.DataError:  # over SQLite's limit on the length of a text
                if step == 1:
                    raise
                step //= 2
                continue
            if batch[0] is not None:
                yield batch
            start += step

    def sources(self) -> list[Source]:
        query = (
            "SELECT key, ifnull(path, 'null'), ifnull(section, 'null'), digest "
            "FROM sources WHERE collection = ?"
        )
        return [
            Source(key, json.loads(path), json.loads(section), digest)
            for key, path, section, digest in self.driver.execute(query, (self.info.key,))
        ]

    def count_from(self, source: Source) -> int:
        query = "SELECT count(*) FROM records WHERE collection = ? AND source = ?"
        return int(self.driver.execute(query, (self.info.key, source.key)).fetchone()[0])

    def sources_by_row(self, numbers: Iterable[int]) -> list[int]:
        """The key of the source of each of some records."""
        query = (
            "SELECT source FROM json_each(?) AS asked "
            "CROSS JOIN records ON collection = ? AND row = asked.value"
        )
        found = self.driver.execute(query, (str(list(numbers)), self.info.key))
        return [source for (source,) in found]

    def holders_of(self, values: Iterable[str]) -> list[str]:
        """The ids of the records that have any of these cells, in either case of ASCII."""
        query = (
            "SELECT id FROM records WHERE collection = ? AND EXISTS "
            "(SELECT 1 FROM json_each(?) WHERE instr(lower(cells), lower(value)))"
        )
        asked = json.dumps([cells.encode([value])[1:-1] for value in values])
        return [id for (id,) in self.driver.execute(query, (self.info.key, asked))]

    def count(self) -> int:
        """The number of records, counted; ``info.size`` is the same at no cost."""
        query = "SELECT count(*) FROM records WHERE collection = ?"
        return int(self.driver.execute(query, (self.info.key,)).fetchone()[0])

    def _decode(self, found: list[tuple[int, str, str]]) -> Rows:
        if not found:
            return Rows([], [], [])
        numbers, ids, texts = zip(*found, strict=True)
        return Rows(list(numbers), list(ids), cells.decode(texts, len(self.info.columns)))
