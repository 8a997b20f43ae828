"""Connections of Python's own SQLite driver."""

import sqlite3
from pathlib import Path
from typing import cast

from sqlalchemy import Connection

RECOVERY_SECONDS = 10.0
"""How long a reader waits, which it does only while another process recovers or closes the log."""


def open_driver(file: Path, access: str, *, wait: float = RECOVERY_SECONDS) -> sqlite3.Connection:
    """A connection in autocommit. ``access`` is a URI parameter, such as ``mode=ro``."""
    driver = sqlite3.connect(
        f"{file.as_uri()}?{access}",
        uri=True,
        timeout=wait,
        isolation_level=None,
        check_same_thread=False,
    )
    driver.execute("PRAGMA wal_autocheckpoint = 0")
    driver.execute("PRAGMA fullfsync = ON")  # on macOS, a plain fsync stops at the disk's cache
    return driver


def driver_of(connection: Connection) -> sqlite3.Connection:
    """The connection under SQLAlchemy's, for bulk and per-query statements."""
    return cast(sqlite3.Connection, connection.connection.driver_connection)
