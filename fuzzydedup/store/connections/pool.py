"""The connections to whichever file a store's path names now."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from fuzzydedup.errors import Error
from fuzzydedup.store.connections import forks
from fuzzydedup.store.connections.driver import Connection, Sighting, open_driver, sight
from fuzzydedup.store.connections.log import Log
from fuzzydedup.store.faults import ChangedError


class Pool:
    """Safe to share between threads, and to keep over a fork."""

    def __init__(self, file: Path, log: Log) -> None:
        self._file, self._log = file, log
        self._idle: list[Connection] = []
        forks.close_before_forks(self)

    @contextmanager
    def lend(self, seen: Sighting | None = None) -> Iterator[Connection]:
        """A connection that may write, which is kept for the next time unless SQLite failed.

        It is to the file that the caller has just ``seen``, or to a later one.
        """
        with forks.using(self._file):
            connection, idle, process = (
                self._take(seen or sight(self._file)),
                self._idle,
                os.getpid(),
            )
            is_sound = False
            try:
                yield connection
                is_sound = True
            except (Error, GeneratorExit):
                is_sound = True
                raise
            finally:
                if os.getpid() != process:
                    forks.abandon(connection)
                elif is_sound and idle is self._idle:
                    connection.rollback()
                    idle.append(connection)
                else:
                    self._close([connection])

    @contextmanager
    def lend_read_only(self) -> Iterator[Connection]:
        """A connection for one transaction, which needs no write permission and makes no file."""
        with forks.using(self._file), ExitStack() as hold:
            is_whole = hold.enter_context(self._log.holding_off_folds())
            seen, process = sight(self._file), os.getpid()
            access = "immutable=1" if is_whole else "mode=ro"
            connection = Connection(open_driver(self._file, access), seen)
            try:
                if not is_whole:
                    connection.driver.execute("PRAGMA schema_version")
                    hold.close()  # SQLite knows of this reader now
                yield connection
            except Exception as error:
                if sight(self._file) != seen and (is_whole or isinstance(error, sqlite3.Error)):
                    raise ChangedError from error
                raise
            else:
                if is_whole and self._was_written(seen):
                    raise ChangedError
            finally:
                if os.getpid() != process:
                    forks.abandon(connection)
                else:
                    connection.close()

    def close(self) -> None:
        """Close the idle connections now, and the others as they come back."""
        idle, self._idle = self._idle, []
        if idle:
            self._close(idle)

    def _take(self, now: Sighting | None) -> Connection:
        try:
            connection = self._idle.pop()
        except IndexError:
            return self._connect()
        if not now or connection.identity != now.identity:
            self._close([connection])
            self.close()
            return self._connect()
        if connection.seen != now:  # SQLite would not notice a file copied over this one
            connection.driver.execute("PRAGMA shrink_memory")
            connection.seen = now
        return connection

    def _connect(self) -> Connection:
        """Nothing is read until it is sure that the log was cleared for this very file."""
        while True:
            before = sight(self._file)
            self._log.clear_predecessors()
            connection = Connection(open_driver(self._file, "mode=rwc"), sight(self._file))
            if before and connection.identity == before.identity:
                return connection
            connection.close()

    def _close(self, connections: list[Connection]) -> None:
        with self._log.closing():
            while connections:
                with suppress(IndexError, sqlite3.Error):  # another thread may take one
                    connections.pop().close()

    def _was_written(self, seen: Sighting | None) -> bool:
        """Whether a program that does not heed our locks has changed the file."""
        now = sight(self._file)
        return bool(seen and now and now.identity == seen.identity and now != seen)
