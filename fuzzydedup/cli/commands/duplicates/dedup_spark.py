"""``fuzzydedup dedup --engine spark``."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from fuzzydedup.cli.options.dedup_settings import DedupSettings
from fuzzydedup.cli.options.input import Reading
from fuzzydedup.cli.options.output import DATABASE, Output
from fuzzydedup.cli.options.shape import Shape
from fuzzydedup.cli.terminal.console import progress_bar
from fuzzydedup.errors import UsageError

if TYPE_CHECKING:
    from pyspark.sql import SparkSession


class EngineName(StrEnum):
    local = "local"
    spark = "spark"


@dataclass(frozen=True, kw_only=True)
class Engine:
    """Where the work is done."""

    engine: Annotated[
        EngineName,
        typer.Option(
            metavar="NAME",
            help="local, or spark for a FILE too large for one machine.",
            rich_help_panel="Spark",
        ),
    ] = EngineName.local
    master: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="Such as 'local[4]' or spark://HOST:7077. Default: Spark's own configuration.",
            rich_help_panel="Spark",
        ),
    ] = None

    def __post_init__(self) -> None:
        if self.master is not None and not self.is_spark:
            raise UsageError("--master says where Spark runs, so it needs --engine spark.")

    @property
    def is_spark(self) -> bool:
        return self.engine == EngineName.spark


def dedup_on_spark(
    files: list[str],
    master: str | None,
    local_options: Mapping[str, object],
    settings: DedupSettings,
    shape: Shape,
    output: Output,
    reading: Reading,
) -> None:
    from fuzzydedup.spark.session import open_session

    if len(files) != 1 or (file := files[0]) == "-" or DATABASE.match(file):
        raise UsageError(
            "--engine spark needs a Parquet or CSV FILE, not a store or a pipe, "
            "nor a database or several files."
        )
    unavailable = {
        **local_options,
        "--dropped": shape.dropped,
        "--pairs": shape.pairs,
        "--merged": shape.merged,
        "--id-map": shape.id_map,
        "--ids": shape.ids,
        "--query": reading.query,
        "--rejects": reading.rejects,
        "--workers": settings.workers,
    }
    for flag, value in unavailable.items():
        if value is not None and value is not False:
            advice = "Give --master 'local[N]'" if flag == "--workers" else "Leave out one of them"
            raise UsageError(f"{flag} does not work with --engine spark. {advice}.")
    _check_output(output, file, settings)
    with open_session(master) as session:
        _run(session, file, settings, shape, output, reading)


def _check_output(output: Output, file: str, settings: DedupSettings) -> None:
    if output.report or output.kind not in ("parquet", "csv", "tsv", "table"):
        kind = "a report" if output.report else output.kind
        raise UsageError(f"--engine spark writes parquet, csv or tsv, not {kind}.")
    if "://" not in (output.output or ""):
        output.check(file, settings.config)
    elif output.kind != "parquet":
        raise UsageError(f"{output.output}: only Parquet can be written to a URI.")


def _run(
    session: "SparkSession",
    file: str,
    settings: DedupSettings,
    shape: Shape,
    output: Output,
    reading: Reading,
) -> None:
    from fuzzydedup.cli.views.clusters import describe_run, tell_totals
    from fuzzydedup.files import ReadOptions
    from fuzzydedup.spark.io import write
    from fuzzydedup.spark.io.file_system import Location
    from fuzzydedup.spark.io.read import read_input
    from fuzzydedup.spark.result import find_in_frame

    source, folder = Location(session, file), None
    if output.output and output.kind == "parquet":
        folder = Location(session, output.output)
        write.check_destination(folder, source)
    with progress_bar() as progress:
        table = read_input(
            session, source, ReadOptions(**reading.keywords()), keeps_types=folder is not None
        )
        result = find_in_frame(
            table.frame, settings.stated(), label=file, id=settings.id_column, progress=progress
        )
        frame = result.sorted_frame(
            singles=shape.everything,
            limit=shape.limit or None,
            part_rows=write.PARQUET_PART_ROWS if folder else write.STREAMED_ROWS,
        )
        if folder:
            progress("Writing", 0, None)
            rows = frame.count() if shape.limit else result.count(singles=shape.everything)
            write.write_parquet(frame, folder, rows=rows)
    if not folder:
        output.write_rows(frame.columns, write.stream_rows(frame), band_by=frame.columns[0])
    describe_run(result.decisions, [*sorted(table.notes.value), *result.notes])
    tell_totals(result.rows, result.clusters, result.clusters + result.singles, output)
