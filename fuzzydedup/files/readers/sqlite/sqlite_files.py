"""Reading a table or view of someone else's SQLite file.

The calling program may have that file open. Closing any descriptor of it would drop the program's
locks, after which its commits can be lost; SQLite guards against that only among the connections of
one copy of the library. So the file is opened in a child process alone, even to see what it is.
"""

import json
import marshal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fuzzydedup.errors import listed
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.table import Batch, Contents, batched
from fuzzydedup.names import unknown

_SMALLEST_PAGE = 512


def is_database(file: Path) -> bool:
    """Only a file of whole pages can be one, which spares nearly all others the child process."""
    size = file.stat().st_size
    return size > 0 and size % _SMALLEST_PAGE == 0 and _ask(file).get("is_database", False)


def read_sqlite(file: Path, reading: Reading, wanted: str | None, query: str | None) -> Contents:
    from fuzzydedup.files.readers.arrow.frames import typed_rows

    copy = reading.scratch_file()
    found = _ask(file, output=str(copy), table=wanted, query=query)
    if "fault" in found:
        problem = f"SQLite cannot read it ({found['fault'][:200]})"
        raise reading.error(
            problem, "Check the query" if query else "Check the file, or export the table as CSV"
        )
    table, tables = found["table"], found["tables"]
    if table is None:
        if wanted is not None:
            raise unknown("table", wanted, tables)
        if not tables:
            raise reading.empty()
        raise reading.error(f"it has several tables: {listed(tables)}", "Choose one with --table")
    reading.name = query and "query"
    if wanted is query is None and len(tables) > 1:
        reading.note(f"read the table {table!r} and not a view; --table overrules")
    reading.unit, reading.total = "row", found["rows"]
    reading.section, reading.sections = table, tables

    def batches() -> Iterator[Batch]:
        reading.done = 0
        for records in batched(_copied_rows(copy), len(found["names"])):
            if batch := typed_rows(records, reading):
                yield batch

    return Contents(found["names"], batches)


def _copied_rows(copy: Path) -> Iterator[tuple[object, ...]]:
    with copy.open("rb") as stream:
        while size := int.from_bytes(stream.read(8)):
            yield from marshal.loads(stream.read(size))


def _ask(file: Path, **request: str | None) -> dict[str, Any]:
    import subprocess

    from fuzzydedup.files.readers.sqlite import sqlite_child

    if not Path(sys.executable or "").name.lower().startswith("python"):
        # Embedded, with no interpreter to start. The work goes through SQLite even so.
        return sqlite_child.answer(str(file.resolve()), **request)
    child = subprocess.run(
        [sys.executable, "-P", "-S", sqlite_child.__file__],
        input=json.dumps(request | {"file": str(file.resolve())}).encode(),
        capture_output=True,
        check=False,
    )
    if child.returncode:
        return {"fault": child.stderr.decode(errors="replace").strip().rpartition("\n")[2]}
    found: dict[str, Any] = json.loads(child.stdout)
    return found
