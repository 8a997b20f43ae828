"""Changing one collection's records inside one transaction."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import insert, update

from fuzzydedup.store import cells
from fuzzydedup.store.schema import sources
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


class Editor(Snapshot):
    """Keeps ``info`` in step with the records; the caller saves it."""

    def add_source(self, path: str | None, digest: str | None) -> Source:
        statement = insert(sources).values(collection=self.info.key, path=path, digest=digest)
        return Source(self.connection.execute(statement).lastrowid, path, digest)

    def save_source(self, source: Source) -> None:
        self.connection.execute(
            update(sources).where(sources.c.key == source.key), source._asdict()
        )

    def stored(self, id: str) -> Stored | None:
        query = f"{_STORED} INDEXED BY records_by_id WHERE collection = ? AND id = ?"
        found = self.driver.execute(query, (self.info.key, id)).fetchone()
        return Stored(*found) if found else None

    def stored_from(self, source: Source) -> Iterator[Stored]:
        """A source's records in their order."""
        query = (
            f"{_STORED} INDEXED BY records_by_source WHERE collection = ? AND source = ? "
            "ORDER BY position"
        )
        return map(Stored._make, self.driver.execute(query, (self.info.key, source.key)))

    def greatest_number(self) -> int:
        """The greatest id that is a number of up to 15 digits, which JSON holds exactly; or 0."""
        query = (
            "SELECT max(CAST(id AS INTEGER)) FROM records INDEXED BY records_by_id "
            "WHERE collection = ? AND length(id) <= 15 AND id NOT GLOB '*[^0-9]*'"
        )
        return int(self.driver.execute(query, (self.info.key,)).fetchone()[0] or 0)

    def rows_from(self, source: Source) -> set[int]:
        query = "SELECT row FROM records WHERE collection = ? AND source = ?"
        return {row for (row,) in self.driver.execute(query, (self.info.key, source.key))}

    def insert(self, records: Sequence[tuple[int, str, int, int, int, str]]) -> None:
        """Add records, given as ``Stored``'s fields and numbered on from ``info.next_row``."""
        self.driver.executemany(
            "INSERT INTO records (collection, row, id, origin, source, position, cells) "
            f"VALUES ({self.info.key:d}, ?, ?, ?, ?, ?, ?)",
            records,
        )
        self.info.next_row += len(records)
        self.info.size += len(records)

    def remove(self, numbers: Sequence[int]) -> None:
        self.driver.executemany(
            f"DELETE FROM records WHERE collection = {self.info.key:d} AND row = ?", zip(numbers)
        )
        self.info.size -= len(numbers)

    def move(self, source: Source, places: Iterable[tuple[int, int]]) -> None:
        """Give unchanged records to a source, as pairs of a position and a row number."""
        self.driver.executemany(
            f"UPDATE records SET source = {source.key:d}, position = ? "
            f"WHERE collection = {self.info.key:d} AND row = ?",
            places,
        )

    def lay_out(self, columns: list[str]) -> None:
        """Rewrite every record to hold these columns; one that it lacked is blank."""
        old = self.info.columns
        places = [old.index(name) if name in old else None for name in columns]
        start = 0
        while (rows := next(self.scan(start=start), None)) is not None:
            texts = (cells.encode(["" if i is None else r[i] for i in places]) for r in rows.cells)
            self.driver.executemany(
                f"UPDATE records SET cells = ? WHERE collection = {self.info.key:d} AND row = ?",
                zip(texts, rows.numbers, strict=True),
            )
            start = rows.numbers[-1] + 1
        self.info.columns = list(columns)
