"""Reading a Parquet file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from fuzzydedup.files import limits
from fuzzydedup.files.formats import import_parquet
from fuzzydedup.files.readers.arrow.frames import Slice, arrow_contents, arrow_values
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.table import Contents


class Footer(NamedTuple):
    """What a Parquet file says of itself."""

    schema: Any
    """As Arrow has it, with INT96 in microseconds."""
    rows: int
    unpacked_bytes: int
    int96: list[str]
    writer: str


def read_footer(file: Path, reading: Reading) -> Footer:
    with _opened(file, "us", reading) as opened:
        from fuzzydedup.files.readers.arrow.int96 import int96_columns

        metadata = opened.metadata
        size = sum(metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups))
        int96, writer = int96_columns(opened), metadata.created_by or ""
        return Footer(opened.schema_arrow, metadata.num_rows, size, int96, writer)


def read_parquet(file: Path, reading: Reading) -> Contents:
    footer = read_footer(file, reading)
    if footer.unpacked_bytes > limits.most_unpacked(file.stat().st_size):
        raise reading.error(limits.expands_too_far(), "If you trust it, save it as CSV")

    def slices(size: int) -> Iterator[Slice]:
        from fuzzydedup.files.readers.arrow.int96 import int96_texts

        with _opened(file, "us", reading) as opened, _opened(file, "ns", reading) as again:
            fine = {name: _Column(again, name, size) for name in footer.int96}
            for batch in opened.iter_batches(size):
                yield [
                    int96_texts(column, fine[name].take(len(batch)), writer=footer.writer)
                    if name in fine
                    else arrow_values(column)
                    for name, column in zip(batch.schema.names, batch.columns, strict=True)
                ]

    return arrow_contents(footer.schema, footer.rows, slices, reading)


class _Column:
    """One column, taken in step with batches that may be cut elsewhere than its own."""

    def __init__(self, opened: Any, name: str, size: int) -> None:
        self._batches = opened.iter_batches(size, columns=[name])
        self._held: list[Any] = []

    def take(self, rows: int) -> Any:
        import pyarrow

        while sum(map(len, self._held)) < rows:
            self._held.append(next(self._batches).column(0))
        held = pyarrow.chunked_array(self._held)
        self._held = held[rows:].chunks
        return held[:rows]


@contextmanager
def _opened(file: Path, int96_unit: str, reading: Reading) -> Iterator[Any]:
    parquet = import_parquet()
    import pyarrow

    try:
        with parquet.ParquetFile(file, coerce_int96_timestamp_unit=int96_unit) as opened:
            yield opened
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        cause = str(error).strip().partition("\n")[0].rstrip(".")
        problem = f"the Parquet data cannot be read ({cause})"
        raise reading.error(problem, "Copy or export the file again") from error
