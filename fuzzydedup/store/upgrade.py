"""Recognising a store and bringing its schema up to date."""

import sqlite3
from pathlib import Path
from typing import TYPE_CHECKING

from fuzzydedup.errors import StoreError
from fuzzydedup.store.faults import not_a_store

if TYPE_CHECKING:
    from sqlalchemy import Connection

APPLICATION_ID = 0x467A4464  # "FzDd", in the file's header: tells a store from other SQLite files
# Oldest first. They are listed here so that opening a store need not import Alembic.
REVISIONS = ("0001", "0002", "0003")
READABLE = REVISIONS[1:]
"""A store that cannot be written, and so not upgraded, can still be read at these revisions."""


def revision_of(driver: sqlite3.Connection, path: Path) -> str | None:
    """The store's schema revision, or None for a database with nothing in it yet."""
    (owner,) = driver.execute("PRAGMA application_id").fetchone()
    if owner != APPLICATION_ID:
        if owner or driver.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise not_a_store(path)
        return None
    revision: str = driver.execute("SELECT max(version_num) FROM alembic_version").fetchone()[0]
    if revision not in REVISIONS:
        raise StoreError(
            f"{path} was written by a newer version of fuzzydedup (schema {revision}; this version "
            f"reads up to {REVISIONS[-1]}). Upgrade fuzzydedup to open it."
        )
    return revision


def upgrade(connection: "Connection", revision: str = "head") -> None:
    """Run the missing revisions inside the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "fuzzydedup.migrations:.")
    connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
    command.upgrade(config, revision)
