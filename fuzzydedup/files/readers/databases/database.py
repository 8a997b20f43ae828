"""Reading a table or a query, a batch at a time, in a transaction that cannot write."""

import hashlib
from collections.abc import Iterator
from itertools import repeat, takewhile
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, column, inspect, literal_column, select, table
from sqlalchemy.sql.elements import quoted_name

from fuzzydedup.errors import UsageError, listed
from fuzzydedup.files.database_address import MYSQL, Address
from fuzzydedup.files.readers.arrow.frames import typed_rows
from fuzzydedup.files.readers.databases.drivers import set_up_driver
from fuzzydedup.files.readers.databases.read_only import QUERY_ADVICE, begin_reading
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.sqlite.sqlite_files import read_sqlite
from fuzzydedup.files.table import Batch, Contents, batch_size
from fuzzydedup.names import unknown
from fuzzydedup.threads import streamed


def read_database(address: Address, reading: Reading) -> Contents:
    name = address.table or reading.options.table
    query = None if address.table else reading.options.query
    if address.backend == "sqlite":
        if not (file := Path(address.url.database or "")).is_file():
            raise reading.error("there is no such file", "Check the name and the folder")
        contents = read_sqlite(file, reading, name, query)
        _name(address, reading, reading.section, query)
        return contents
    connection = reading.cleanup.enter_context(address.connect())
    with address.faults("cannot be read", QUERY_ADVICE if query else "Check the table."):
        statement = query.rstrip("; \t\r\n") if query else None
        begin_reading(connection, address, statement)
        if not query:
            name, everything = _select(connection, name, reading)
        set_up_driver(connection, reading.cleanup)
        options: dict[str, Any] = {"stream_results": True, "max_row_buffer": batch_size(1)}
        if statement:
            options["no_parameters"] = True
            result = connection.exec_driver_sql(statement, None, options)
        else:
            result = connection.execute(everything, execution_options=options)
        names = list(result.keys())
    _name(address, reading, name, query)
    reading.unit, reading.login = "row", address.login

    def batches() -> Iterator[Batch]:
        # The server makes the next rows meanwhile. Fetching stops before the connection closes.
        fetched = streamed(result.fetchmany, repeat(batch_size(len(names))), helpers=1)
        reading.cleanup.callback(fetched.close)
        with address.faults("cannot be read", QUERY_ADVICE if query else "Try again."):
            for records in takewhile(bool, fetched):
                if batch := typed_rows(records, reading):
                    yield batch
            fetched.close()
            connection.rollback()  # so that no lock is held while the rows are worked on

    return Contents(names, batches)


def _name(address: Address, reading: Reading, table: str | None, query: str | None) -> None:
    """A query is known by a hash, as its text may hold anything."""
    digest = hashlib.sha256(" ".join((query or "").split()).encode()).hexdigest()[:8]
    reading.name = "query" if query else str(table)
    reading.address = f"{address.label}#{f'query-{digest}' if query else table}"
    reading.label = address.label if query else reading.address
    reading.section, reading.sections = None, ()


def _select(connection: Connection, asked: str | None, reading: Reading) -> tuple[str, Any]:
    """The table's name, and all of it in the order of its key, so that rows keep their numbers."""
    inspector = inspect(connection)
    if connection.dialect.name in MYSQL and not (
        inspector.default_schema_name or "." in (asked or "")
    ):
        raise UsageError(f"{reading.label} names no database. Add /DATABASE to the URL.")
    if asked is None:
        if len(tables := inspector.get_table_names()) != 1:
            has = f"has several tables: {listed(sorted(tables))}" if tables else "has no tables"
            raise UsageError(f"{reading.label} {has}. Choose one with --table, or give --query.")
        asked = tables[0]
    places = [(None, asked), *([tuple(asked.split(".", 1))] if "." in asked else [])]
    for schema, name in places:
        if inspector.has_table(str(name), schema):
            key = inspector.get_pk_constraint(str(name), schema)["constrained_columns"]
            source = table(quoted_name(str(name), None), schema=schema)
            return asked, select(literal_column("*")).select_from(source).order_by(
                *map(column, key)
            )
    raise unknown("table", asked, sorted(inspector.get_table_names() + inspector.get_view_names()))
