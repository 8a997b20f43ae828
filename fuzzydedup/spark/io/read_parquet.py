"""Reading Parquet with Spark's own reader, which keeps the columns' types.

It is not left to find partitions: it would guess their types, garble escaped UTF-8, and give up on
folders of different depths. Their cells are joined to the rows by the path of the file instead.
"""

from pathlib import PurePath
from typing import Any

import pyarrow as pa
from pyspark.sql import Column, DataFrame, SparkSession, functions

from fuzzydedup.files.readers.arrow.pandas_index import CountedIndex, counted_index
from fuzzydedup.files.readers.arrow.parquet import Footer
from fuzzydedup.files.readers.folders.parts import Part, partition_columns
from fuzzydedup.spark.io.file_system import Location
from fuzzydedup.spark.io.frames import numbered

_CHANGED = "The folder changed while it was read. Run again when nothing writes to it."


def suits_spark(footers: list[Footer], parts: list[Part], *, keeps_types: bool) -> bool:
    """Whether Spark's reader gives the cells that ours would."""
    types: dict[str, Any] = {}
    for footer in footers:
        if not keeps_types and (footer.int96 or any(map(_has_own_text, footer.schema.types))):
            return False
        if len(footers) > 1 and counted_index(footer.schema, footer.rows):
            return False
        for field in footer.schema:
            kind = _as_stored(field.type), field.name in footer.int96
            if types.setdefault(field.name, kind) != kind or _is_foreign(field):
                return False
    return not any(":" in str(part.path) for part in parts)  # which no path of Hadoop's may hold


def read_parquet(
    session: SparkSession, place: Location, parts: list[Part], index: CountedIndex | None
) -> DataFrame:
    places = [place]
    if 0 < len(filled := [part for part in parts if part.size]) < len(parts):
        parts = filled  # Spark 3 does not skip files of no bytes
        places = [place.at(place.path / part.path) for part in parts]
    reader = session.read.options(recursiveFileLookup=True, mergeSchema=True)
    read = reader.parquet(*(each.pattern for each in places))
    names, keys = read.columns, partition_columns(parts)
    if not keys and not index:
        return read
    frame = numbered(read.select("*", "_metadata"))
    about = frame[frame.columns[-1]]
    columns = {name: frame[column] for name, column in zip(names, frame.columns, strict=False)}
    if index:
        columns[index.name] = about["row_index"] * index.values.step + index.values.start
    if keys:
        partitions = _partitions(session, place.path, parts, keys)
        frame = frame.join(partitions, _folder_of(about["file_path"]) == partitions.folder, "left")
        cells = functions.coalesce(partitions.cells, functions.raise_error(_CHANGED))
        for number, key in enumerate(keys):
            own = [columns[key].cast("string")] if key in columns else []
            cell = functions.coalesce(cells[number], *own)
            columns[key] = functions.when(cell != "", cell)
    return frame.select(*columns.values()).toDF(*columns)


def _partitions(
    session: SparkSession, root: PurePath, parts: list[Part], keys: list[str]
) -> DataFrame:
    folders = {str(root / part.path.parent): list(map(part.cells.get, keys)) for part in parts}
    rows = session.createDataFrame(list(folders.items()), "folder string, cells array<string>")
    return functions.broadcast(rows)


def _folder_of(uri: Column) -> Column:
    path = functions.regexp_replace(uri, "^[^:/]+:(//[^/]*)?|/[^/]*$", "")
    return functions.url_decode(functions.regexp_replace(path, r"\+", "%2B"))


def _as_stored(kind: Any) -> Any:
    """Parquet knows neither Arrow's dictionaries nor its sizes of string."""
    if pa.types.is_dictionary(kind):
        return _as_stored(kind.value_type)
    return pa.string() if str(kind) in ("large_string", "string_view") else kind


def _has_own_text(kind: Any) -> bool:
    """Spark spells these its own way, as it does INT96, to which it adds a time zone."""
    is_zoned = pa.types.is_timestamp(kind) and kind.tz not in (None, "UTC")
    return bool(is_zoned or pa.types.is_nested(kind) or pa.types.is_duration(kind))


def _is_foreign(field: Any) -> bool:
    """Nanoseconds and times of day, which not every Spark reads, and a name that it reserves."""
    has_odd_type = any(name in str(field.type) for name in ("timestamp[ns", "time32[", "time64["))
    return has_odd_type or field.name == "_metadata"
