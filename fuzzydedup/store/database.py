"""Transactions on one store file.

The file is in WAL mode, so readers see one consistent state and never wait for a writer. The driver
is kept in autocommit and BEGIN is sent from here, because it would send none before a migration's
DDL. The schema is made in the same transaction as the first records: a first ingest that fails or
is killed leaves no half-made store.
"""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path

from fuzzydedup.errors import StoreError, UsageError
from fuzzydedup.store import faults
from fuzzydedup.store.connections import forks
from fuzzydedup.store.connections.driver import (
    RECOVERY_SECONDS,
    Connection,
    Identity,
    Sighting,
    open_driver,
    sight,
)
from fuzzydedup.store.connections.log import Log
from fuzzydedup.store.connections.pool import Pool
from fuzzydedup.store.connections.stamps import Header, stamp
from fuzzydedup.store.holder import holding
from fuzzydedup.store.upgrade import APPLICATION_ID, READABLE, REVISIONS, revision_of, upgrade

_RETRY_SECONDS = 0.02  # waiting here rather than inside SQLite lets Ctrl-C through
_PAGE_BYTES = 8192  # keeps records of up to about 2 kB out of overflow pages
_READER_CACHE_KIB = 16384  # holds the records of a usual catalogue
_WRITER_CACHE_KIB = 65536  # holds the id index of a few million records


