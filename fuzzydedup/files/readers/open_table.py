"""Opening a table: choosing the reader for a source, and what all readers have in common.

A file's first bytes outrank its name, because exports are often misnamed. The readers are imported
only when they are needed.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Any, Protocol

from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.files.formats import is_url, named_format, without_gz
from fuzzydedup.files.options import ReadOptions
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.rejects import open_rejects
from fuzzydedup.files.table import Batch, Contents, Row, Table
from fuzzydedup.files.writers.replace import refuse_overwrite

_WORKBOOKS = ("xlsx", "xls", "ods")
_MAY_BE_HTML = (*_WORKBOOKS, "html", "htm")
_BINARY_FORMATS = (*_WORKBOOKS, "parquet", "sqlite")


class Frame(Protocol):
    """A pandas, Polars or Arrow table."""

    @property
    def columns(self) -> Any: ...


@dataclass(frozen=True)
class Upload:
    """A copy of a file that is known only by its name, which is never used as a path."""

    copy: Path
    name: str


TableSource = str | PathLike[str] | Iterable[Mapping[str, object]] | Frame | Upload


@contextmanager
def open_table(source: TableSource, options: ReadOptions | None = None) -> Iterator[Table]:
    """Open a path, a database's URL, "-" for standard input, dicts, or a data frame."""
    with open_tables([source], options) as (table,):
        yield table


@contextmanager
def open_tables(
    sources: Iterable[TableSource], options: ReadOptions | None = None
) -> Iterator[list[Table]]:
    """Open several tables. They share one rejects file, which appears if the block ends well."""
    sources, options = list(sources), options or ReadOptions()
    with ExitStack() as cleanup:
        rejects = None
        if options.rejects is not None:
            refuse_overwrite(options.rejects, (s for s in sources if isinstance(s, str | PathLike)))
            rejects = cleanup.enter_context(open_rejects(Path(options.rejects)))
        readings = [Reading(_label(source), options, rejects, cleanup) for source in sources]
        tables = list(map(_open, sources, readings))
        if options.query is not None and not any(reading.name == "query" for reading in readings):
            raise UsageError("--query is for a database, but none is given.")
        yield tables


def _path_of(source: TableSource) -> Path | None:
    if not isinstance(source, str | PathLike) or str(source) == "-" or is_url(source):
        return None
    return Path(source)


def _label(source: TableSource) -> str:
    if isinstance(source, str | PathLike):
        return str(_path_of(source) or "stdin")
    return source.name if isinstance(source, Upload) else "records"


def _open(source: TableSource, reading: Reading) -> Table:
    from fuzzydedup.files.readers.header import usable_names

    path = _path_of(source)
    if is_url(source):
        from fuzzydedup.files.database_address import Address
        from fuzzydedup.files.readers.databases.database import read_database

        address = Address(str(source))
        reading.label = address.label
        contents = read_database(address, reading)
    elif isinstance(source, Upload):
        name = PurePosixPath(source.name)
        reading.name, reading.address = source.name, f"upload://{source.name}"
        with _read_errors(reading):
            contents = _read_file(source.copy, reading, named_format(without_gz(name)))
    elif isinstance(source, str | PathLike):
        with _read_errors(reading):
            contents = _read_path(path, reading)
    else:  # an OSError here is from the caller's own iterator, and stays as it is
        contents = _read_memory(source, reading)

    def batches() -> Iterator[Batch]:
        batch: Batch = []
        with _read_errors(reading):
            for batch in contents.batches():
                yield batch
        if batch and _is_total(batch[-1]):
            reading.note("the last row looks like a total, but it is kept as a record")
        reading.done = reading.total or reading.done

    def frame() -> Any:
        import numpy as np

        if not reading.frame:
            return None
        whole, left_out = reading.frame(columns), np.array(reading.rejected, np.intp) - 1
        return whole.take(np.delete(np.arange(reading.done), left_out)) if len(left_out) else whole

    columns = usable_names(contents.names, reading)
    return Table(
        name=without_gz(path).stem if path else reading.name or reading.label,
        label=reading.label,
        path=path,
        address=reading.address,
        login=reading.login,
        ending=lambda: reading.ending,
        frame=frame,
        line_end=reading.line_end,
        styles=reading.styles,
        section=reading.section,
        sections=reading.sections,
        columns=columns,
        notes=reading.notes,
        batches=batches,
        progress=lambda: (reading.done, reading.total),
    )


