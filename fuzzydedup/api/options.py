"""From the options that a user gives to the settings and columns that the engine takes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.dedup.settings import COLUMN_LISTS, Settings
from fuzzydedup.errors import UsageError
from fuzzydedup.names import find_column, one_or_several
from fuzzydedup.text.column import Column

Fields = Mapping[str, str | None] | Iterable[str]
"""Columns to compare, each as "COLUMN" or "COLUMN:KIND", or as a mapping to kinds."""

_TYPES: dict[str, tuple[type, str]] = {
    "threshold": (Real, "The threshold must be a number, such as 0.8"),
    "workers": (Integral, "The number of workers must be a whole number"),
    "survivor": (str, 'The survivor is chosen by a rule, such as "oldest"'),
}


def settings_from(**options: Any) -> Settings:
    """Options as the Python API names them, with their types checked. None and () say nothing."""
    given = {
        name: value
        for name, value in options.items()
        if value is not None and not (isinstance(value, tuple) and not value)
    }
    for name, (kind, demand) in _TYPES.items():
        if name in given and not isinstance(given[name], kind):
            raise UsageError(f"{demand}, not {given[name]!r}.")
    if "threshold" in given:
        given["threshold"] = float(given["threshold"])
    if not isinstance(given.get("fields", {}), Mapping):
        given["fields"] = dict.fromkeys(_column_names(given["fields"]))
    if not isinstance(keep := given.get("keep", {}), Mapping) or not all(
        isinstance(text, str) for item in keep.items() for text in item
    ):
        raise UsageError(f'keep maps columns to rules, as in {{"email": "newest"}}, not {keep!r}.')
    given |= {name: _column_names(given[name]) for name in COLUMN_LISTS if name in given}
    return Settings(**given, stated=frozenset(given))


def for_table(settings: Settings, names: Sequence[str], id_column: str | None) -> Settings:
    """Check the columns that the options name against a table's, and spell them as it does."""
    kinds = dict((f, kind) if kind else _split(f, names) for f, kind in settings.fields.items())
    spelt = replace(settings, fields=kinds).with_columns(lambda n: names[find_column(n, names)])
    return replace(spelt, ignore=[name for name in spelt.ignore if name != id_column])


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
