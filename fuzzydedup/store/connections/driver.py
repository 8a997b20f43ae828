"""Connections of Python's own SQLite driver."""

import sqlite3
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import quote

if TYPE_CHECKING:
    import sqlalchemy

RECOVERY_SECONDS = 10.0
"""How long a reader waits, which it does only while another process recovers or closes the log."""

Identity = tuple[int, int]
"""A file's device and inode, which tell it from another that takes its name."""


class Sighting(NamedTuple):
    """A file at one moment."""

    identity: Identity
    size: int
    modified: int


def sight(file: Path) -> Sighting | None:
    try:
        status = file.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return Sighting((status.st_dev, status.st_ino), status.st_size, status.st_mtime_ns)


class Connection:
    """Reads go to the ``driver``. SQLAlchemy, whose import outlasts a search, is for ``writer``."""

    def __init__(self, driver: sqlite3.Connection, seen: Sighting | None) -> None:
        self.driver, self.seen = driver, seen
        self._cache_kib = 0
        self._kept: tuple[object, dict[str, Any]] = None, {}

    @property
    def identity(self) -> Identity | None:
        """The file that it is to."""
        return self.seen and self.seen.identity

    @cached_property
    def writer(self) -> "sqlalchemy.Connection":
        """Ask for it first outside a transaction, as SQLAlchemy begins with a rollback."""
        from sqlalchemy import NullPool, create_engine

        driver = self.driver
        return create_engine("sqlite://", creator=lambda: driver, poolclass=NullPool).connect()

    def kept(self) -> dict[str, Any]:
        """A place for what was read, which is empty again once the transaction sees any change."""
        (of_others,) = self.driver.execute("PRAGMA data_version").fetchone()
        state = of_others, self.driver.total_changes, self.seen
        if state != self._kept[0]:
            self._kept = state, {}
        return self._kept[1]

    def cache_at_least(self, kib: int) -> None:
        """This reads the file, so it is no setting to make on opening."""
        if kib > self._cache_kib:
            self.driver.execute(f"PRAGMA cache_size = -{kib}")
            self._cache_kib = kib

    def rollback(self) -> None:
        if "writer" in vars(self):
            self.writer.rollback()
        if self.driver.in_transaction:
            self.driver.execute("ROLLBACK")  # the driver's own method would compile this each time

    def close(self) -> None:
        vars(self).get("writer", self.driver).close()


def open_driver(file: Path, access: str, *, wait: float = RECOVERY_SECONDS) -> sqlite3.Connection:
    """A connection in autocommit. ``access`` is a URI parameter, such as ``mode=ro``."""
    driver = sqlite3.connect(
        # as_uri() would give a network path a host, which SQLite refuses.
        f"file:{quote(bytes(file), safe='')}?{access}",
        uri=True,
        timeout=wait,
        isolation_level=None,
        check_same_thread=False,
    )
    driver.execute("PRAGMA wal_autocheckpoint = 0")
    driver.execute("PRAGMA fullfsync = ON")  # on macOS, a plain fsync stops at the disk's cache
    return driver
