"""Where a command's results go, and in what format."""

import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from fuzzydedup.errors import UsageError

if TYPE_CHECKING:
    from fuzzydedup.files import Cell
    from fuzzydedup.files.database_address import Address
    from fuzzydedup.files.look import Look


DATABASE = re.compile(r"(postgres|mysql|mariadb|sqlite|mssql|oracle)[\w+]*://")


class Format(StrEnum):
    table = "table"
    csv = "csv"
    tsv = "tsv"
    json = "json"
    jsonl = "jsonl"
    xlsx = "xlsx"
    parquet = "parquet"
    vcf = "vcf"


@dataclass(frozen=True, kw_only=True)
class Output:
    """The options that choose it, and the writing of results accordingly."""

    format: Annotated[
        Format | None,
        typer.Option(
            metavar="NAME",
            help="table (the default on a terminal), csv (in a pipe), tsv, json, jsonl, xlsx, "
            "parquet or vcf.",
            rich_help_panel="Output",
        ),
    ] = None
    output: Annotated[
        str | None,  # as typed, since a Path would fold the // of a URI
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write to a file, in the format of its extension; or to a database's URL.",
            rich_help_panel="Output",
        ),
    ] = None
    output_table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="With -o URL: the new table to make.", rich_help_panel="Output"
        ),
    ] = None
    raw: Annotated[
        bool,
        typer.Option(
            "--raw",
            help="In CSV, do not guard cells that a spreadsheet would run as formulas.",
            rich_help_panel="Output",
        ),
    ] = False

    def __post_init__(self) -> None:
        if self.output_table is None and DATABASE.match(self.output or ""):
            raise UsageError("A database takes -o URL and --output-table NAME.")

    @property
    def path(self) -> Path | None:
        return None if self.output in (None, "-") or self.output_table else Path(str(self.output))

    @property
    def written(self) -> str | None:
        """Where the result goes, for a message, unless that is standard output."""
        if self.output_table:
            return f'the table "{self.output_table}" in {self._address().label}'
        return self.output if self.path else None

    @property
    def kind(self) -> str:
        """The format to write."""
        if self.output_table:
            return "database"
        if self.format:
            return self.format.value
        if self.path:
            from fuzzydedup.files import format_of

            return format_of(self.path)
        return "table" if sys.stdout.isatty() else "csv"

    @property
    def is_json(self) -> bool:
        return self.kind in ("json", "jsonl")

    @property
    def report(self) -> Path | None:
        """The file, if its name asks for the HTML report."""
        is_html = self.path and not self.format and self.path.suffix.lower() in (".html", ".htm")
        return self.path if is_html else None

    def check(self, *inputs: str | PathLike[str] | None, allow_report: bool = False) -> None:
        """Refuse, before any work is done, an output that could not or must not be written."""
        if self.output_table is not None or "://" in (self.output or ""):
            self._check_database(inputs)
            return
        if not self.path:
            if self.kind in ("xlsx", "parquet"):
                raise UsageError(f"--format {self.kind} needs a file: add -o FILE.")
            return
        from fuzzydedup.files import refuse_overwrite

        refuse_overwrite(self.path, inputs)
        if self.report and not allow_report:
            raise UsageError(
                f"{self.path}: only dedup writes an HTML report, and not with --all, --pairs, "
                "--merged, --cluster or --limit. Choose another extension, such as .csv or .xlsx."
            )
        if not self.report and self.kind == "table":
            raise UsageError("--format table is for the terminal. For -o, choose another format.")
        if not self.path.parent.is_dir():
            raise UsageError(f"{self.path} cannot be written: its folder does not exist.")

    def write_rows(
        self,
        columns: Sequence[str],
        rows: Iterable[Sequence["Cell"]],
        *,
        band_by: str | None = None,
        look: "Look | None" = None,
    ) -> None:
        """Write a flat result. ``band_by`` names a column whose runs of one value go together.

        ``look`` is that of the input, which the result takes on.
        """
        if self.output_table:
            from fuzzydedup.files.writers.database import write_rows

            write_rows(self._address(), self.output_table, columns, rows)
        elif self.kind == "table":
            from fuzzydedup.cli.terminal.tables import print_rows

            print_rows(columns, rows, band_by=band_by)
        else:
            from fuzzydedup.cli.terminal.console import note
            from fuzzydedup.files import write_table

            to, kind = self._destination(), self.kind
            note(write_table(to, kind, columns, rows, raw=self.raw, band_by=band_by, look=look))

    def write_objects(self, objects: Iterable[object]) -> None:
        """Write a nested result as JSON or JSON Lines."""
        from fuzzydedup.files import write_json

        write_json(self._destination(), self.kind, objects)

    def _check_database(self, inputs: Iterable[str | PathLike[str] | None]) -> None:
        from fuzzydedup.files import refuse_overwrite
        from fuzzydedup.files.writers.database import check_table

        if not (self.output_table and "://" in (self.output or "")) or self.format:
            raise UsageError("A database takes -o URL and --output-table NAME, and no --format.")
        if (address := self._address()).backend == "sqlite":
            stores = (path for path in inputs if isinstance(path, Path))
            refuse_overwrite(address.url.database or "", stores)
        check_table(address, self.output_table)

    def _address(self) -> "Address":
        from fuzzydedup.files.database_address import Address

        return Address(str(self.output))

    def _destination(self) -> Path | TextIO:
        return self.path or sys.stdout
