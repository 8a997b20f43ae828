"""Between DataFrames and RDDs of Arrow tables. No row is ever a Python object on the way."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import pyarrow as pa
from pyspark.sql import Column, DataFrame, SparkSession, functions, types

from fuzzydedup.files import open_table
from fuzzydedup.spark.arrow import from_bytes, to_bytes

if TYPE_CHECKING:
    from pyspark import RDD

# Spark would write 5551234567.0 as 5.551234567E9, so these become text as they do in any file.
_LEFT_TYPED = (types.FractionalType, types.BinaryType, types.TimestampType, types.TimestampNTZType)
_NESTED = (types.ArrayType, types.MapType, types.StructType)
_TABLE_BYTES = 32 * 2**20


def numbered(frame: DataFrame) -> DataFrame:
    """Name the columns c0, c1 and so on. Then dots, backticks and repeats in names do no harm."""
    return frame.toDF(*(f"c{number}" for number in range(len(frame.columns))))


def cells(frame: DataFrame) -> list[Column]:
    """For each column of a numbered frame, what ``to_tables`` needs to make it text."""
    return [_cell(frame[field.name], field.dataType).alias(field.name) for field in frame.schema]


def content_of(columns: Sequence[Column]) -> Column:
    """A hash of a row's cells, long enough that no two different rows share it."""
    return functions.unhex(functions.md5(functions.to_json(functions.struct(*columns))))


def to_tables(frame: DataFrame, names: Sequence[str], *, as_they_are: int) -> "RDD":
    """Tables with these names, in which all columns but the first few are text."""
    messages = frame.mapInArrow(partial(_pack, names, as_they_are), "message binary")
    return messages.rdd.map(lambda row: from_bytes(row[0]))


def to_frame(session: SparkSession, messages: "RDD", schema: str) -> DataFrame:
    """The rows in an RDD of Arrow messages."""
    packed = session.createDataFrame(messages.map(lambda message: (message,)), "message binary")
    return packed.mapInArrow(_unpack, schema)


def _cell(column: Column, kind: types.DataType) -> Column:
    if isinstance(kind, _LEFT_TYPED):
        return column
    text = functions.to_json(column) if isinstance(kind, _NESTED) else column.cast("string")
    return functions.coalesce(text, functions.lit(""))


def _pack(
    names: Sequence[str], as_they_are: int, batches: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    for table in _large_tables(batches):
        columns = [*table.columns[:as_they_are], *map(_text, table.columns[as_they_are:])]
        yield pa.record_batch({"message": [to_bytes(pa.table(columns, names=names))]})


def _large_tables(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    """Spark's batches are small, and each table is later cut into a piece for every partition."""
    held, size = [], 0
    for batch in filter(len, batches):
        held.append(batch)
        size += batch.nbytes
        if size >= _TABLE_BYTES:
            yield pa.Table.from_batches(held)
            held, size = [], 0
    if held:
        yield pa.Table.from_batches(held)


def _text(column: pa.ChunkedArray) -> pa.Array:
    if column.type in (pa.string(), pa.large_string()):
        return column.cast(pa.string())
    with open_table(pa.table({"value": column})) as table:
        return pa.array([row[0] for batch in table.batches() for row in batch], pa.string())


def _unpack(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    for batch in batches:
        for message in batch.column(0).to_pylist():
            yield from from_bytes(message).to_batches()
