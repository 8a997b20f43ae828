"""A store's write-ahead log, ``-wal``, and the log's index, ``-shm``.

The log is folded into the file after each commit, so that a store at rest is whole in its one file
even while it is open: it can be copied, or replaced. Two locks of our own guard that.

- The *turn*, on the log, is held to begin a write, and from a commit to the end of its fold. Before
  SQLite 3.51.3, a checkpoint that races another connection's write can corrupt the file.
- Folds and readers that have no write permission keep each other out. Such readers cannot make the
  index, so SQLite does not know of them, and a fold would change pages under their feet.
"""

import glob
import os
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from pathlib import Path

from fuzzydedup.store.connections import stamps
from fuzzydedup.store.connections.driver import RECOVERY_SECONDS, open_driver
from fuzzydedup.store.connections.locks import exclusive, on_side

_READERS = True  # a side of the lock
_FOLD_SECONDS = 0.025  # outlasts searches; under a longer read, the fold is left to the next write


class Log:
    def __init__(self, file: Path) -> None:
        self._file = file
        self._log, self._index = Path(f"{file}-wal"), Path(f"{file}-shm")

    def turn(self, wait: float = RECOVERY_SECONDS) -> AbstractContextManager[bool]:
        """The right to start a write or to fold. Gives False if another keeps it for too long."""
        return exclusive(self._log, wait=wait)

    def orphans(self) -> list[Path]:
        """The logs that earlier files of this name have left."""
        return sorted(self._file.parent.glob(f"{glob.escape(self._file.name)}-orphan-*-wal"))

    def fold(self, driver: sqlite3.Connection) -> None:
        """Move the log into the file. It needs the turn. If it fails, all is safe in the log."""
        with self._folding() as is_unread, suppress(sqlite3.Error):
            if is_unread:
                driver.execute(f"PRAGMA busy_timeout = {_FOLD_SECONDS * 1000:.0f}")
                try:
                    driver.execute("PRAGMA wal_checkpoint(TRUNCATE)")
                finally:
                    driver.execute(f"PRAGMA busy_timeout = {RECOVERY_SECONDS * 1000:.0f}")

    @contextmanager
    def closing(self) -> Iterator[None]:
        """Close connections in this block, since SQLite folds the log as the last one closes."""
        with ExitStack() as stack:
            if self.is_filled() and not stack.enter_context(self._folding()):
                with suppress(sqlite3.Error):  # a read-only connection closes last, and cannot fold
                    last = stack.enter_context(closing(open_driver(self._file, "mode=ro")))
                    last.execute("PRAGMA schema_version")
            yield

    @contextmanager
    def holding_off_folds(self) -> Iterator[bool]:
        """Keep the file as it is for the block, and tell whether it is whole without the log."""
        with on_side(self._file, _READERS, wait=RECOVERY_SECONDS):
            yield not self.is_filled() or stamps.belongs(self._log, self._file) is False

    def clear_predecessors(self) -> None:
        """Before connecting, take away what an earlier file of this name has left here."""
        if not (self._index.exists() or self.is_filled()) or self._is_own():
            return
        with self.turn():
            if self._is_own() is False:  # it may be the only copy of that file's last changes
                self._log.rename(f"{self._file}-orphan-{os.urandom(4).hex()}-wal")
            # An index that is in use while nobody has this file open is another file's.
            with self._alone("mode=rwc") as driver:
                if driver:
                    self._index.unlink(missing_ok=True)
                    if not self.is_filled():
                        self._log.unlink(missing_ok=True)

    def remove_with_unused_file(self) -> None:
        """Take away the empty file of a first write that failed, unless another process has it."""
        with suppress(sqlite3.Error, OSError), self._alone("mode=rw") as driver:
            if driver and not driver.execute("SELECT 1 FROM sqlite_master").fetchone():
                for path in (self._log, self._index, self._file):
                    path.unlink(missing_ok=True)

    @contextmanager
    def _alone(self, access: str) -> Iterator[sqlite3.Connection | None]:
        """The only connection to the file, if there is no other. It does without the index."""
        with closing(open_driver(self._file, access, wait=0)) as driver:
            try:
                driver.execute("PRAGMA locking_mode = EXCLUSIVE")
                driver.execute("BEGIN EXCLUSIVE")
            except sqlite3.Error:
                yield None
            else:
                yield driver

    def _folding(self) -> AbstractContextManager[bool]:
        return on_side(self._file, not _READERS, wait=_FOLD_SECONDS)

    def _is_own(self) -> bool | None:
        return stamps.belongs(self._log, self._file) if self.is_filled() else None

    def is_filled(self) -> bool:
        try:
            return self._log.stat().st_size > 0
        except OSError:
            return False
