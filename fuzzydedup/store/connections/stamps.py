"""Telling whether a write-ahead log belongs to the file beside it.

SQLite pairs the two by name alone, and will apply one file's log to another that took its place.
So each commit leaves a *stamp* in the file's header, as its ``user_version``:

    0101 | 14 bits: a hash of the header before the commit | 14 random bits

The header is on page 1, so the log holds each commit's stamp. The file is then either where the
log begins, and the first stamp says so, or part of the way through it, and bears one of its stamps.
"""

import os
import sqlite3
import struct
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from fuzzydedup.store.connections.driver import open_driver

_BITS = 14
_MASK = (1 << _BITS) - 1
_MARK = 0b0101

# As in SQLite's "Database File Format", sections 1.3 and 4.1.
_LOG_HEADER = struct.Struct(">8xI4x8s8x")  # the size of a page, and the salt of valid frames
_FRAME_HEADER = struct.Struct(">I4x8s8x")  # a page's number, and the salt
_FILE_HEADER = struct.Struct(">28xI8xi16xi")


class Header(NamedTuple):
    """Each field is named after the pragma that reads it."""

    page_count: int
    schema_version: int
    user_version: int

    @classmethod
    def of(cls, driver: sqlite3.Connection) -> "Header":
        return cls(*(driver.execute(f"PRAGMA {name}").fetchone()[0] for name in cls._fields))

    @property
    def next_prefix(self) -> int:
        """The next commit's stamp, less its random bits."""
        return _MARK << _BITS | zlib.crc32(struct.pack(">Iii", *self)) & _MASK


def stamp(driver: sqlite3.Connection, before: Header) -> None:
    """Stamp the open transaction, which began at this header."""
    chance = int.from_bytes(os.urandom(2)) & _MASK
    driver.execute(f"PRAGMA user_version = {before.next_prefix << _BITS | chance}")


def belongs(log: Path, file: Path) -> bool | None:
    """Whether a log continues a file. None if that cannot be told, as of an empty log."""
    try:
        header = _header_on_disk(file)
        logged = list(_logged_headers(log))
        if header != _header_on_disk(file):
            return None
    except (OSError, sqlite3.Error):
        return None
    if not any(later.user_version >> 2 * _BITS == _MARK for later in logged):
        return None
    return logged[0].user_version >> _BITS == header.next_prefix or any(
        # A copy made by VACUUM INTO has the same stamp on other pages, and a newer schema.
        later.user_version == header.user_version and later.schema_version >= header.schema_version
        for later in logged
    )


def _header_on_disk(file: Path) -> Header:
    with closing(open_driver(file, "immutable=1")) as driver:
        # Otherwise a file that is shorter than its header says, as in a checkpoint, is an error.
        driver.execute("PRAGMA writable_schema = ON")
        return Header.of(driver)


def _logged_headers(log: Path) -> Iterator[Header]:
    """Each version of page 1 in a log. SQLite holds no lock on a log, so it is safe to open."""
    wanted = _FRAME_HEADER.size + _FILE_HEADER.size
    with log.open("rb", buffering=0) as stream:
        if len(start := stream.read(_LOG_HEADER.size)) < _LOG_HEADER.size:
            return
        page_size, valid_salt = _LOG_HEADER.unpack(start)
        while len(frame := stream.read(wanted)) == wanted:
            page, salt = _FRAME_HEADER.unpack_from(frame)
            if salt != valid_salt:
                return
            if page == 1:
                yield Header(*_FILE_HEADER.unpack_from(frame, _FRAME_HEADER.size))
            stream.seek(page_size - _FILE_HEADER.size, os.SEEK_CUR)
