"""Reading a table or view of someone else's SQLite file, which is opened read-only."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fuzzydedup.errors import listed, unknown
from fuzzydedup.files.frames import typed_rows
from fuzzydedup.files.reading import Reading
from fuzzydedup.files.table import Contents, Row, batched


def read_sqlite(file: Path, reading: Reading) -> Contents:
    reading.unit = "row"
    with _connect(file, reading) as connection:
        name = _choose_table(connection, reading).replace('"', '""')
        select = f'SELECT * FROM "{name}"'
        names = [column[0] for column in connection.execute(f"{select} LIMIT 0").description]

    def batches() -> Iterator[list[Row]]:
        reading.done = 0
        with _connect(file, reading) as connection:
            for records in batched(connection.execute(select), len(names)):
                if batch := typed_rows(records, reading):
                    yield batch

    return Contents(names, batches)


@contextmanager
def _connect(file: Path, reading: Reading) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(f"{file.resolve().as_uri()}?mode=ro", uri=True)) as connection:
            connection.execute("PRAGMA trusted_schema = OFF")
            yield connection
    except (sqlite3.Error, UnicodeDecodeError) as error:
        problem = f"SQLite cannot read it ({str(error)[:200]})"
        raise reading.error(problem, "Check the file, or export the table as CSV") from error


def _choose_table(connection: sqlite3.Connection, reading: Reading) -> str:
    found = connection.execute(
        "SELECT name, type FROM sqlite_master"
        " WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY name"
    )
    kinds = {str(name): kind for name, kind in found}
    reading.sections = list(kinds)
    if (wanted := reading.options.table) is not None:
        if wanted not in kinds:
            raise unknown("table", wanted, list(kinds))
        reading.section = wanted
        return wanted
    if not kinds:
        raise reading.empty()
    tables = [name for name, kind in kinds.items() if kind == "table"]
    if len(tables) != 1:
        raise reading.error(f"it has several tables: {listed(kinds)}", "Choose one with --table")
    if len(kinds) > 1:
        reading.note(f"read the table {tables[0]!r} and not a view; --table overrules")
    reading.section = tables[0]
    return tables[0]
