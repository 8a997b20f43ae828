"""Finding the parts of a table that is a folder, and the cells that Hive keeps in folders' names.

In ``people/zip=00601/part-0.parquet``, every row has the column ``zip``, with the text ``00601``.
"""

from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple
from urllib.parse import unquote

from fuzzydedup.errors import DataError
from fuzzydedup.files.readers.folders.file_system import Disk
from fuzzydedup.files.readers.folders.lakehouse import managed_table, managed_table_around, refusal

_BLANK = "__HIVE_DEFAULT_PARTITION__"


class Part(NamedTuple):
    path: PurePath
    """From the table's folder."""
    size: int
    cells: dict[str, str]
    """Its partition, by column."""


def find_parts(disk: Disk, folder: PurePath, label: str) -> list[Part]:
    """The files of a folder, given by its absolute path, in order of name."""
    if table := managed_table_around(disk, folder):
        raise refusal(table, folder, label)

    def parts(inner: PurePath, cells: dict[str, str]) -> Iterator[Part]:
        entries = sorted(disk.entries(folder / inner))
        if inner.parts and any(entry.is_folder for entry in entries):
            refuse_managed(inner)
        for name, is_folder, size in entries:
            column, equals, value = name.partition("=")
            is_partition = is_folder and bool(column and equals)
            if name.startswith(".") or (name.startswith("_") and not is_partition):
                continue
            if is_partition:
                cell = "" if value == _BLANK else _unescaped(value)
                yield from parts(inner / name, cells | {_unescaped(column): cell})
            elif is_folder:
                refuse_managed(inner / name)
                raise DataError(
                    f"{label} is a folder that holds the folder {inner / name}, which is not named "
                    "as a partition is (column=value). Name a file, or the folder of one table."
                )
            elif not name.endswith("_$folder$"):  # how Hadoop marks a folder on S3
                yield Part(inner / name, size, cells)

    def refuse_managed(inner: PurePath) -> None:
        if table := managed_table(disk, folder / inner):
            raise refusal(table, folder, label)

    return list(parts(PurePath(), {}))


def partition_columns(parts: list[Part]) -> list[str]:
    return list(dict.fromkeys(column for part in parts for column in part.cells))


def _unescaped(name: str) -> str:
    """Arrow escapes the bytes of UTF-8, and Hive single characters."""
    try:
        return unquote(name, errors="strict")
    except UnicodeDecodeError:
        return unquote(name, encoding="latin-1")
