"""Keeping a query from changing anything on a server.

A read-only transaction stops the writes of a SELECT and of its functions, but other statements get
out of it. MySQL and Oracle commit before DDL, a procedure or a second statement may commit too, and
INTO OUTFILE writes no table. So a query must also be a single SELECT. Its first word shows the
usual mistake. The rest is left to the server's parser, as only that knows where a string or a
comment ends.
"""

import re

from sqlalchemy import Connection, text

from fuzzydedup.errors import DataError
from fuzzydedup.files.database_address import MYSQL, Address

QUERY_ADVICE = "Check the query, which must be one SELECT that only reads."

_SELECT = re.compile(
    r"(?:[\s(]|(?:--|#).*|/\*(?s:.*?)\*/)*+(?:select|with|values|table|from)\b", re.IGNORECASE
)
# Elsewhere the transaction is only never committed.
_READ_ONLY = {
    "postgresql": "SET TRANSACTION READ ONLY",
    "oracle": "SET TRANSACTION READ ONLY",
    **dict.fromkeys(MYSQL, "START TRANSACTION READ ONLY"),
}


def begin_reading(connection: Connection, address: Address, query: str | None) -> None:
    """Begin a transaction that cannot write, and refuse a query that could get out of it."""
    if statement := _READ_ONLY.get(address.backend):
        connection.exec_driver_sql(statement)
    if query is None:
        return
    if not _SELECT.match(query):
        raise DataError(f"{address.label} was not read, as the query is no SELECT. {QUERY_ADVICE}")
    if address.backend in MYSQL:
        # PREPARE runs nothing and takes one statement, and a subquery is a SELECT with no INTO.
        # A query that closes this bracket itself is no valid SQL when it is then sent alone.
        connection.execute(text("SET @asked = :sql"), {"sql": f"SELECT EXISTS ({query}\n)"})
        connection.exec_driver_sql("PREPARE asked FROM @asked")
    elif address.backend == "postgresql" and ";" in query:
        # This plans a single SELECT and fetches no row. Some drivers would send several.
        connection.execute(text("SELECT query_to_xmlschema(:sql, true, true, '')"), {"sql": query})
