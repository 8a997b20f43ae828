"""Where an index keeps its bytes, so that it need know nothing of SQLite."""

from collections.abc import Iterable
from typing import Protocol


class Shelf(Protocol):
    """Blobs by key. The store gives each collection one, inside the caller's transaction."""

    def get(self, key: str) -> bytes | None:
        """The blob under a key, if there is one."""

    def get_many(self, keys: Iterable[str]) -> dict[str, bytes]:
        """The blobs under those of the keys that have one."""

    def put(self, key: str, data: bytes) -> None:
        """Save or replace a blob."""

    def put_many(self, blobs: Iterable[tuple[str, bytes]]) -> None:
        """Save or replace many blobs."""

    def drop(self, prefix: str) -> None:
        """Remove every blob whose key starts with a prefix."""


class MemoryShelf:
    """A shelf for work that has no store."""

    def __init__(self) -> None:
        self.blobs: dict[str, bytes] = {}

    def get(self, key: str) -> bytes | None:
        return self.blobs.get(key)

    def get_many(self, keys: Iterable[str]) -> dict[str, bytes]:
        return {key: self.blobs[key] for key in keys if key in self.blobs}

    def put(self, key: str, data: bytes) -> None:
        self.blobs[key] = data

    def put_many(self, blobs: Iterable[tuple[str, bytes]]) -> None:
        self.blobs.update(blobs)

    def drop(self, prefix: str) -> None:
        self.blobs = {key: data for key, data in self.blobs.items() if not key.startswith(prefix)}
