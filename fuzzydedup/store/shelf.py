"""A collection's blobs, inside one transaction."""

import json
import sqlite3
import zlib
from collections.abc import Iterable

from fuzzydedup.store.faults import DamageError

_SELECT = "SELECT key, checksum, data FROM blobs WHERE collection = ?"
_LAST_CHARACTER = "\U0010ffff"


class StoredShelf:
    """The store's ``index.shelf.Shelf``."""

    def __init__(self, driver: sqlite3.Connection, collection: int) -> None:
        self._driver = driver
        self._collection = collection

    def get(self, key: str) -> bytes | None:
        return self._read("key = ?", key).get(key)

    def get_many(self, keys: Iterable[str]) -> dict[str, bytes]:
        return self._read("key IN (SELECT value FROM json_each(?))", json.dumps(list(keys)))

    def put(self, key: str, data: bytes) -> None:
        self.put_many([(key, data)])

    def put_many(self, blobs: Iterable[tuple[str, bytes]]) -> None:
        self._driver.executemany(
            "INSERT OR REPLACE INTO blobs (collection, key, checksum, data) VALUES (?, ?, ?, ?)",
            ((self._collection, key, zlib.crc32(data), data) for key, data in blobs),
        )

    def drop(self, prefix: str) -> None:
        self._driver.execute(
            "DELETE FROM blobs WHERE collection = ? AND key BETWEEN ? AND ?",
            (self._collection, prefix, prefix + _LAST_CHARACTER),
        )

    def size(self) -> int:
        """The bytes that the blobs take."""
        query = "SELECT total(length(data)) FROM blobs WHERE collection = ?"
        return int(self._driver.execute(query, (self._collection,)).fetchone()[0])

    def damaged_keys(self) -> list[str]:
        found = self._driver.execute(_SELECT, (self._collection,))
        return [key for key, checksum, data in found if not _is_intact(data, checksum)]

    def _read(self, condition: str, argument: str) -> dict[str, bytes]:
        blobs = {}
        found = self._driver.execute(f"{_SELECT} AND {condition}", (self._collection, argument))
        for key, checksum, data in found:
            if not _is_intact(data, checksum):
                raise DamageError(f"{key} fails its checksum")
            blobs[key] = data
        return blobs


def _is_intact(data: object, checksum: int) -> bool:
    return isinstance(data, bytes) and zlib.crc32(data) == checksum
