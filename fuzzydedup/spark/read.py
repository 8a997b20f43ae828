"""Reading the command's input as a DataFrame.

Spark reads Parquet. Its CSV reader guesses no encoding or delimiter, and quietly alters rows that
it does not understand, so text is read by our own reader, in one task for each file.
"""

from collections.abc import Iterator
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
from pyspark import Accumulator, AccumulatorParam
from pyspark.sql import DataFrame, SparkSession

from fuzzydedup.errors import DataError, UsageError, listed
from fuzzydedup.files import ReadOptions, open_table
from fuzzydedup.files.formats import named_format
from fuzzydedup.spark.frames import to_frame
from fuzzydedup.spark.places import Place
from fuzzydedup.spark.tables import to_bytes

_PARTITION_BYTES = 16 * 2**20


class Input(NamedTuple):
    frame: DataFrame
    notes: Accumulator
    """Its value is the set of the reader's guesses, once the frame has been read."""


class _Union(AccumulatorParam):  # type: ignore[misc]
    """A task that runs twice adds the same notes twice, which a set does not mind."""

    def zero(self, value: set[str]) -> set[str]:
        return set()

    def addInPlace(self, value1: set[str], value2: set[str]) -> set[str]:
        return value1 | value2


def read_input(session: SparkSession, place: Place, options: ReadOptions) -> Input:
    """Open a Parquet or CSV file, or a folder of them."""
    if not place.exists():
        raise DataError(f"{place.name}: there is no such file. Check the name and the folder.")
    notes = session.sparkContext.accumulator(set(), _Union())
    if files := _text_files(place, options):
        return Input(_read_text(session, files, options, notes), notes)
    return Input(session.read.parquet(place.pattern), notes)


def _text_files(place: Place, options: ReadOptions) -> list[Path]:
    """The files for our own reader, or none if the place is for Spark's."""
    if place.local is None:
        format = options.format or named_format(Path(place.name.removesuffix(".gz")))
        if format in ("csv", "tsv"):
            raise UsageError(
                f"{place.name}: CSV is read only from a path that the driver and the workers have "
                "mounted. Copy it to one, or save it as Parquet."
            )
        return []
    files = [place.local]
    if place.local.is_dir():
        entries = sorted(p for p in place.local.iterdir() if not p.name.startswith(("_", ".")))
        if any(entry.is_dir() for entry in entries):
            return []
        files = [entry for entry in entries if entry.stat().st_size]
        if not files:
            raise DataError(f"{place.name} is a folder with no data in it.")
    elif not place.local.is_file():
        raise UsageError(f"{place.name} is a pipe or a device. Spark needs a file.")
    with files[0].open("rb") as first:
        return [] if first.read(4) == b"PAR1" and options.format in (None, "parquet") else files


def _read_text(
    session: SparkSession, files: list[Path], options: ReadOptions, notes: Accumulator
) -> DataFrame:
    with open_table(files[0], options) as table:
        names = table.columns
    counts = [file.stat().st_size // _PARTITION_BYTES + 1 for file in files]
    shares = [range(end - n, end) for n, end in zip(counts, accumulate(counts), strict=True)]
    tasks = session.sparkContext.parallelize(list(zip(files, shares, strict=True)), len(files))
    messages = tasks.flatMap(partial(_messages, names, options, notes))
    schema = ", ".join(f"c{number} string" for number in range(len(names)))
    return to_frame(session, messages.partitionBy(sum(counts), int).values(), schema).toDF(*names)


def _messages(
    names: list[str], options: ReadOptions, notes: Accumulator, task: tuple[Path, range]
) -> Iterator[tuple[int, bytes]]:
    """A file's rows, shared in order among its partitions."""
    file, partitions = task
    with open_table(file, options) as table:
        if table.columns != names:
            raise DataError(
                f"{file} has the columns {listed(table.columns)}, but the folder's first file has "
                f"{listed(names)}. Give every file the same header."
            )
        for batch in filter(None, table.batches()):
            done, total = table.progress()
            columns = [pa.array(cells, pa.string()) for cells in zip(*batch, strict=True)]
            rows = pa.table(columns, names=[f"c{number}" for number in range(len(names))])
            yield partitions[len(partitions) * done // (max(total or 0, done) + 1)], to_bytes(rows)
    notes.add(set(table.notes))
