"""Writing tables and nested results."""

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from typing import TextIO

from fuzzydedup.files.replace import replacing

Cell = str | int | float | None
Destination = str | PathLike[str] | TextIO


def write_table(
    destination: Destination,
    format: str,
    columns: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    *,
    raw: bool = False,
    band_by: str | None = None,
) -> None:
    """Write rows to a path or a text stream."""
    if format in ("json", "jsonl"):
        write_json(destination, format, (dict(zip(columns, row, strict=True)) for row in rows))
        return
    with _text_stream(destination) as stream:
        writer = csv.writer(stream, delimiter="\t" if format == "tsv" else ",", lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(rows)


def write_json(destination: Destination, format: str, objects: Iterable[object]) -> None:
    """Write objects one a line, bare (jsonl) or as one array (json)."""
    lines = map(json.JSONEncoder(ensure_ascii=False).encode, objects)
    with _text_stream(destination) as stream:
        if format == "jsonl":
            stream.writelines(f"{line}\n" for line in lines)
        else:
            stream.write("[" + ",\n".join(lines) + "]\n")


@contextmanager
def _text_stream(destination: Destination) -> Iterator[TextIO]:
    if isinstance(destination, str | PathLike):
        with replacing(destination) as path, path.open("w", encoding="utf-8", newline="") as stream:
            yield stream
    else:
        yield destination
