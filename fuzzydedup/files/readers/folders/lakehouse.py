"""Recognising Delta Lake, Iceberg and Hudi tables, which are refused.

Their folders look like any folder of Parquet parts, but hold every version of the table. Only
their logs tell which parts, which rows of a part and which column names are today's.
"""

import re
from pathlib import Path, PurePath
from typing import NamedTuple

from fuzzydedup.errors import DataError
from fuzzydedup.files.readers.folders.file_system import Disk, LocalDisk
from fuzzydedup.files.readers.reading import Reading

_ICEBERG_METADATA = re.compile(r"v?\d+(-[\w-]+)?(\.gz)?\.metadata\.json(\.gz)?|version-hint\.text")


class Managed(NamedTuple):
    kind: str
    root: PurePath
    export: str
    """Code that saves its current rows as plain Parquet."""


def managed_table(disk: Disk, folder: PurePath) -> Managed | None:
    """The table whose own folder this is."""
    save = ".write.parquet('current.parquet')"
    if disk.is_folder(folder / "_delta_log"):
        in_polars = "polars.read_delta(TABLE).write_parquet('current.parquet')"
        in_spark = f"spark.read.format('delta').load(TABLE){save}"
        return Managed("a Delta Lake table", folder, f"{in_polars} or {in_spark}")
    if disk.is_folder(folder / ".hoodie"):
        return Managed("a Hudi table", folder, f"spark.read.format('hudi').load(TABLE){save}")
    if disk.is_folder(folder / "metadata") and _has_iceberg_metadata(disk, folder / "metadata"):
        return Managed("an Iceberg table", folder, f"spark.table('CATALOG.SCHEMA.TABLE'){save}")
    return None


def managed_table_around(disk: Disk, folder: PurePath) -> Managed | None:
    """The table that a folder, given by its absolute path, is or lies in."""
    return next(filter(None, (managed_table(disk, f) for f in (folder, *folder.parents))), None)


def note_managed_file(file: Path, reading: Reading) -> None:
    """One file is read if it is asked for by name, but it must not pass for the table."""
    if table := managed_table_around(LocalDisk(), file.resolve().parent):
        reading.note(f"it is one file of {table.kind}, and may hold replaced and deleted rows")


def refusal(table: Managed, folder: PurePath, label: str) -> DataError:
    if table.root == folder:
        what = f"is {table.kind}"
    else:
        what = f"{'is part of' if table.root in folder.parents else 'holds'} {table.kind}"
        what += f" ({table.root})"
    return DataError(
        f"{label} {what}, whose files also hold replaced and deleted rows. "
        f"Save its current rows with {table.export}, and name that file."
    )


def _has_iceberg_metadata(disk: Disk, folder: PurePath) -> bool:
    try:
        return any(_ICEBERG_METADATA.fullmatch(entry.name) for entry in disk.entries(folder))
    except PermissionError:  # somebody else's folder, above ours
        return False
