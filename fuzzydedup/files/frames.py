"""Reading pandas, Polars and Arrow tables, and Parquet files. None of them is imported unasked."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fuzzydedup.errors import UsageError
from fuzzydedup.files import limits
from fuzzydedup.files.reading import Reading
from fuzzydedup.files.table import Contents, Row, batch_size
from fuzzydedup.files.values import BadRecordError, check_row, to_text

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
    if "pyarrow" in libraries and hasattr(frame, "schema"):
        return _read_arrow(frame.read_all() if hasattr(frame, "read_all") else frame, reading)
    return None


def import_parquet() -> Any:
    try:
        import pyarrow.parquet
    except ImportError as error:
        raise UsageError("Parquet needs pyarrow: pip install 'fuzzydedup[parquet]'") from error
    return pyarrow.parquet


def read_parquet(files: Sequence[Path], reading: Reading) -> Contents:
    """One table from one file, or from several parts."""
    parquet = import_parquet()
    shapes = [_parquet_shape(file, reading) for file in files]
    names = shapes[0][0]
    for file, (others, _) in zip(files, shapes, strict=True):
        if others != names:
            problem = f"{file.name} and {files[0].name} have different columns"
            raise reading.error(problem, "Name one file")

    def slices(size: int) -> Iterator[Slice]:
        for file in files:
            with _parquet_errors(reading), parquet.ParquetFile(file) as opened:
                for batch in opened.iter_batches(size):
                    yield [_arrow_values(column) for column in batch.columns]

    return _contents(names, sum(rows for _, rows in shapes), slices, reading)


def _parquet_shape(file: Path, reading: Reading) -> tuple[list[str], int]:
    """The column names and the number of rows."""
    with _parquet_errors(reading), import_parquet().ParquetFile(file) as opened:
        names, metadata = opened.schema_arrow.names, opened.metadata
        groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    if sum(group.total_byte_size for group in groups) > limits.most_unpacked(file.stat().st_size):
        raise reading.error(limits.expands_too_far(), "If you trust it, save it as CSV")
    return names, metadata.num_rows


@contextmanager
def _parquet_errors(reading: Reading) -> Iterator[None]:
    import pyarrow

    try:
        yield
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        cause = str(error).strip().partition("\n")[0].rstrip(".")
        problem = f"the Parquet data cannot be read ({cause})"
        raise reading.error(problem, "Copy or export the file again") from error


def _read_pandas(frame: Any, reading: Reading) -> Contents:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)

    def slices(size: int) -> Iterator[Slice]:
        for start in range(0, len(frame), size):
            part = frame.iloc[start : start + size]
            yield [_widen(column.tolist(), column.dtype) for _, column in part.items()]

    return _contents(frame.columns, len(frame), slices, reading)


def _read_polars(frame: Any, reading: Reading) -> Contents:
    def slices(size: int) -> Iterator[Slice]:
        for part in frame.iter_slices(size):
            yield [_widen(column.to_list(), column.dtype) for column in part.get_columns()]

    return _contents(frame.columns, len(frame), slices, reading)


def _read_arrow(table: Any, reading: Reading) -> Contents:
    def slices(size: int) -> Iterator[Slice]:
        for start in range(0, len(table), size):
            yield [_arrow_values(column) for column in table.slice(start, size).columns]

    return _contents(table.schema.names, len(table), slices, reading)


def _arrow_values(column: Any) -> list[Any]:
    from fuzzydedup.files.nanoseconds import has_nanoseconds, python_values

    if has_nanoseconds(column.type):
        return python_values(column)
    return _widen(column.to_pylist(), column.type)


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

    def batches() -> Iterator[list[Row]]:
        reading.done = 0
        for part in slices(batch_size(len(columns))):
            if batch := typed_rows(zip(*part, strict=True), reading):
                yield batch

    return Contents(columns, batches)


def typed_rows(records: Iterable[Iterable[object]], reading: Reading) -> list[Row]:
    """Rows of values as rows of text, counting them in `reading.done`."""
    rows = []
    for values in records:
        reading.done += 1
        row: Row = []
        try:
            row = [value if type(value) is str else to_text(value) for value in values]
            check_row(row)
        except BadRecordError as fault:
            reading.reject(reading.done, ",".join(row), *fault.args)
        else:
            rows.append(row)
    return rows
