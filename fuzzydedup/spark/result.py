"""Running the engine on a DataFrame, and putting its verdicts beside the user's own columns.

The user's cells never leave the JVM on their way to the result, so values and types are untouched.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow as pa
from pyspark import StorageLevel
from pyspark.sql import Column, DataFrame, Window, functions

from fuzzydedup.api.options import for_table
from fuzzydedup.api.results.clusters import CLUSTER_COLUMNS
from fuzzydedup.api.tables.id_column import IdCheck, id_column_of
from fuzzydedup.dedup.profile.profiler import ColumnUse
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.files import open_table
from fuzzydedup.files.readers.arrow.pandas_index import is_unnamed_index
from fuzzydedup.progress import Progress, silent
from fuzzydedup.spark.arrow import CELLS
from fuzzydedup.spark.io.frames import cells, content_of, numbered, to_frame, to_tables
from fuzzydedup.spark.partitions import tables_in
from fuzzydedup.spark.pipeline import find_duplicates
from fuzzydedup.spark.session import require_classic
from fuzzydedup.text.column import free_names

_LABELS = "content binary, cluster_id long, size long, confidence double"
_CHANGED = (
    "The rows changed between two readings of the table. If it is computed with rand(), limit() "
    "or the like, or is being written to, save it as Parquet first."
)


@dataclass(frozen=True)
class Result:
    rows: int
    clusters: int
    """Of two or more rows."""
    singles: int
    decisions: Sequence[ColumnUse]
    notes: list[str]
    _names: list[str]
    _table: DataFrame
    _content: Column
    _labels: DataFrame

    def count(self, *, singles: bool) -> int:
        """How many rows the result has."""
        return self.rows if singles else self.rows - self.singles

    def frame(self, *, singles: bool) -> DataFrame:
        """The columns of the CSV form."""
        return self._named(self._joined(singles))

    def sorted_frame(self, *, singles: bool, limit: int | None, part_rows: int) -> DataFrame:
        """The same by cluster, then in the order given, in partitions of about so many rows."""
        joined = self._joined(singles)
        if limit is not None:
            joined = joined.where(joined.cluster_id <= limit)
        parts = self.count(singles=singles) // part_rows + 1
        joined = joined.repartitionByRange(parts, "cluster_id")
        return self._named(joined.sortWithinPartitions("cluster_id", "place"))

    def _joined(self, singles: bool) -> DataFrame:
        ours = {"content": self._content, "place": functions.monotonically_increasing_id()}
        # The hint keeps Spark from broadcasting labels whose size it has underestimated.
        joined = self._table.withColumns(ours).join(self._labels.hint("merge"), "content", "left")
        joined = joined.withColumn(
            "size", functions.coalesce("size", functions.raise_error(_CHANGED))
        )
        if not singles:
            return joined.where(joined["size"] > 1)
        copy = functions.row_number().over(Window.partitionBy("content").orderBy("place")) - 1
        number = joined.cluster_id + functions.when(joined["size"] == 1, copy).otherwise(0)
        return joined.withColumn("cluster_id", number)

    def _named(self, joined: DataFrame) -> DataFrame:
        chosen = joined.select("cluster_id", "size", "confidence", *self._table.columns)
        return chosen.toDF(*free_names(CLUSTER_COLUMNS, self._names), *self._names)


def find_in_frame(
    frame: DataFrame,
    settings: Settings,
    *,
    label: str = "the DataFrame",
    id: str | None,
    progress: Progress = silent,
) -> Result:
    _check(frame)
    for index in filter(is_unnamed_index, frame.columns):
        frame = frame.drop(index)
    session, table = frame.sparkSession, numbered(frame)
    with open_table(pa.table([[]] * len(frame.columns), names=frame.columns)) as empty:
        names = empty.columns
    notes: list[str] = []
    progress("Reading", 0, None)
    rows, id_column = _count_and_check_ids(table, label, names, id, notes)
    settings = for_table(settings, names, id_column)
    compared = {
        CELLS + name: cell
        for name, cell in zip(names, cells(table), strict=True)
        if name != id_column or name in (*settings.fields, *settings.apart, *settings.together)
    }
    if not rows:
        nothing = session.createDataFrame([], _LABELS)
        return Result(0, 0, 0, (), notes, frame.columns, table, functions.lit(b""), nothing)
    if not compared:
        raise DataError(f"There is nothing to compare: {label} has only ids.")
    content = content_of(list(compared.values()))
    text = table.select(content, *compared.values())
    batches = to_tables(text, ["content", *compared], as_they_are=1)
    batches.persist(StorageLevel.MEMORY_AND_DISK)
    try:
        cores = session.sparkContext.defaultParallelism
        found = find_duplicates(batches, settings, rows=rows, cores=cores, progress=progress)
    finally:
        batches.unpersist()
    contents, clusters, singles = found.labels
    labels = to_frame(session, tables_in(contents), _LABELS)
    notes += found.notes
    return Result(
        rows, clusters, singles, found.decisions, notes, frame.columns, table, content, labels
    )


def _check(frame: DataFrame) -> None:
    require_classic(frame)
    if not isinstance(frame, DataFrame):
        raise UsageError(
            f"A {type(frame).__module__}.{type(frame).__name__} is not a Spark DataFrame. "
            "For a path, dicts, or a pandas, Polars or Arrow table, call fuzzydedup.dedup."
        )
    if frame.isStreaming:
        raise UsageError("A stream has no last row to wait for. Give a batch DataFrame.")
    if all(map(is_unnamed_index, frame.columns)):
        raise DataError("The DataFrame has no columns.")


def _count_and_check_ids(
    table: DataFrame, label: str, names: list[str], asked: str | None, notes: list[str]
) -> tuple[int, str | None]:
    """The number of rows, and the column of ids if there is a fit one."""
    check = IdCheck(label, names, id_column_of(names, asked))
    if check.column is None:
        return table.count(), None
    ids = cells(table)[check.column].cast("string")
    filled = functions.when(ids.rlike(r"(?U)\S"), ids)
    counts = functions.count("*"), functions.count(filled), functions.count_distinct(filled)
    rows, with_ids, distinct = table.agg(*counts).first()
    if with_ids < rows:
        check.fault = f"is blank in {rows - with_ids:,} of {rows:,} rows"
    elif distinct < rows:
        check.fault = f"has only {distinct:,} different values in {rows:,} rows"
    is_fit = check.settle(required=asked is not None, notes=notes) is not None
    return rows, check.name if is_fit else None
