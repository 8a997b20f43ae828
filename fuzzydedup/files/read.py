"""Opening a table."""

import csv
import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from fuzzydedup.errors import DataError
from fuzzydedup.files.options import ReadOptions
from fuzzydedup.files.table import BATCH_ROWS, Row, Table


class Frame(Protocol):
    """A pandas, Polars or Arrow table."""

    @property
    def columns(self) -> Any: ...


TableSource = str | PathLike[str] | Iterable[Mapping[str, object]] | Frame


@contextmanager
def open_tables(
    sources: Iterable[TableSource], options: ReadOptions | None = None
) -> Iterator[list[Table]]:
    """Open several tables, which share one rejects file."""
    with ExitStack() as stack:
        yield [_open(source, stack) for source in sources]


@contextmanager
def open_table(source: TableSource, options: ReadOptions | None = None) -> Iterator[Table]:
    """Open a path, "-" for standard input, an iterable of dicts, or a data frame."""
    with open_tables([source], options) as (table,):
        yield table


def _open(source: Any, stack: ExitStack) -> Table:
    path, name = None, "records"
    rows: Iterator[Row]
    if isinstance(source, str | PathLike):
        path = None if source == "-" else Path(source)
        name = path.stem if path else "stdin"
        if path and not path.is_file():
            raise DataError(f"{path}: there is no such file.")
        text = (
            stack.enter_context(path.open(encoding="utf-8-sig", newline="")) if path else sys.stdin
        )
        if path and path.suffix in (".json", ".jsonl"):
            source = json.load(text) if path.suffix == ".json" else map(json.loads, text)
        else:
            source, rows = None, csv.reader(text)
            columns = next(rows, [])
    if source is not None:
        records = list(source)
        columns = list({key: None for record in records for key in record})
        rows = (["" if r.get(c) is None else str(r[c]) for c in columns] for r in records)
    label = str(path or name)
    if not columns:
        raise DataError(f"{label} is empty.")
    return Table(
        name=name,
        label=label,
        path=path,
        columns=columns,
        notes=[],
        batches=lambda: iter(lambda: list(islice(rows, BATCH_ROWS)), []),
        progress=lambda: (0, None),
    )