class Database:
    """The store at one path, whichever file that is. Safe to share between threads."""

    def __init__(self, path: Path, *, wait: float) -> None:
        self.path = path
        self.file = path.resolve()
        if self.file.is_dir():
            raise StoreError(
                f"{path} is a folder. Name the store's file, such as {path / 'my.db'}."
            )
        self._wait = wait
        self._log = Log(self.file)
        self._pool = Pool(self.file, self._log)
        self._is_permitted = _may_write(self.file)
        self._current: Identity | None = None  # the file that is known to have today's schema

    @property
    def writable(self) -> bool:
        return self._is_permitted and not forks.is_inherited(self.file)

    def exists(self) -> bool:
        """Whether there is a store yet. One with an older schema is upgraded."""
        seen = sight(self.file)
        if seen is None or seen.identity == self._current:
            return seen is not None
        self._is_permitted = _may_write(self.file)
        self._refuse_foreign()
        try:
            with self._connection() as connection:
                connection.driver.execute("BEGIN")
                revision = revision_of(connection.driver, self.path)
            if revision not in (None, REVISIONS[-1]) and self.writable:
                with self._transaction("upgrade"):
                    pass
            elif revision not in (None, *READABLE):
                raise StoreError(
                    f"{self.path} needs an upgrade, but it or its folder is read-only. "
                    "Copy it to a folder of yours and open it there."
                )
        except BaseException:
            self.close()
            raise
        self._current = None if revision is None else seen.identity
        return revision is not None

    def reading(self) -> AbstractContextManager[Connection]:
        """One consistent state of the store."""
        seen = sight(self.file)
        if not (seen and seen.identity == self._current):
            if not self.exists():
                raise faults.no_store(self.path)
            seen = None
        return self._connection(seen, begin=True)

    @contextmanager
    def writing(self, work: str, *, create: bool = False) -> Iterator[Connection]:
        """A change that is made whole or not at all. ``work`` names it to writers that wait."""
        if not self.exists() and not create:
            raise faults.no_store(self.path)
        if not self.writable:
            raise (faults.forked if self._is_permitted else faults.read_only)(self.path)
        is_new = not self.file.exists()
        try:
            with self._transaction(work) as connection:
                yield connection
        except BaseException:
            if is_new:
                self.close()
                with forks.using(self.file):
                    self._log.remove_with_unused_file()
            raise

    def vacuum(self) -> None:
        """Rewrite the file with only what it now holds, and empty its log.

        SQLite leaves deleted bytes in free pages and in the log. Other writers, and readers of the
        state before, are waited for.
        """
        deadline, is_rewritten = time.monotonic() + self._wait, False
        with self._connection() as connection:
            driver = connection.driver
            while not is_rewritten or self._log.is_filled():
                if time.monotonic() > deadline and is_rewritten:
                    raise faults.BusyError("A long read holds its log.")
                if not is_rewritten:
                    self._begin(driver)
                    driver.execute("ROLLBACK")  # VACUUM begins a transaction of its own
                with self._log.turn() as is_ours:
                    if is_ours and not is_rewritten:
                        driver.execute("VACUUM")
                        deadline, is_rewritten = time.monotonic() + self._wait, True
                    if is_ours:
                        self._log.fold(driver)
                time.sleep(_RETRY_SECONDS)

    def orphans(self) -> list[Path]:
        return self._log.orphans()

    def close(self) -> None:
        self._current = None  # once it is let go, another file can get its inode
        with forks.using(self.file):
            self._pool.close()

    def _refuse_foreign(self) -> None:
        """Look at the header alone: a real connection would replay another program's journal."""
        with (
            forks.using(self.file),
            suppress(sqlite3.Error),
            closing(open_driver(self.file, "immutable=1")) as driver,
        ):
            (owner,) = driver.execute("PRAGMA application_id").fetchone()
            (schema_changes,) = driver.execute("PRAGMA schema_version").fetchone()
            if owner != APPLICATION_ID and schema_changes:
                raise faults.not_a_store(self.path)
        if 0 < self.file.stat().st_size < 512:  # SQLite would take a single byte for an empty file
            raise faults.not_a_store(self.path)

    @contextmanager
    def _connection(
        self, seen: Sighting | None = None, *, begin: bool = False
    ) -> Iterator[Connection]:
        pool = self._pool
        try:
            with pool.lend(seen) if self.writable else pool.lend_read_only() as connection:
                if begin:
                    connection.driver.execute("BEGIN")
                    connection.cache_at_least(_READER_CACHE_KIB)
                yield connection
        except UnicodeEncodeError as error:
            raise UsageError(
                f"{error.object!a} is not valid Unicode, so it cannot be a name or an id."
            ) from error
        except Exception as error:
            cause = getattr(error, "orig", error)  # SQLAlchemy wraps the driver's errors
            if not isinstance(cause, sqlite3.Error | faults.DamageError | faults.ChangedError):
                raise
            self.close()
            raise faults.explain(cause, self.path) from error

    @contextmanager
    def _transaction(self, work: str) -> Iterator[Connection]:
        with self._connection() as connection:
            driver, writer = connection.driver, connection.writer
            self._begin(driver)
            connection.cache_at_least(_WRITER_CACHE_KIB)
            writer.begin()
            header, changes = Header.of(driver), driver.total_changes
            with holding(self.path, work):
                if revision_of(driver, self.path) != REVISIONS[-1]:
                    upgrade(writer)
                yield connection
            if driver.total_changes != changes:
                stamp(driver, header)
            with self._log.turn() as is_ours:
                seen = sight(self.file)
                if not seen or seen.identity != connection.identity:
                    raise faults.ChangedError
                writer.commit()
                if is_ours:
                    self._log.fold(driver)

    def _begin(self, driver: sqlite3.Connection) -> None:
        """Begin a write transaction, waiting for another writer as long as the caller allows."""
        deadline = time.monotonic() + self._wait
        driver.execute("PRAGMA busy_timeout = 0")
        try:
            while not self._try_to_begin(driver):
                if time.monotonic() >= deadline:
                    raise faults.busy(self.path)
                time.sleep(_RETRY_SECONDS)
        finally:
            driver.execute(f"PRAGMA busy_timeout = {RECOVERY_SECONDS * 1000:.0f}")

    def _try_to_begin(self, driver: sqlite3.Connection) -> bool:
        try:
            driver.execute(f"PRAGMA page_size = {_PAGE_BYTES}")
            driver.execute("PRAGMA journal_mode = WAL")
            driver.execute("PRAGMA synchronous = FULL")
            with self._log.turn(_RETRY_SECONDS) as is_ours:
                if is_ours:
                    driver.execute("BEGIN IMMEDIATE")
                return is_ours
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                raise
            return False


def _may_write(file: Path) -> bool:
    return all(os.access(path, os.W_OK) for path in (file.parent, file) if path.exists())
