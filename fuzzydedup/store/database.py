"""Connections and transactions on one store file.

The file is in WAL mode, so readers see one consistent state and never wait for a writer. The driver
is kept in autocommit and BEGIN is sent from here, because it would send none before a migration's
DDL. The schema is made in the same transaction as the first records: a first ingest that fails or
is killed leaves no half-made store.
"""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import cast

from sqlalchemy import Connection, NullPool, QueuePool, create_engine
from sqlalchemy.exc import DBAPIError

from fuzzydedup.errors import StoreError, UsageError
from fuzzydedup.store import faults
from fuzzydedup.store.holder import holding
from fuzzydedup.store.schema import APPLICATION_ID, REVISIONS
from fuzzydedup.store.upgrade import revision_of, upgrade

_RETRY_SECONDS = 0.02  # waiting here rather than inside SQLite lets Ctrl-C through
_RECOVERY_SECONDS = 10.0  # readers wait only while another process recovers or closes the log
_LOG_BYTES = 4 << 20  # a longer write-ahead log is folded into the file after a commit
_PAGE_BYTES = 8192  # keeps records of up to about 2 kB out of overflow pages
_WRITER_CACHE_KIB = 65536  # holds the id index of a few million records


def driver_of(connection: Connection) -> sqlite3.Connection:
    """The connection under SQLAlchemy's, for bulk and per-query statements."""
    return cast(sqlite3.Connection, connection.connection.driver_connection)


class Database:
    """One store file. Safe to share between threads."""

    def __init__(self, path: Path, *, wait: float) -> None:
        self.path = path
        self.file = path.resolve()
        self._wait = wait
        self._log = Path(f"{self.file}-wal")
        if self.file.is_dir():
            raise StoreError(
                f"{path} is a folder. Name the store's file, such as {path / 'my.db'}."
            )
        self.writable = all(
            os.access(p, os.W_OK) for p in (self.file.parent, self.file) if p.exists()
        )
        pool = {"poolclass": QueuePool, "max_overflow": -1, "pool_use_lifo": True}
        self._engine = create_engine(
            "sqlite://",
            creator=self._connect,
            **(pool if self.writable else {"poolclass": NullPool}),
        )
        self._current = False

    def exists(self) -> bool:
        """Whether there is a store yet. One with an older schema is upgraded."""
        if self._current or not self.file.exists():
            return self._current
        self._refuse_foreign()
        try:
            with self._connection() as connection:
                driver_of(connection).execute("BEGIN")
                revision = revision_of(driver_of(connection), self.path)
            if revision not in (None, REVISIONS[-1]):
                if not self.writable:
                    raise StoreError(
                        f"{self.path} needs an upgrade, but it or its folder is read-only. "
                        "Copy it to a folder of yours and open it there."
                    )
                with self._transaction("upgrade"):
                    pass
        except BaseException:
            self.close()
            raise
        self._current = revision is not None
        return self._current

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent state of the store."""
        if not self.exists():
            raise faults.no_store(self.path)
        with self._connection() as connection:
            driver_of(connection).execute("BEGIN")
            yield connection

    @contextmanager
    def writing(self, work: str, *, create: bool = False) -> Iterator[Connection]:
        """A change that is made whole or not at all. ``work`` names it to writers that wait."""
        if not self.exists() and not create:
            raise faults.no_store(self.path)
        if not self.writable:
            raise faults.read_only(self.path)
        is_new = not self.file.exists()
        try:
            with self._transaction(work) as connection:
                yield connection
        except BaseException:
            if is_new:
                self._remove_if_unused()
            raise

    def close(self) -> None:
        self._engine.dispose()

    def _connect(self) -> sqlite3.Connection:
        # A reader must create the log's index. Where it cannot and there is no log, the file is
        # complete; each transaction then connects anew and so asks again.
        read_only = "mode=ro" if self._log.exists() else "immutable=1"
        driver = self._open("mode=rwc" if self.writable else read_only)
        driver.execute("PRAGMA wal_autocheckpoint = 0")
        return driver

    def _open(self, access: str) -> sqlite3.Connection:
        return sqlite3.connect(
            f"{self.file.as_uri()}?{access}",
            uri=True,
            timeout=_RECOVERY_SECONDS,
            isolation_level=None,
            check_same_thread=False,
        )

    def _refuse_foreign(self) -> None:
        """Look at the header alone: a real connection would replay another program's journal."""
        with suppress(sqlite3.Error), closing(self._open("immutable=1")) as driver:
            (owner,) = driver.execute("PRAGMA application_id").fetchone()
            (schema_changes,) = driver.execute("PRAGMA schema_version").fetchone()
            if owner != APPLICATION_ID and schema_changes:
                raise faults.not_a_store(self.path)
        if 0 < self.file.stat().st_size < 512:  # SQLite would take a single byte for an empty file
            raise faults.not_a_store(self.path)

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            raise faults.explain(error.orig or error, self.path) from error
        except (sqlite3.Error, faults.DamageError) as error:
            raise faults.explain(error, self.path) from error
        except UnicodeEncodeError as error:
            raise UsageError(
                f"{error.object!a} is not valid Unicode, so it cannot be a name or an id."
            ) from error

    @contextmanager
    def _transaction(self, work: str) -> Iterator[Connection]:
        with self._connection() as connection:
            driver = driver_of(connection)
            _lock(driver, self._wait)
            connection.begin()
            with holding(self.path, work):
                if revision_of(driver, self.path) != REVISIONS[-1]:
                    upgrade(connection)
                yield connection
            connection.commit()
            self._checkpoint(driver)

    def _checkpoint(self, driver: sqlite3.Connection) -> None:
        """Fold a long log into the file, while holding the write lock.

        Before SQLite 3.51.3 a checkpoint that races another connection's write can corrupt the
        file, so automatic ones are off. The change is already safe in the log if this fails.
        """
        with suppress(sqlite3.Error, OSError):
            if self._log.stat().st_size > _LOG_BYTES:
                _lock(driver, 0)
                with closing(self._connect()) as other:
                    other.execute("PRAGMA wal_checkpoint(PASSIVE)")
        driver.rollback()

    def _remove_if_unused(self) -> None:
        """Take away the empty file of a first write that failed, unless another process has it."""
        self.close()
        with suppress(sqlite3.Error, OSError), closing(self._open("mode=rw")) as driver:
            driver.execute("PRAGMA busy_timeout = 0")
            driver.execute("PRAGMA locking_mode = EXCLUSIVE")
            if not driver.execute("SELECT 1 FROM sqlite_master").fetchone():
                for suffix in ("-wal", "-shm", ""):
                    Path(f"{self.file}{suffix}").unlink(missing_ok=True)


def _lock(driver: sqlite3.Connection, wait: float) -> None:
    """Begin a write transaction, waiting up to ``wait`` seconds for another writer."""
    deadline = time.monotonic() + wait
    driver.execute("PRAGMA busy_timeout = 0")
    try:
        while True:
            try:
                driver.execute(f"PRAGMA page_size = {_PAGE_BYTES}")
                driver.execute("PRAGMA journal_mode = WAL")
                driver.execute("PRAGMA synchronous = FULL")
                driver.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES}")
                driver.execute(f"PRAGMA cache_size = -{_WRITER_CACHE_KIB}")
                driver.execute("BEGIN IMMEDIATE")
                return
            except sqlite3.OperationalError as error:
                busy = error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY
                if not busy or time.monotonic() >= deadline:
                    raise
                time.sleep(_RETRY_SECONDS)
    finally:
        driver.execute(f"PRAGMA busy_timeout = {_RECOVERY_SECONDS * 1000:.0f}")
