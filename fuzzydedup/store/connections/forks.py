"""Keeping SQLite's connections from crossing a fork.

A child inherits SQLite's note of the locks that the process holds, but not the locks, so even a
connection that it opens anew takes none. Hence a fork first lets other threads finish with their
stores, and closes every idle connection. One that is still in use, under an unfinished iterator
say, cannot be closed in the child either, and the child may then only read that file.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol
from weakref import WeakSet

_PATIENCE_SECONDS = 1.0


class Closable(Protocol):
    def close(self) -> None: ...


class _Forks:
    def __init__(self) -> None:
        self.pools: WeakSet[Closable] = WeakSet()
        self.inherited: set[Path] = set()
        self.start_afresh()

    def start_afresh(self) -> None:
        self.gate = threading.Condition()
        self.users: list[tuple[int, Path]] = []
        self.forking = 0

    def before(self) -> None:
        me = threading.get_ident()
        self.gate.acquire()
        self.forking += 1
        self.gate.wait_for(lambda: all(user == me for user, _ in self.users), _PATIENCE_SECONDS)
        for pool in list(self.pools):
            pool.close()

    def in_parent(self) -> None:
        self.forking -= 1
        self.gate.notify_all()
        self.gate.release()

    def in_child(self) -> None:
        self.inherited.update(file for _, file in self.users)
        self.start_afresh()


_FORKS = _Forks()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_FORKS.before, after_in_parent=_FORKS.in_parent, after_in_child=_FORKS.in_child
    )


def close_before_forks(pool: Closable) -> None:
    with _FORKS.gate:
        _FORKS.pools.add(pool)


def is_inherited(file: Path) -> bool:
    """Whether a connection to this file was in use when this process was forked."""
    return file in _FORKS.inherited


@contextmanager
def using(file: Path) -> Iterator[None]:
    """Open, use and close connections only in this block."""
    gate, users, use = _FORKS.gate, _FORKS.users, (threading.get_ident(), file)
    with gate:
        while _FORKS.forking and use not in users:
            gate.wait()
        users.append(use)
    try:
        yield
    finally:
        if gate is _FORKS.gate:  # otherwise this is the child
            with gate:
                users.remove(use)
                if _FORKS.forking:
                    gate.notify_all()


def abandon(connection: object) -> None:
    """Keep a parent's connection from ever being closed in the child, even at exit."""
    import ctypes

    ctypes.pythonapi.Py_IncRef(ctypes.py_object(connection))
