"""Changing one collection's records inside one transaction."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import NamedTuple

from sqlalchemy import delete, insert, update

from fuzzydedup.errors import UsageError
from fuzzydedup.store import cells
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.connections.driver import Connection
from fuzzydedup.store.schema import collections, metadata, sources
from fuzzydedup.store.snapshot import Snapshot, Source


class Stored(NamedTuple):
    """A row of ``records``, its cells still encoded."""

    row: int
    id: str
    origin: int
    source: int
    position: int
    text: str


_STORED = "SELECT row, id, origin, source, position, cells FROM records"
_OF_SOURCE = "WHERE collection = :collection AND source = :source"
_OWNED = f"SELECT row FROM records INDEXED BY records_by_source {_OF_SOURCE}"
_COPIED = f"SELECT row FROM copies {_OF_SOURCE}"
_MOST_DIGITS = 15  # assigned ids stay within what JSON holds exactly
_LONGEST_NAME = 200


def create_collection(connection: Connection, name: str) -> None:
    if not name.strip() or len(name) > _LONGEST_NAME or not name.isprintable():
        raise UsageError(
            f"A collection's name must be 1 to {_LONGEST_NAME} printable characters. "
            "Give one with --collection."
        )
    values = asdict(CollectionInfo(0, name)) | {"key": None}
    connection.writer.execute(insert(collections).values(values))


class Editor(Snapshot):
    """Keeps ``info`` in step with the records; the caller saves it."""

    def __init__(self, connection: Connection, name: str) -> None:
        super().__init__(connection, name)
        self.writer = connection.writer

    def save_info(self) -> None:
        """Write a changed description back, as a new generation."""
        self.info.generation += 1
        statement = update(collections).where(collections.c.key == self.info.key)
        self.writer.execute(statement, asdict(self.info))

    def drop_collection(self) -> None:
        for table in metadata.tables.values():
            owner = table.c.key if table is collections else table.c.collection
            self.writer.execute(delete(table).where(owner == self.info.key))

    def add_source(self, path: str | None, section: str | None, digest: str | None) -> Source:
        values = {"collection": self.info.key, "path": path, "section": section, "digest": digest}
        key = self.writer.execute(insert(sources), values).lastrowid
        return Source(key, path, section, digest)

    def save_source(self, source: Source) -> None:
        self.writer.execute(update(sources).where(sources.c.key == source.key), source._asdict())

    def stored(self, id: str) -> Stored | None:
        query = f"{_STORED} INDEXED BY records_by_id WHERE collection = ? AND id = ?"
        found = self.driver.execute(query, (self.info.key, id)).fetchone()
        return Stored(*found) if found else None

    def stored_at(self, numbers: Iterable[int]) -> list[Stored]:
        query = f"{_STORED} WHERE collection = ? AND row IN (SELECT value FROM json_each(?))"
        found = self.driver.execute(query, (self.info.key, str(list(numbers))))
        return list(map(Stored._make, found))

    def any_from(self, source: Source) -> Stored | None:
        query = f"{_STORED} INDEXED BY records_by_source {_OF_SOURCE} LIMIT 1"
        found = self.driver.execute(query, self._of(source)).fetchone()
        return Stored(*found) if found else None

    def stored_from(self, source: Source | None) -> Iterator[Stored]:
        """The records that a source holds, or else all, in their order."""
        rows = f"AND row IN ({_OWNED} UNION ALL {_COPIED})" if source else ""
        query = f"{_STORED} WHERE collection = :collection {rows} ORDER BY position"
        return map(Stored._make, self.driver.execute(query, self._of(source)))

    def rows_from(self, source: Source) -> set[int]:
        return {row for (row,) in self.driver.execute(_OWNED, self._of(source))}

    def copies_in(self, source: Source) -> set[int]:
        """The rows of the records of other sources that this one holds too."""
        return {row for (row,) in self.driver.execute(_COPIED, self._of(source))}

    def take_copies(self, source: Source) -> set[int]:
        """Give ``copies_in`` a source, and forget that it holds them."""
        rows = self.copies_in(source)
        self.driver.execute(f"DELETE FROM copies {_OF_SOURCE}", self._of(source))
        return rows

    def pass_on_holders(self, rows: Iterable[tuple[int, int]], editing: Source) -> None:
        """For pairs of an old row and its replacement, let other files that held one hold both."""
        where = f"WHERE collection = {self.info.key:d} AND row = ?1"
        self.driver.executemany(
            "INSERT OR IGNORE INTO copies (collection, row, source) SELECT collection, ?2, key "
            f"FROM sources WHERE digest != '' AND key != {editing.key:d} AND key IN "
            f"(SELECT source FROM records {where} UNION SELECT source FROM copies {where})",
            rows,
        )

    def give(self, source: Source, numbers: Iterable[int]) -> None:
        """Make records a source's own, for it to put in their places."""
        self.driver.executemany(
            f"UPDATE records SET source = {source.key:d}, position = {source.position(0):d} "
            f"WHERE collection = {self.info.key:d} AND row = ?",
            zip(numbers),
        )

    def add_copies(self, source: Source, numbers: Iterable[int]) -> None:
        self.driver.executemany(
            "INSERT OR IGNORE INTO copies (collection, row, source) VALUES (?, ?, ?)",
            ((self.info.key, row, source.key) for row in numbers),
        )

    def hand_over(self, row: int) -> bool:
        """Give a record to another source that holds it, if there is one."""
        where, place = "WHERE collection = ? AND row = ?", (self.info.key, row)
        (heir,) = self.driver.execute(f"SELECT min(source) FROM copies {where}", place).fetchone()
        if heir is not None:
            self.driver.execute(f"UPDATE records SET source = ? {where}", (heir, *place))
            self.driver.execute(f"DELETE FROM copies {where} AND source = ?", (*place, heir))
        return heir is not None

    def insert(self, records: Sequence[tuple[int, str, int, int, int, str]]) -> None:
        """Add records, given as ``Stored``'s fields and numbered on from ``info.next_row``."""
        self.driver.executemany(
            "INSERT INTO records (collection, row, id, origin, source, position, cells) "
            f"VALUES ({self.info.key:d}, ?, ?, ?, ?, ?, ?)",
            records,
        )
        self.info.next_row += len(records)
        self.info.size += len(records)
        numbers = (int(r[1]) for r in records if r[1].isdecimal() and len(r[1]) <= _MOST_DIGITS)
        self.info.next_id = max(self.info.next_id, max(numbers, default=0) + 1)

    def remove(self, numbers: Sequence[int]) -> None:
        for table in ("records", "copies"):
            self.driver.executemany(
                f"DELETE FROM {table} WHERE collection = {self.info.key:d} AND row = ?",
                zip(numbers),
            )
        self.info.size -= len(numbers)

    def move(self, places: Iterable[tuple[int, int]]) -> None:
        """Reorder records, given as pairs of a position and a row number."""
        self.driver.executemany(
            f"UPDATE records SET position = ? WHERE collection = {self.info.key:d} AND row = ?",
            places,
        )

    def lay_out(self, columns: list[str], places: Sequence[int | None]) -> None:
        """Rewrite every record to hold these columns, each from its old place or else blank."""
        start = 0
        while (rows := next(self.scan(start=start), None)) is not None:
            texts = (cells.encode(["" if i is None else r[i] for i in places]) for r in rows.cells)
            self.driver.executemany(
                f"UPDATE records SET cells = ? WHERE collection = {self.info.key:d} AND row = ?",
                zip(texts, rows.numbers, strict=True),
            )
            start = rows.numbers[-1] + 1
        self.info.columns = list(columns)

    def _of(self, source: Source | None) -> dict[str, int | None]:
        return {"collection": self.info.key, "source": source.key if source else None}
