"""Reading pandas, Polars and Arrow tables. None of them is imported unasked."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import compress, islice
from typing import Any

from fuzzydedup.files import limits
from fuzzydedup.files.frames import Arrow, Pandas, Polars
from fuzzydedup.files.readers.arrow.pandas_index import counted_index, is_unnamed_index
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.table import Batch, Contents, Row, batch_size
from fuzzydedup.files.values import BadRecordError, check_row, to_text
from fuzzydedup.text.kernels.cells import as_texts
from fuzzydedup.text.texts import PackedRows, Texts

Slice = list[list[Any]]
"""Some rows of a table, as a list of values for each column."""


def read_frame(frame: Any, reading: Reading) -> Contents | None:
    """The contents of a data frame, or None if this is not one."""
    libraries = {base.__module__.partition(".")[0] for base in type(frame).__mro__}
    if "pandas" in libraries and hasattr(frame, "iloc"):
        return _read_pandas(frame.to_frame() if frame.ndim == 1 else frame, reading)
    if "polars" in libraries:
        frame = frame.collect() if hasattr(frame, "collect") else frame
        return _read_polars(frame.to_frame() if hasattr(frame, "to_frame") else frame, reading)
    if "pyarrow" in libraries and (table := _arrow_table(frame)) is not None:
        return _read_arrow(table, reading)
    return None


def _arrow_table(source: Any) -> Any:
    """A Table of all the rows of a Table, a RecordBatch, a reader, a Dataset or a Scanner."""
    import pyarrow

    if isinstance(source, pyarrow.RecordBatch):
        return pyarrow.Table.from_batches([source])
    for method in ("to_table", "read_all", "read"):
        if hasattr(source, method) and not isinstance(source, pyarrow.NativeFile):
            return getattr(source, method)()
    return source if isinstance(source, pyarrow.Table) else None


def _read_pandas(frame: Any, reading: Reading) -> Contents:
    given = frame.copy(deep=False)
    reading.frame = lambda names: Pandas(given, names[len(names) - given.shape[1] :])
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)

    def slices(size: int) -> Iterator[Slice]:
        for start in range(0, len(frame), size):
            part = frame.iloc[start : start + size]
            yield [_widen(column.tolist(), column.dtype) for _, column in part.items()]

    return _contents(frame.columns, len(frame), slices, reading)


def _read_polars(frame: Any, reading: Reading) -> Contents:
    reading.frame = partial(Polars, frame.clone())

    def slices(size: int) -> Iterator[Slice]:
        for part in frame.iter_slices(size):
            yield [_widen(column.to_list(), column.dtype) for column in part.get_columns()]

    return _contents(frame.columns, len(frame), slices, reading)


def _read_arrow(table: Any, reading: Reading) -> Contents:
    def given(names: list[str]) -> Arrow:
        read = iter(names)
        return Arrow(
            table, [None if is_unnamed_index(n) else next(read) for n in table.schema.names]
        )

    reading.frame = given

    def slices(size: int) -> Iterator[Slice]:
        for start in range(0, len(table), size):
            yield [arrow_values(column) for column in table.slice(start, size).columns]

    return arrow_contents(table.schema, len(table), slices, reading)


def arrow_contents(
    schema: Any, rows: int, slices: Callable[[int], Iterator[Slice]], reading: Reading
) -> Contents:
    """The contents of a table with an Arrow schema, where pandas may have left its index."""
    is_kept = [not is_unnamed_index(name) for name in schema.names]
    names, index = list(compress(schema.names, is_kept)), counted_index(schema, rows)

    def kept(size: int) -> Iterator[Slice]:
        counts = iter(index.values if index else ())
        for part in slices(size):
            yield [
                *compress(part, is_kept),
                *([list(islice(counts, len(part[0])))] if index else []),
            ]

    return _contents([*names, index.name] if index else names, rows, kept, reading)


def arrow_values(column: Any) -> list[Any]:
    from fuzzydedup.files.readers.arrow.nanoseconds import (
        far_values,
        has_nanoseconds,
        python_values,
    )

    if has_nanoseconds(column.type):
        return python_values(column)
    try:
        return _widen(column.to_pylist(), column.type)
    except OverflowError:
        if not str(column.type).startswith("timestamp"):
            raise
        return far_values(column)


def _widen(values: list[Any], dtype: object) -> list[Any]:
    """Keep a 32-bit 0.1 from becoming 0.10000000149011612."""
    if str(dtype).lower() not in ("float32", "float", "float[pyarrow]"):
        return values
    from numpy import float32

    return [float(str(float32(value))) if isinstance(value, float) else value for value in values]


def _contents(
    names: Iterable[object], rows: int, slices: Callable[[int], Iterator[Slice]], reading: Reading
) -> Contents:
    columns = [str(name) for name in names]
    reading.unit, reading.total = "row", rows

    def batches() -> Iterator[Batch]:
        reading.done = 0
        for part in slices(batch_size(len(columns))):
            if batch := typed_rows(zip(*part, strict=True), reading):
                yield batch

    return Contents(columns, batches)


def typed_rows(records: Iterable[Sequence[object]], reading: Reading) -> Batch:
    """Rows of values as rows of text, counting them in `reading.done`."""
    records = list(records)
    with suppress(BadRecordError):  # nearly always all are sound, and one check will do
        cells = Texts.of(as_texts(records, to_text))
        if len(cells.data) <= limits.MAX_ROW_CHARACTERS and not cells.has_surrogates():
            reading.done += len(records)
            return PackedRows(cells, len(records[0])) if cells else []
    rows = []
    for record in records:
        reading.done += 1
        row: Row = []
        try:
            row = [value if type(value) is str else to_text(value) for value in record]
            check_row(row)
        except BadRecordError as fault:
            reading.reject(reading.done, ",".join(row), *fault.args)
        else:
            rows.append(row)
    return rows
