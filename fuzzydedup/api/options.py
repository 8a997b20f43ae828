"""From the options that a user gives to the settings and columns that the engine takes."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real

from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import UsageError
from fuzzydedup.names import find_column, one_or_several
from fuzzydedup.text.column import Column

Fields = Mapping[str, str | None] | Iterable[str]
"""Columns to compare, each as "COLUMN" or "COLUMN:KIND", or as a mapping to kinds."""


def settle(
    names: Sequence[str],
    id_column: str | None,
    fields: Fields = (),
    ignore: Iterable[str] = (),
    threshold: float | None = None,
    workers: int | None = None,
    apart: Iterable[str] = (),
    together: Iterable[str] = (),
) -> Settings:
    """Check the options against a table's columns, and spell them as it does."""
    if not isinstance(threshold, float | Real | None):
        raise UsageError(f"The threshold must be a number, such as 0.8, not {threshold!r}.")
    if not isinstance(workers, int | Integral | None):
        raise UsageError(f"The number of workers must be a whole number, not {workers!r}.")
    if isinstance(fields, Mapping):
        kinds = dict(fields)
    else:
        kinds = dict(_split(field, names) for field in _column_names(fields))
    ignored, separating, joining = (
        {names[find_column(name, names)] for name in _column_names(given)}
        for given in (ignore, apart, together)
    )
    return Settings(
        {names[find_column(name, names)]: kind for name, kind in kinds.items()},
        sorted(ignored - {id_column}),
        None if threshold is None else float(threshold),
        workers,
        sorted(separating),
        sorted(joining),
    )


def compared(table: MemoryTable, settings: Settings) -> list[Column]:
    """All columns but the ids, unless those were asked for."""
    asked = {*settings.fields, *settings.ignore, *settings.apart, *settings.together}
    return [c for c in table.columns if c.name not in table.unfit or c.name in asked]


def _column_names(given: Iterable[str]) -> list[str]:
    names: list[str] = one_or_several(given)
    if not all(isinstance(name, str) for name in names):
        raise UsageError(f"Columns are given by their names, not as {given!r}.")
    return names


def _split(field: str, names: Sequence[str]) -> tuple[str, str | None]:
    if field in names or ":" not in field:
        return field, None
    column, _, kind = field.rpartition(":")
    return column, kind.strip().lower()
