"""The collections of a store."""

import json
from dataclasses import dataclass, field
from typing import Any

from fuzzydedup.names import unknown
from fuzzydedup.store.connections.driver import Connection
from fuzzydedup.store.faults import DamageError

_SELECT = (
    "SELECT key, columns, fields, id_column, size, next_row, next_id, generation, settings "
    "FROM collections WHERE name = ?"
)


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

    @property
    def erasures(self) -> int:
        """How often someone was forgotten. Work that began before that must not be saved."""
        return int(self.settings.get("erasures", 0))


def names(connection: Connection) -> list[str]:
    return [
        name for (name,) in connection.driver.execute("SELECT name FROM collections ORDER BY name")
    ]


def load(connection: Connection, name: str) -> CollectionInfo:
    found = connection.driver.execute(_SELECT, (name,)).fetchone()
    if found is None:
        raise unknown("collection", name, names(connection))
    key, columns, fields, id_column, size, next_row, next_id, generation, settings = found
    try:
        columns, fields, settings = json.loads(f"[{columns},{fields},{settings}]")
    except ValueError as error:
        raise DamageError(f'the description of "{name}" cannot be read') from error
    return CollectionInfo(
        key, name, columns, fields, id_column, size, next_row, next_id, generation, settings
    )
