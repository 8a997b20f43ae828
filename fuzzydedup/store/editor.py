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
_OF_SOURCE = "WHERE collection = :collection AND source = :source"
_OWNED = f"SELECT row FROM records INDEXED BY records_by_source {_OF_SOURCE}"
_COPIED = f"SELECT row FROM copies {_OF_SOURCE}"
_MOST_DIGITS = 15  # assigned ids stay within what JSON holds exactly


class Editor(Snapshot):
    """Keeps ``info`` in step with the records; the caller saves it."""

    def add_source(self, path: str | None, section: str | None, digest: str | None) -> Source:
        values = {"collection": self.info.key, "path": path, "section": section, "digest": digest}
        key = self.connection.execute(insert(sources), values).lastrowid
        return Source(key, path, section, digest)

    def save_source(self, source: Source) -> None:
        self.connection.execute(
            update(sources).where(sources.c.key == source.key), source._asdict()
        )

    def stored(self, id: str) -> Stored | None:
        query = f"{_STORED} INDEXED BY records_by_id WHERE collection = ? AND id = ?"
        found = self.driver.execute(query, (self.info.key, id)).fetchone()
        return Stored(*found) if found else None

    def stored_from(self, source: Source | None) -> Iterator[Stored]:
        """The records that a source holds, or else all, in their order."""
        rows = f"AND row IN ({_OWNED} UNION ALL {_COPIED})" if source else ""
        query = f"{_STORED} WHERE collection = :collection {rows} ORDER BY position"
        return map(Stored._make, self.driver.execute(query, self._of(source)))

    def rows_from(self, source: Source) -> set[int]:
        return {row for (row,) in self.driver.execute(_OWNED, self._of(source))}

    def take_copies(self, source: Source) -> set[int]:
        """Forget which records of other sources this one holds too, and give their rows."""
        rows = {row for (row,) in self.driver.execute(_COPIED, self._of(source))}
        self.driver.execute(f"DELETE FROM copies {_OF_SOURCE}", self._of(source))
        return rows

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
