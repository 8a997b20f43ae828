"""The process that touches someone's SQLite file for sqlite_files.py. It imports nothing of ours.

It is asked in JSON on standard input, and answers likewise. The file and its folder are left as
they were found.
"""

import json
import marshal
import shutil
import sqlite3
import sys
from contextlib import closing, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

_BATCH_ROWS = 256
_READING = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
)

_Asked = tuple[str | None, str | None]
"""A table, or a query."""


def answer(
    file: str, output: str | None = None, table: str | None = None, query: str | None = None
) -> dict[str, Any]:
    """With no ``output``, whether this is a database. Otherwise its table is copied there."""
    path = Path(file)
    if output is None:
        others = (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CANTOPEN)
        return {"is_database": _fault(path, "immutable=1") not in others}
    try:
        return _read_leaving_nothing(path, Path(output), (table, query))
    except (sqlite3.Error, UnicodeDecodeError) as error:
        return {"fault": str(error)}
    except OSError as error:
        return {"fault": error.strerror}


def _read_leaving_nothing(file: Path, output: Path, asked: _Asked) -> dict[str, Any]:
    """A read-only connection to a WAL database makes ``-wal`` and ``-shm``, and cannot remove them.

    So it is used only where they are there already, or are not needed.
    """
    log = Path(f"{file}-wal")
    needs_them = _fault(file, "mode=ro&nolock=1") == sqlite3.SQLITE_CANTOPEN
    if needs_them and not (log.exists() and Path(f"{file}-shm").exists()):
        before = _state(file, log)
        with suppress(sqlite3.Error):  # if the owner came back and wrote, what was read is void
            if log.exists():
                copy = shutil.copyfile(file, output.with_name("copy"))
                shutil.copyfile(log, f"{copy}-wal")
                found = _read(copy, "mode=rw", output, asked)
            else:
                found = _read(file, "immutable=1", output, asked)
            if _state(file, log) == before:
                return found
    return _read(file, "mode=ro", output, asked)


def _read(file: Path, access: str, output: Path, asked: _Asked) -> dict[str, Any]:
    with _connect(file, access) as connection, output.open("wb") as rows:
        connection.execute("PRAGMA trusted_schema = OFF")
        connection.execute("BEGIN")
        listed = connection.execute(
            "SELECT name, type FROM sqlite_master"
            " WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY name"
        )
        kinds = {str(name): kind for name, kind in listed}
        tables = [name for name, kind in kinds.items() if kind == "table"]
        table, query = asked
        if query:
            table = query
            connection.set_authorizer(lambda action, *_: int(action not in _READING))
        else:
            table = tables[0] if table is None and len(tables) == 1 else table
            if table is None or table not in kinds:
                return {"tables": list(kinds), "table": None}
            query = 'SELECT * FROM "{}"'.format(table.replace('"', '""'))
        cursor, count = connection.execute(query), 0
        while batch := cursor.fetchmany(_BATCH_ROWS):
            data = marshal.dumps(batch)
            rows.write(len(data).to_bytes(8) + data)
            count += len(batch)
        names = [column[0] for column in cursor.description or ()]
        return {"tables": list(kinds), "table": table, "names": names, "rows": count}


def _connect(file: Path, access: str) -> "closing[sqlite3.Connection]":
    uri = f"file:{quote(bytes(file), safe='')}?{access}"  # a network path may not name a host
    return closing(sqlite3.connect(uri, uri=True, isolation_level=None))


def _fault(file: Path, access: str) -> int | None:
    """The code with which SQLite refuses to read a file's header."""
    try:
        with _connect(file, access) as connection:
            connection.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        return error.sqlite_errorcode & 0xFF
    return None


def _state(*files: Path) -> list[tuple[int, int]]:
    found = (file.stat() for file in files if file.exists())
    return [(status.st_size, status.st_mtime_ns) for status in found]


if __name__ == "__main__":
    json.dump(answer(**json.load(sys.stdin)), sys.stdout)
