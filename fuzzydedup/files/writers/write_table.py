"""Writing tables and nested results, to a text stream or through a temporary file to a path."""

import codecs
import io
import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from fuzzydedup.errors import UsageError
from fuzzydedup.files.formats import WRITE_FORMATS
from fuzzydedup.files.table import Cell, batched
from fuzzydedup.files.writers.replace import replacing
from fuzzydedup.names import unknown

if TYPE_CHECKING:
    from fuzzydedup.files.look import Look

Destination = str | PathLike[str] | TextIO

# Legal in JSON, but a terminal may act on them or a reader take them for line ends.
_UNSAFE_IN_JSON = re.compile("[\x80-\x9f\u2028\u2029\ud800-\udfff]")


def write_table(
    destination: Destination,
    format: str,
    columns: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    *,
    raw: bool = False,
    band_by: str | None = None,
    for_excel: str | None = None,
    look: "Look | None" = None,
) -> list[str]:
    """Write rows in one of WRITE_FORMATS, and give any notes for the user.

    `raw` leaves out the apostrophe that keeps a CSV cell from running as a formula. In a workbook,
    the shading changes whenever the value in the column `band_by` does. `for_excel` is the
    delimiter that an Excel expects, and adds the byte-order mark without which it garbles accents.
    `look` is that of the input, which CSV and workbooks take on.
    """
    if format in ("csv", "tsv"):
        from fuzzydedup.files.writers.delimited import csv_blocks

        delimiter = "\t" if format == "tsv" else for_excel or ","
        blocks = csv_blocks(columns, rows, delimiter, raw, (look and look.line_end) or "\n")
        _write_utf8(destination, chain([codecs.BOM_UTF8] * bool(for_excel), blocks))
    elif format in ("json", "jsonl"):
        write_json(destination, format, (dict(zip(columns, row, strict=True)) for row in rows))
    elif format == "vcf":
        from fuzzydedup.files.vcard.write import write_cards

        with _text_stream(destination) as stream:
            write_cards(stream, columns, rows)
    elif format == "xlsx":
        from fuzzydedup.files.writers.workbook import write_xlsx

        with _binary_file(destination, format) as file:
            return write_xlsx(file, columns, rows, band_by, look)
    elif format == "parquet":
        with _binary_file(destination, format) as file:
            _write_parquet(file, columns, rows)
    else:
        raise unknown("format", format, WRITE_FORMATS)
    return []


def write_json(destination: Destination, format: str, objects: Iterable[object]) -> None:
    """Write objects one a line: bare for "jsonl", and as the items of one list for "json"."""
    lines = map(_escape, map(json.JSONEncoder(ensure_ascii=False).encode, objects))
    with _text_stream(destination) as stream:
        if format == "jsonl":
            stream.writelines(f"{line}\n" for line in lines)
        elif first := next(lines, None):
            stream.write(f"[\n{first}")
            stream.writelines(f",\n{line}" for line in lines)
            stream.write("\n]\n")
        else:
            stream.write("[]\n")


def _escape(line: str) -> str:
    if line.isascii():
        return line
    return _UNSAFE_IN_JSON.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def _write_parquet(file: Path, columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    from fuzzydedup.files.formats import import_parquet

    parquet = import_parquet()
    import pyarrow as pa

    # A column's type is known only once all of it has been seen: it may begin with blanks.
    parts = [pa.table([pa.nulls(0)] * len(columns), names=columns)]
    for batch in batched(rows, len(columns)):
        parts.append(pa.table(list(map(pa.array, zip(*batch, strict=True))), names=columns))
    table = pa.concat_tables(parts, promote_options="permissive")
    fields = (f.with_type(pa.string()) if f.type == pa.null() else f for f in table.schema)
    parquet.write_table(table.cast(pa.schema(fields)), file)


def _write_utf8(destination: Destination, blocks: Iterable[bytes | memoryview]) -> None:
    if isinstance(destination, str | PathLike):
        with replacing(destination) as file, file.open("wb") as stream:
            stream.writelines(blocks)
    else:
        if isinstance(destination, io.TextIOWrapper):
            destination.reconfigure(newline="")  # or Windows would double each carriage return
        destination.writelines(str(block, "utf-8") for block in blocks)


@contextmanager
def _text_stream(destination: Destination) -> Iterator[TextIO]:
    if isinstance(destination, str | PathLike):
        with replacing(destination) as file, file.open("w", encoding="utf-8", newline="") as stream:
            yield stream
    else:
        yield destination


@contextmanager
def _binary_file(destination: Destination, format: str) -> Iterator[Path]:
    if isinstance(destination, str | PathLike):
        with replacing(destination) as file:
            yield file
        return
    if destination.isatty() or not hasattr(destination, "buffer"):
        raise UsageError(f"{format} is not text. Name a file for it with -o FILE.{format}.")
    with tempfile.TemporaryDirectory(prefix="fuzzydedup-") as scratch:
        file = Path(scratch, "output")
        yield file
        destination.flush()
        with file.open("rb") as written:
            shutil.copyfileobj(written, destination.buffer)
