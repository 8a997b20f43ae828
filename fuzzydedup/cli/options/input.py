"""The options that name a store and say how to read a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fuzzydedup.errors import UsageError

if TYPE_CHECKING:
    from fuzzydedup.api.collection import Collection
    from fuzzydedup.api.store import Store


class Metric(StrEnum):
    osa = "osa"
    levenshtein = "levenshtein"


MetricOption = Annotated[
    Metric,
    typer.Option(
        metavar="NAME",
        help="Swapping two neighbours is one edit with osa, and two with levenshtein.",
    ),
]
DbOption = Annotated[
    Path,
    typer.Option(
        envvar="FUZZYDEDUP_DB",
        metavar="PATH",
        readable=False,
        help="The store's file.",
        rich_help_panel="Store",
    ),
]
DEFAULT_DB = Path("fuzzydedup.db")


@dataclass(frozen=True, kw_only=True)
class Target:
    """Which store and collection a command works on."""

    db: DbOption = DEFAULT_DB
    collection: Annotated[
        str | None,
        typer.Option(
            "--collection",
            "-c",
            metavar="NAME",
            help="A collection of records in the store.",
            rich_help_panel="Store",
        ),
    ] = None

    def store(self, *, create: bool = False) -> "Store":
        from fuzzydedup.api.store import Store

        return Store(self.db, create=create)

    @contextmanager
    def open(self) -> Iterator["Collection"]:
        """The collection named, or the only one."""
        with self.store() as store:
            yield store.collection(self.collection)


def _reading(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Reading files")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Overrules the reader's guesses."""

    input_format: Annotated[
        str | None,
        _reading(
            "NAME", "csv, tsv, lines, json, jsonl, xlsx, xls, ods, parquet, sqlite, vcf or html."
        ),
    ] = None
    encoding: Annotated[str | None, _reading("NAME", "The text encoding, such as cp1252.")] = None
    delimiter: Annotated[str | None, _reading("CHAR", "What separates cells, or 'tab'.")] = None
    header: Annotated[int | None, _reading("LINE", "The line of column names; 0 for none.")] = None
    sheet: Annotated[str | None, _reading("NAME", "A workbook's sheet, by name or number.")] = None
    table: Annotated[
        str | None, _reading("NAME", "A database's table, or a list in a JSON object.")
    ] = None
    query: Annotated[str | None, _reading("SQL", "A SELECT, in place of a database's table.")] = (
        None
    )
    rejects: Annotated[
        Path | None, _reading("FILE", "Set rows that cannot be read aside in this file.")
    ] = None

    def refuse_without_file(self, **others: object) -> None:
        """A command that works on the store must not quietly drop these options."""
        for name, value in (vars(self) | others).items():
            if value is not None:
                raise UsageError(
                    f"--{name.replace('_', '-')} says how to read a file, but none is given."
                )

    def keywords(self) -> dict[str, Any]:
        """The same, as the Python API names them."""
        given = dict(vars(self))
        return {"format": given.pop("input_format"), **given}