def _is_total(row: Row) -> bool:
    return "" in row and row[0].strip(" :").lower() in ("total", "totals", "grand total", "sum")


@contextmanager
def _read_errors(reading: Reading) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DataError(f"{reading.label} cannot be read: {error.strerror or error}.") from error


def _read_memory(source: object, reading: Reading) -> Contents:
    from fuzzydedup.files.readers.arrow.frames import read_frame
    from fuzzydedup.files.readers.dicts import read_dicts

    if contents := read_frame(source, reading):
        return contents
    if (
        isinstance(source, Mapping | bytes)
        or hasattr(source, "read")
        or not isinstance(source, Iterable)
    ):
        raise UsageError(
            f"A {type(source).__name__} is not a table. "
            "Give a path, a list of dicts, or a pandas, Polars or Arrow table."
        )
    return read_dicts(source, reading)


def _read_path(path: Path | None, reading: Reading) -> Contents:
    if path and path.is_dir():
        from fuzzydedup.files.readers.folders.folder import read_folder

        return read_folder(path, reading, _read_file)
    if path and named_format(path) == "parquet":
        from fuzzydedup.files.readers.folders.lakehouse import note_managed_file

        note_managed_file(path, reading)
    return _read_file(path, reading)


def _read_file(path: Path | None, reading: Reading, named: str | None = None) -> Contents:
    from fuzzydedup.files.readers.source import binary_format, plain_file

    file = plain_file(path, reading)
    found, wanted = binary_format(file, reading), reading.options.format
    named = named or (named_format(without_gz(path)) if path else None)
    if found is None and wanted in (None, "vcf"):
        from fuzzydedup.files.readers.text.vcards import is_vcard, read_cards

        if is_vcard(file):
            return read_cards(file, reading)
        if (wanted or named) == "vcf":
            raise reading.error("it does not begin with a vCard", "Export the contacts again")
    if found is None and (wanted or named) in _MAY_BE_HTML:
        from fuzzydedup.files.readers.text.html_table import holds_html_table, read_html
        from fuzzydedup.files.readers.text.text_file import TextFile

        if wanted == "html" or (wanted is None and holds_html_table(file)):
            if wanted is None and named in _WORKBOOKS:
                reading.note("it is an HTML table and not a workbook, whatever its name says")
            return read_html(TextFile(file, reading), reading)
    if found is None:
        from fuzzydedup.files.readers.not_tables import refuse_non_table

        refuse_non_table(file, reading)
    if found is None and wanted is None and named in _BINARY_FORMATS:
        if named in ("parquet", "sqlite"):
            raise reading.error(f"it is not a {named} file", "Name its format with --input-format")
        reading.note("it is text and not a workbook, whatever its name says")
    if wanted and (wanted in _BINARY_FORMATS) != (found is not None):
        raise reading.error(f"it is not a {wanted} file", "Leave --input-format out")
    if reading.options.sheet is not None and found not in _WORKBOOKS:
        reading.note("it is not a workbook, so --sheet does not apply")
    if found in _WORKBOOKS:
        from fuzzydedup.files.readers.workbooks.workbook import read_workbook

        return read_workbook(file, reading)
    if found == "parquet":
        from fuzzydedup.files.readers.arrow.parquet import read_parquet

        return read_parquet(file, reading)
    if found == "sqlite":
        from fuzzydedup.files.readers.sqlite.sqlite_files import read_sqlite

        return read_sqlite(file, reading, reading.options.table, reading.options.query)
    return _read_text(file, wanted or named, reading)


def _read_text(file: Path, format: str | None, reading: Reading) -> Contents:
    from fuzzydedup.files.readers.text.delimited import read_delimited
    from fuzzydedup.files.readers.text.json_files import looks_like_json, read_json
    from fuzzydedup.files.readers.text.lines import read_lines
    from fuzzydedup.files.readers.text.text_file import TextFile

    text = TextFile(file, reading)
    is_left_to_us = reading.options.format is None and reading.options.delimiter is None
    if format in ("json", "jsonl") or (is_left_to_us and looks_like_json(text.start)):
        return read_json(text, format, reading)
    reading.line_end = text.line_end()
    if reading.options.format == "lines":
        return read_lines(text, reading)
    return read_delimited(text, format if format in ("csv", "tsv") else None, reading)
