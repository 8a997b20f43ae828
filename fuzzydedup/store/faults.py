"""What SQLite's failures mean to someone who has a store."""

import sqlite3
from pathlib import Path

from fuzzydedup.errors import Message, StoreError
from fuzzydedup.store.holder import describe_holder


class DamageError(Exception):
    """Stored bytes make no sense, although SQLite could read them."""


class ChangedError(Exception):
    """The file was replaced or written to under a transaction, which SQLite could not know."""


class BusyError(StoreError):
    """Another writer holds the store; the same call may work later."""


def not_a_store(path: Path) -> StoreError:
    return StoreError(
        Message(
            f"{path} is not a fuzzydedup store, and was left as it is.",
            "Name another path with --db.",
        )
    )


def no_store(path: Path) -> StoreError:
    return StoreError(
        Message(
            f"There is no store at {path}.",
            "Make one with `fuzzydedup ingest FILE`, or name yours with --db.",
            request="Make one with `fuzzydedup ingest FILE`.",
        )
    )


def read_only(path: Path) -> StoreError:
    return StoreError(
        f"{path} cannot be changed: it or its folder is read-only. Copy it to a folder of yours."
    )


def forked(path: Path) -> StoreError:
    return StoreError(
        f"{path} was in use when this process was forked, so it can only be read here. Finish "
        'iterating over it before the fork, or use the "spawn" start method.'
    )


def busy(path: Path) -> StoreError:
    return BusyError(
        f"{path} is held by {describe_holder(path)}. Try again when that has finished."
    )


def explain(error: BaseException, path: Path) -> StoreError:
    """The message for a driver's error, or for one of the two above that are not yet worded."""
    if isinstance(error, ChangedError):
        return BusyError(
            f"{path} was replaced or changed by another program meanwhile, and nothing was saved. "
            "Try again."
        )
    unknown = sqlite3.SQLITE_CORRUPT if isinstance(error, DamageError) else sqlite3.SQLITE_ERROR
    match getattr(error, "sqlite_errorcode", unknown) & 0xFF:
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED | sqlite3.SQLITE_PROTOCOL:
            return busy(path)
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
        case sqlite3.SQLITE_CORRUPT:
            return StoreError(
                f"{path} is damaged ({error}), and was left as it is. `fuzzydedup check` tells "
                "whether its index can be rebuilt; if not, restore a copy or ingest your files "
                "into a new store."
            )
    return StoreError(
        f'{path}: SQLite reported "{error}". Nothing was changed. `fuzzydedup check` tells whether '
        "the store is sound."
    )
