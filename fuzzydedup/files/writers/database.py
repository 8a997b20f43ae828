"""Writing rows as a new table, whole or not at all."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from typing import Any

from sqlalchemy import BigInteger, Column, Connection, Double, MetaData, Table, Text, inspect
from sqlalchemy.dialects.mysql import LONGTEXT
from sqlalchemy.types import NVARCHAR

from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.files.database_address import MYSQL, Address
from fuzzydedup.files.table import Cell, batched

# MySQL's TEXT ends at 64 KB. It and SQL Server's VARCHAR may hold one code page only.
_TEXT = Text().with_variant(LONGTEXT(charset="utf8mb4"), *MYSQL).with_variant(NVARCHAR(), "mssql")
_TYPES = {int: BigInteger, float: Double}
_WITH_TRANSACTIONAL_DDL = ("postgresql", "sqlite", "mssql")
_BEFORE_WRITING = {
    "sqlite": "BEGIN IMMEDIATE",  # its driver begins no transaction before a CREATE
    # Otherwise a value that does not fit is changed, with only a warning.
    **dict.fromkeys(MYSQL, "SET sql_mode = CONCAT(@@sql_mode, ',STRICT_ALL_TABLES')"),
}


def check_table(address: Address, name: str) -> None:
    """Refuse, before any work is done, a database out of reach or a table that is there."""
    with address.connect() as connection, address.faults("cannot be read", "Try again."):
        _refuse_existing(connection, address, name)


def write_rows(
    address: Address, name: str, columns: Sequence[str], rows: Iterable[Sequence[Cell]]
) -> None:
    """Users' cells are text, and blank ones NULL. Where there is a dot, the schema precedes it."""
    batches = batched(([None if cell == "" else cell for cell in r] for r in rows), len(columns))
    first = next(batches, [])
    table = table_for(name, columns, first)
    with (
        ExitStack() as undo,
        address.connect() as connection,
        address.faults("cannot be written", "No table was made."),
    ):
        _refuse_existing(connection, address, name)
        _refuse_long(connection, [table.name, *columns])
        if statement := _BEFORE_WRITING.get(address.backend):
            connection.exec_driver_sql(statement)
        table.create(connection)
        if address.backend not in _WITH_TRANSACTIONAL_DDL:
            undo.callback(_drop, address, table)
        _insert(connection, table, chain([first], batches))
        connection.commit()
        undo.pop_all()


def table_for(name: str, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> Table:
    """The definition of a table for rows like these."""
    kinds = [
        next((type(row[n]) for row in rows if row[n] is not None), str) for n in range(len(columns))
    ]
    typed: Iterator[Column[Any]] = (
        Column(column, _TYPES.get(kind, _TEXT), key=f"c{number}")
        for number, (column, kind) in enumerate(zip(columns, kinds, strict=True))
    )
    schema, own = _place(name)
    return Table(own, MetaData(), *typed, schema=schema)


def _drop(address: Address, table: Table) -> None:
    """Remove an unfinished table over a new connection, as the first may be what failed."""
    try:
        with address.connect() as connection, address.faults("cannot be written", ""):
            table.drop(connection)
            connection.commit()
    except DataError as error:
        raise DataError(
            f'{address.label} cannot be written, and the unfinished table "{table.fullname}" '
            "could not be removed. Drop it, and try again."
        ) from error


def _insert(connection: Connection, table: Table, batches: Iterator[list[Any]]) -> None:
    if connection.dialect.driver != "psycopg":
        keys = table.columns.keys()
        for batch in filter(None, batches):
            connection.execute(table.insert(), [dict(zip(keys, row, strict=True)) for row in batch])
        return
    from psycopg import sql

    driver: Any = connection.connection.driver_connection
    name = sql.Identifier(*filter(None, (table.schema, table.name)))
    with driver.cursor().copy(sql.SQL("COPY {} FROM STDIN").format(name)) as copy:
        for row in chain.from_iterable(batches):
            copy.write_row(row)


def _place(name: str) -> tuple[str | None, str]:
    schema, dot, own = name.partition(".")
    return (schema, own) if dot else (None, name)


def _refuse_existing(connection: Connection, address: Address, name: str) -> None:
    schema, own = _place(name)
    if inspect(connection).has_table(own, schema):
        raise UsageError(
            f'{address.label} has a table "{name}" already, and it will not be overwritten. '
            "Give --output-table a new name."
        )


def _refuse_long(connection: Connection, names: list[str]) -> None:
    """PostgreSQL would cut them short in silence."""
    most = connection.dialect.max_identifier_length
    if long := [name for name in names if len(name.encode()) > most]:
        raise UsageError(f'The name "{long[0]}" is over the database\'s limit of {most} bytes.')
