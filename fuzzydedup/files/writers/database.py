"""Writing rows as a new table, whole or not at all."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from sqlalchemy import BigInteger, Column, Connection, Double, MetaData, Table, Text, inspect

from fuzzydedup.errors import UsageError
from fuzzydedup.files.database_address import Address
from fuzzydedup.files.table import Cell, batched

_TYPES = {int: BigInteger, float: Double}
_WITH_TRANSACTIONAL_DDL = ("postgresql", "sqlite", "mssql")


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
    kinds = [
        next((type(row[n]) for row in first if row[n] is not None), str)
        for n in range(len(columns))
    ]
    typed: Iterator[Column[Any]] = (
        Column(column, _TYPES.get(kind, Text), key=f"c{number}")
        for number, (column, kind) in enumerate(zip(columns, kinds, strict=True))
    )
    schema, own = _place(name)
    advice = "No table was made."
    with address.connect() as connection, address.faults("cannot be written", advice):
        _refuse_existing(connection, address, name)
        _refuse_long(connection, [own, *columns])
        if address.backend == "sqlite":  # whose driver begins no transaction before a CREATE
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        table = Table(own, MetaData(), *typed, schema=schema)
        table.create(connection)
        try:
            _insert(connection, table, chain([first], batches))
            connection.commit()
        except BaseException:
            if address.backend not in _WITH_TRANSACTIONAL_DDL:
                with suppress(Exception):
                    connection.rollback()
                    table.drop(connection)
                    connection.commit()
            raise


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
