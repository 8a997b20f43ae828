"""Reading the command's input as a DataFrame.

Spark reads Parquet. Its CSV reader guesses no encoding or delimiter, and quietly alters rows that
it does not understand, so text is read by our own reader, in one task for each file. So is Parquet
that Spark would refuse or alter.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import accumulate
from pathlib import Path, PurePath
from typing import NamedTuple

import pyarrow as pa
from pyspark import Accumulator, AccumulatorParam
from pyspark.sql import DataFrame, SparkSession

from fuzzydedup.errors import DataError, UsageError, listed
from fuzzydedup.files import ReadOptions, open_table
from fuzzydedup.files.formats import named_format, without_gz
from fuzzydedup.files.readers.arrow.pandas_index import counted_index
from fuzzydedup.files.readers.arrow.parquet import read_footer
from fuzzydedup.files.readers.folders.file_system import LocalDisk
from fuzzydedup.files.readers.folders.folder import (
    filled_parts,
    holds_parquet,
    note_rare_columns,
    united_columns,
    widened,
)
from fuzzydedup.files.readers.folders.lakehouse import note_managed_file
from fuzzydedup.files.readers.folders.parts import Part, find_parts, partition_columns
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.spark.arrow import to_bytes
from fuzzydedup.spark.io.file_system import Location, RemoteDisk
from fuzzydedup.spark.io.frames import to_frame
from fuzzydedup.spark.io.read_parquet import read_parquet, suits_spark

_PARTITION_BYTES = 16 * 2**20


class Input(NamedTuple):
    frame: DataFrame
    notes: Accumulator
    """Its value is the set of the reader's guesses, once the frame has been read."""


class _Task(NamedTuple):
    file: Path
    part: Part
    header: list[str]
    partitions: range


class _Union(AccumulatorParam):  # type: ignore[misc]
    """A task that runs twice adds the same notes twice, which a set does not mind."""

    def zero(self, value: set[str]) -> set[str]:
        return set()

    def addInPlace(self, value1: set[str], value2: set[str]) -> set[str]:
        return value1 | value2


def read_input(
    session: SparkSession, place: Location, options: ReadOptions, *, keeps_types: bool
) -> Input:
    """Open a Parquet or CSV file, or a folder of them. `keeps_types` if the result is Parquet."""
    if not place.exists():
        raise DataError(f"{place.name}: there is no such file. Check the name and the folder.")
    notes = session.sparkContext.accumulator(set(), _Union())
    with ExitStack() as cleanup:
        reading = Reading(place.name, options, None, cleanup)
        parts = _parts(place, reading)
        if place.local is None:
            _refuse_remote_text(place, parts, options)
            frame = read_parquet(session, place, parts, None)
        else:
            frame = _read_mounted(session, place, parts, reading, notes, keeps_types=keeps_types)
    notes.add(set(reading.notes))
    return Input(frame, notes)


def _parts(place: Location, reading: Reading) -> list[Part]:
    """A file is its own only part."""
    local = place.local
    if not place.is_folder():
        if local and not local.is_file():
            raise UsageError(f"{place.name} is a pipe or a device. Spark needs a file.")
        return [Part(PurePath(), local.stat().st_size if local else 0, {})]
    disk, folder = (LocalDisk(), local.resolve()) if local else (RemoteDisk(place), place.path)
    parts = find_parts(disk, folder, place.name)
    if filled_parts(parts, reading):
        return parts
    raise DataError(f"{place.name} is a folder with no data in it.")


def _refuse_remote_text(place: Location, parts: list[Part], options: ReadOptions) -> None:
    first = next((part for part in parts if part.size), parts[0])
    if (options.format or named_format(without_gz(place.path / first.path))) in ("csv", "tsv"):
        raise UsageError(
            f"{place.name}: CSV is read only from a path that the driver and the workers have "
            "mounted. Copy it to one, or save it as Parquet."
        )


def _read_mounted(
    session: SparkSession,
    place: Location,
    found: list[Part],
    reading: Reading,
    notes: Accumulator,
    *,
    keeps_types: bool,
) -> DataFrame:
    root = Path(place.path)
    parts = [part for part in found if part.size] or found  # an empty file is an error by itself
    options, files = reading.options, [root / part.path for part in parts]
    is_parquet = holds_parquet(root, parts, reading) and options.format in (None, "parquet")
    if is_parquet:
        footers = [read_footer(file, replace(reading, label=str(file))) for file in files]
        if suits_spark(footers, parts, keeps_types=keeps_types):
            if root.is_file():
                note_managed_file(root, reading)
            note_rare_columns([footer.schema.names for footer in footers], parts, reading)
            index = counted_index(footers[0].schema, footers[0].rows)
            return read_parquet(session, place, found, index)
        if keeps_types:
            reading.note("Spark cannot read its types as they are, so every column becomes text")
    if is_parquet or partition_columns(parts):
        headers = session.sparkContext.parallelize(files).map(partial(_header, options)).collect()
        note_rare_columns(headers, parts, reading)
    else:  # files that merely share a folder are one table only if they share their header
        headers = [_header(options, files[0])] * len(files)
    names = united_columns(headers, parts)
    counts = [part.size // _PARTITION_BYTES + 1 for part in parts]
    shares = [range(end - n, end) for n, end in zip(counts, accumulate(counts), strict=True)]
    tasks = list(map(_Task, files, parts, headers, shares))
    messages = session.sparkContext.parallelize(tasks, len(tasks)).flatMap(
        partial(_messages, names, options, notes)
    )
    schema = ", ".join(f"c{number} string" for number in range(len(names)))
    return to_frame(session, messages.partitionBy(sum(counts), int).values(), schema).toDF(*names)


def _header(options: ReadOptions, file: Path) -> list[str]:
    with open_table(file, options) as table:
        return table.columns


def _messages(
    names: list[str], options: ReadOptions, notes: Accumulator, task: _Task
) -> Iterator[tuple[int, bytes]]:
    """A file's rows, shared in order among its partitions."""
    file, part, header, partitions = task
    with open_table(file, options) as table:
        if table.columns != header:
            raise DataError(
                f"{file} has the columns {listed(table.columns)}, but the folder's first file has "
                f"{listed(header)}. Give every file the same header."
            )
        for batch in filter(None, table.batches()):
            done, total = table.progress()
            wide = widened(batch, header, part, names)
            columns = [pa.array(cells, pa.string()) for cells in zip(*wide, strict=True)]
            rows = pa.table(columns, names=[f"c{number}" for number in range(len(names))])
            yield partitions[len(partitions) * done // (max(total or 0, done) + 1)], to_bytes(rows)
    notes.add(set(table.notes))
