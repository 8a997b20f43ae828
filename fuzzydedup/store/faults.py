"""What SQLite's failures mean to someone who has a store."""

import sqlite3
from pathlib import Path

from fuzzydedup.errors import StoreError
from fuzzydedup.store.holder import describe_holder


class DamageError(Exception):
    """Stored bytes make no sense, although SQLite could read them."""


class BusyError(StoreError):
    """Another writer holds the store; the same call may work later."""


def not_a_store(path: Path) -> StoreError:
    return StoreError(
        f"{path} is not a fuzzydedup store, and was left as it is. Name another path with --db."
    )


def no_store(path: Path) -> StoreError:
    return StoreError(
        f"There is no store at {path}. Make one with `fuzzydedup ingest FILE`, "
        "or name yours with --db."
    )


def read_only(path: Path) -> StoreError:
    return StoreError(
        f"{path} cannot be changed: it or its folder is read-only. Copy it to a folder of yours."
    )


def explain(error: BaseException, path: Path) -> StoreError:
    """The message for a driver's error, or for damage found while decoding."""
    match getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF:
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return BusyError(
                f"{path} is held by {describe_holder(path)}. Try again when that has finished."
            )
        case sqlite3.SQLITE_NOTADB:
            return not_a_store(path)
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM:
            return read_only(path)
        case sqlite3.SQLITE_CANTOPEN:
            return StoreError(f"{path} cannot be opened. Check its folder and its permissions.")
        case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
            return StoreError(
                f"{path}: {error}. Nothing was changed. Check that the disk has free space, and "
                "that it is a local disk."
            )
    return StoreError(
        f"{path} is damaged ({error}), and was left as it is. `fuzzydedup check` tells whether "
        "its index can be rebuilt; if not, restore a copy or ingest your files into a new store."
    )
