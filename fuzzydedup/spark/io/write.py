"""Writing the command's result, so that it is either complete or not there."""

import os
from collections.abc import Iterator
from typing import Any

from pyspark.sql import DataFrame

from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.spark.io.file_system import Location
from fuzzydedup.spark.io.frames import cells, numbered, to_tables

PARQUET_PART_ROWS = 1_000_000
STREAMED_ROWS = 20_000
"""How many rows the driver holds at a time on their way to a text file."""


def check_destination(destination: Location, source: Location) -> None:
    """Refuse, before any work is done, to replace the input or a folder of other things."""
    if destination.holds(source) or source.holds(destination):
        raise UsageError(
            f"{destination.name} overlaps the input, {source.name}, and will not be written. "
            "Choose another name for the output."
        )
    if destination.is_folder():
        parts = ("part-", ".part-", "_SUCCESS", "._SUCCESS")
        if others := [e.name for e in destination.entries() if not e.name.startswith(parts)]:
            raise UsageError(
                f"{destination.name} is a folder that holds {others[0]}, so it is not an earlier "
                "result and will not be replaced. Choose another name for the output."
            )


def write_parquet(frame: DataFrame, destination: Location, *, rows: int) -> None:
    """The workers write a folder of parts under another name, and it is renamed when whole."""
    mark = os.urandom(4).hex()
    staged, old = destination.beside(f".{mark}.incomplete"), destination.beside(f".{mark}.old")
    try:
        frame.write.parquet(staged.uri)
        _check_written(frame, staged, destination, rows)
        if destination.exists():
            destination.rename(old)
        staged.rename(destination)
    finally:
        staged.delete()
        if old.exists() and not destination.exists():
            old.rename(destination)
        old.delete()


def _check_written(frame: DataFrame, staged: Location, destination: Location, rows: int) -> None:
    """Workers that each write to a disk of their own report success all the same."""
    found = frame.sparkSession.read.schema(frame.schema).parquet(staged.pattern).count()
    if found != rows:
        raise DataError(
            f"{destination.name} was not written: {found:,} of {rows:,} rows arrived. It must be "
            "on a file system that the driver and all workers share, and the input must not change."
        )


def stream_rows(frame: DataFrame) -> Iterator[tuple[Any, ...]]:
    """A result's rows, one partition at a time, with the user's cells as text."""
    frame = numbered(frame)
    shown = frame.select(*frame.columns[:3], *cells(frame)[3:])
    for table in to_tables(shown, frame.columns, as_they_are=3).toLocalIterator():
        yield from zip(*(column.to_pylist() for column in table.columns), strict=True)
