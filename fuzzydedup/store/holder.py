"""A note beside the store that says who is writing to it.

SQLite's lock does the excluding. The note only lets a writer that gave up waiting name the other.
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def _note(store: Path) -> Path:
    return Path(f"{store.resolve()}-writer")


@contextmanager
def holding(store: Path, work: str) -> Iterator[None]:
    """Leave the note for as long as the block runs. Call it with the write lock held."""
    program = Path(sys.argv[0]).name.replace("__main__.py", "") or "python"
    with suppress(OSError):
        _note(store).write_text(
            f"process {os.getpid()} ({program}, {work}) since {time.strftime('%H:%M:%S')}",
            errors="replace",
        )
    try:
        yield
    finally:
        with suppress(OSError):
            _note(store).unlink()


def describe_holder(store: Path) -> str:
    try:
        return _note(store).read_text(errors="replace") or "another program"
    except OSError:
        return "another program"
