"""Advisory locks of our own, for the moments that SQLite's locks do not cover.

They are never taken on a store or its ``-shm`` file: closing any descriptor of those would drop
the locks that SQLite holds on them in this process. Where there is nothing to lock, or the system
has no such locks, a block runs as if it had its lock.
"""

import os
import struct
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path

if sys.platform != "win32":
    import fcntl

_RETRY_SECONDS = 0.001
_RANGE = struct.Struct("hhqqi4x")  # Linux's struct flock: type, whence, start, length, process


def exclusive(file: Path, *, wait: float) -> AbstractContextManager[bool]:
    """Lock a file for a block. Gives False if another holds it for over ``wait`` seconds."""
    if sys.platform == "win32":
        return nullcontext(True)

    def take(descriptor: int) -> bool:
        with suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        return False

    return _held(file, take, lambda descriptor: fcntl.flock(descriptor, fcntl.LOCK_UN), wait)


def on_side(file: Path, side: bool, *, wait: float) -> AbstractContextManager[bool]:
    """Share a lock on a file's name with all who are on this side, and keep the other side out.

    It needs no write permission, and no file. Each side read-locks a byte of its own in the folder,
    and goes on only if nobody has locked the other side's.
    """
    if sys.platform != "linux":
        return nullcontext(True)
    first = 2 * zlib.crc32(os.fsencode(file.name))

    def control(descriptor: int, command: int, kind: int, byte: int) -> int:
        answer = fcntl.fcntl(descriptor, command, _RANGE.pack(kind, 0, first + byte, 1, 0))
        return int(_RANGE.unpack(answer)[0])

    def release(descriptor: int) -> None:
        control(descriptor, fcntl.F_OFD_SETLK, fcntl.F_UNLCK, side)

    def take(descriptor: int) -> bool:
        control(descriptor, fcntl.F_OFD_SETLK, fcntl.F_RDLCK, side)
        if control(descriptor, fcntl.F_OFD_GETLK, fcntl.F_WRLCK, not side) == fcntl.F_UNLCK:
            return True
        release(descriptor)
        return False

    return _held(file.parent, take, release, wait)


@contextmanager
def _held(
    path: Path, take: Callable[[int], bool], release: Callable[[int], None], wait: float
) -> Iterator[bool]:
    descriptor, is_held, process = None, True, os.getpid()
    try:
        with suppress(OSError):
            descriptor, deadline = os.open(path, os.O_RDONLY), time.monotonic() + wait
            while not (is_held := take(descriptor)) and time.monotonic() < deadline:
                time.sleep(_RETRY_SECONDS)
        yield is_held
    finally:
        if descriptor is not None:
            if os.getpid() == process:  # a forked child's copy would keep the lock, or free ours
                with suppress(OSError):
                    release(descriptor)
            os.close(descriptor)
