"""The options that steer dedup, link and explain, given as flags or in a TOML file."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.names import unknown

if TYPE_CHECKING:
    from fuzzydedup.dedup.settings import Settings

_KEYS = {
    "id": (str, 'id = "customer_no"'),
    "threshold": (float, "threshold = 0.8"),
    "fields": (list, 'fields = ["contact:name", "mobile:phone"]'),
    "ignore": (list, 'ignore = ["notes"]'),
    "apart": (list, 'apart = ["tenant"]'),
    "together": (list, 'together = ["vat_number"]'),
    "map": (dict, 'map = { "First Name" = "fname" }'),
    "survivor": (str, 'survivor = "oldest"'),
    "id_map": (str, 'id_map = "id_map.csv"'),
    "ids": (bool, "ids = true"),
    "keep": (dict, 'keep = { email = "newest" }'),
    "dropped": (str, 'dropped = "dropped.csv"'),
}


def _option(*names: str, metavar: str, help: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel="Matching")


@dataclass(frozen=True, kw_only=True)
class DedupSettings:
    """A flag overrules the same setting in the file."""

    field: Annotated[
        list[str] | None,
        _option(
            metavar="COLUMN[:KIND]",
            help="Compare only the columns named; or, with a kind, correct what a column holds.",
        ),
    ] = None
    ignore: Annotated[list[str] | None, _option(metavar="COLUMN", help="Leave a column out.")] = (
        None
    )
    apart: Annotated[
        list[str] | None,
        _option(metavar="COLUMN", help="Never join rows that differ in it, such as a tenant."),
    ] = None
    together: Annotated[
        list[str] | None,
        _option(metavar="COLUMN", help="Always join rows that share it, such as a VAT number."),
    ] = None
    threshold: Annotated[
        float | None, _option(metavar="P", help="The confidence that joins rows. Default: 0.5.")
    ] = None
    id: Annotated[
        str | None,
        _option("--id", metavar="COLUMN", help="A file's column of ids. Default: one called id."),
    ] = None
    config: Annotated[
        Path | None, _option(metavar="FILE", help="A TOML file that holds these options.")
    ] = None
    workers: Annotated[
        int | None, _option(metavar="N", help="Threads to use. Default: one for each processor.")
    ] = None

    @cached_property
    def saved(self) -> dict[str, Any]:
        return {} if self.config is None else _read_config(self.config)

    @property
    def id_column(self) -> str | None:
        return self.id or self.saved.get("id")

    def stated(self, **more: Any) -> "Settings":
        """The options as the engine takes them, with ``more`` of a command's own."""
        from fuzzydedup.api.options import settings_from

        return settings_from(
            fields=self.field or self.saved.get("fields"),
            ignore=self.ignore or self.saved.get("ignore"),
            threshold=self.saved.get("threshold") if self.threshold is None else self.threshold,
            apart=self.apart or self.saved.get("apart"),
            together=self.together or self.saved.get("together"),
            workers=self.workers,
            **more,
        )


def assignments(texts: Iterable[str] | None, form: str) -> dict[str, str]:
    """Read arguments of the form NAME=VALUE."""
    found = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not (name and equals):
            raise UsageError(f'"{text}" is not of the form {form}.')
        found[name] = value
    return found


def _read_config(path: Path) -> dict[str, Any]:
    try:
        config = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise DataError(f"{path} is not valid TOML: {error}.") from error
    config = {key.replace("-", "_"): value for key, value in config.items()}
    for key, value in config.items():
        if key not in _KEYS:
            raise UsageError(f"{path}: {unknown('setting', key, list(_KEYS))}")
        kind, example = _KEYS[key]
        parts = (
            value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        )
        if not isinstance(value, kind) or not all(isinstance(part, str) for part in parts):
            raise UsageError(f"{path}: {key} must be written like this: {example}")
    return config
