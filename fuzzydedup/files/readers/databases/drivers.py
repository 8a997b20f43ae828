"""Setting a driver up to read, so that its conversions change no value."""

import json
from contextlib import ExitStack
from functools import partial
from typing import Any

from sqlalchemy import Connection, event

from fuzzydedup.files.values import Numeral, keep_repeats

# Flags of a column in MySQL's protocol.
_ZEROFILL = 64
_BINARY = 128


def set_up_driver(connection: Connection, cleanup: ExitStack) -> None:
    if connection.dialect.driver == "psycopg":
        _set_up_psycopg(connection.connection.driver_connection)
    elif connection.dialect.driver == "pymysql":
        event.listen(connection, "after_cursor_execute", partial(_set_up_pymysql, cleanup))


def _set_up_psycopg(driver: Any) -> None:
    from psycopg import DataError, pq
    from psycopg.types.json import set_json_loads
    from psycopg.types.string import TextLoader

    adapters = driver.adapters
    usual = {
        oid: adapters.get_loader(oid, pq.Format.TEXT)
        for oid in (adapters.types[kind].oid for kind in ("timestamptz", "time", "timetz"))
    }

    class TimeLoader(TextLoader):
        """Gives as text what Python lacks: infinity, years BC or after 9999, and 24:00."""

        def __init__(self, oid: int, context: Any = None) -> None:
            super().__init__(oid, context)
            self._usual = usual[oid](oid, context)

        def load(self, data: Any) -> Any:
            try:
                return self._usual.load(data)
            except (DataError, NotImplementedError):
                return super().load(data)

    for oid in usual:
        adapters.register_loader(oid, TimeLoader)
    # These would only become the same text again.
    for kind in ("date", "timestamp", "interval", "int2", "int4", "int8", "uuid"):
        adapters.register_loader(kind, TextLoader)
    set_json_loads(_json_value, driver)


def _json_value(text: str | bytes) -> object:
    return json.loads(text, object_pairs_hook=keep_repeats, parse_int=Numeral, parse_float=Numeral)


def _set_up_pymysql(cleanup: ExitStack, _: Connection, cursor: Any, *_rest: object) -> None:
    """ZEROFILL keeps its zeros, a TIME of 26:00:00 is not "1 day, 2:00:00", and BIT is a number."""
    from pymysql.constants import FIELD_TYPE

    result = cursor._result  # noqa: SLF001 (only here are the columns' flags)
    # If the reading stops early, the driver would go on to drain a connection that is closed.
    cleanup.callback(setattr, result, "unbuffered_active", False)
    for place, field in enumerate(result.fields if cursor.description else ()):
        if field.type_code == FIELD_TYPE.BIT:
            number = _computed_bits if field.flags & _BINARY else int.from_bytes
            result.converters[place] = None, number
        elif field.type_code == FIELD_TYPE.TIME or (
            field.flags & _ZEROFILL and field.type_code != FIELD_TYPE.TIMESTAMP
        ):
            result.converters[place] = "ascii", None


def _computed_bits(value: bytes) -> int:
    """The result of an expression such as MAX(flag) is called a BIT, but mostly sent as digits."""
    return int(value) if value.isdigit() else int.from_bytes(value)
