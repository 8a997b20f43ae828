"""The collections of a store."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from fuzzydedup.errors import UsageError
from fuzzydedup.names import unknown
from fuzzydedup.store.connections.driver import driver_of
from fuzzydedup.store.faults import DamageError
from fuzzydedup.store.schema import collections, metadata

_LONGEST_NAME = 200
_SELECT = f"SELECT {', '.join(collections.columns.keys())} FROM collections WHERE name = ?"


@dataclass
class CollectionInfo:
    """A row of ``collections``. ``generation`` rises with every change that a search could see."""

    key: int
    name: str
    columns: list[str] = field(default_factory=list)
    fields: list[str] = field(default_factory=list)
    id_column: str | None = None
    size: int = 0
    next_row: int = 0
    next_id: int = 1
    generation: int = 0
    settings: dict[str, Any] = field(default_factory=dict)


def names(connection: Connection) -> list[str]:
    return list(connection.scalars(select(collections.c.name).order_by(collections.c.name)))


def load(connection: Connection, name: str) -> CollectionInfo:
    found = driver_of(connection).execute(_SELECT, (name,)).fetchone()  # runs for every search
    if found is None:
        raise unknown("collection", name, names(connection))
    key, _, columns, fields, id_column, size, next_row, next_id, generation, settings = found
    try:
        columns, fields, settings = json.loads(f"[{columns},{fields},{settings}]")
    except ValueError as error:
        raise DamageError(f'the description of "{name}" cannot be read') from error
    return CollectionInfo(
        key, name, columns, fields, id_column, size, next_row, next_id, generation, settings
    )


def create(connection: Connection, name: str) -> None:
    if not name.strip() or len(name) > _LONGEST_NAME or not name.isprintable():
        raise UsageError(
            f"A collection's name must be 1 to {_LONGEST_NAME} printable characters. "
            "Give one with --collection."
        )
    values = asdict(CollectionInfo(0, name)) | {"key": None}
    connection.execute(insert(collections).values(values))


def save(connection: Connection, info: CollectionInfo) -> None:
    """Write a changed description back, as a new generation."""
    info.generation += 1
    connection.execute(update(collections).where(collections.c.key == info.key), asdict(info))


def drop(connection: Connection, info: CollectionInfo) -> None:
    for table in metadata.tables.values():
        owner = table.c.key if table is collections else table.c.collection
        connection.execute(delete(table).where(owner == info.key))
