"""Reading a folder of parts as one table, with every column that any part has."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from io import BytesIO
from itertools import chain, filterfalse
from pathlib import Path

from fuzzydedup.errors import DataError, listed
from fuzzydedup.files.formats import named_format, without_gz
from fuzzydedup.files.readers.arrow.pandas_index import is_unnamed_index
from fuzzydedup.files.readers.folders.file_system import LocalDisk
from fuzzydedup.files.readers.folders.parts import Part, find_parts, partition_columns
from fuzzydedup.files.readers.header import usable_names
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.rejects import Rejects
from fuzzydedup.files.readers.source import binary_format
from fuzzydedup.files.table import Batch, Contents


def read_folder(
    folder: Path, reading: Reading, read_file: Callable[[Path, Reading], Contents]
) -> Contents:
    """Only one part is open at a time, so each is opened twice: for its names, and for its rows."""
    parts = filled_parts(find_parts(LocalDisk(), folder.resolve(), reading.label), reading)
    is_parquet = bool(parts) and holds_parquet(folder, parts, reading)
    if not is_parquet and not partition_columns(parts):
        raise DataError(f"{folder} is a folder, and not one of Parquet parts. Name a file.")

    @contextmanager
    def opened(part: Part, rejects: Rejects | None) -> Iterator[tuple[Contents, Reading]]:
        with ExitStack() as cleanup:
            own = Reading(str(folder / part.path), reading.options, rejects, cleanup)
            names, batches = read_file(folder / part.path, own)
            yield Contents(usable_names(names, own), batches), own

    headers, sizes = [], []
    for part in parts:
        unheard = reading.rejects and Rejects(reading.rejects.path, BytesIO())
        with opened(part, unheard) as (contents, own):
            headers.append(contents.names)
            sizes.append(own.total or 0)
    columns = united_columns(headers, parts)
    note_rare_columns(headers, parts, reading)
    reading.total = sum(sizes)

    def batches() -> Iterator[Batch]:
        before, said = 0, set()
        for part, size in zip(parts, sizes, strict=True):
            with opened(part, reading.rejects) as (contents, own):
                for batch in contents.batches():
                    reading.done = before + own.done
                    yield widened(batch, contents.names, part, columns)
            before += size
            for note in own.notes:  # a guess is stated once, but a count of rows for each part
                guess = note.removeprefix(f"{own.label}: ")
                if guess not in said or guess[0].isdigit():
                    said.add(guess)
                    reading.notes.append(note)

    return Contents(columns, batches)


def filled_parts(parts: list[Part], reading: Reading) -> list[Part]:
    if empty := [str(part.path) for part in parts if not part.size]:
        reading.note(f"files of no bytes are skipped ({listed(empty)})")
    return [part for part in parts if part.size]


def holds_parquet(folder: Path, parts: list[Part], reading: Reading) -> bool:
    """Whether the parts are Parquet. Hive and Athena give theirs no extension."""

    def is_parquet(part: Part) -> bool:
        with suppress(DataError):  # compressed or empty, which its reader deals with
            return binary_format(folder / part.path, reading) == "parquet"
        return False

    kinds = {
        named_format(without_gz(part.path)) or ("parquet" if is_parquet(part) else ""): part.path
        for part in parts
    }
    has_parquet = "parquet" in kinds or is_parquet(parts[0])
    if len(kinds) > 1 and (has_parquet or partition_columns(parts)):
        raise DataError(
            f"{reading.label} is a folder with files of several kinds, such as "
            f"{listed(map(str, kinds.values()))}. Move out those that are no part of the table."
        )
    return has_parquet


def united_columns(headers: Sequence[Sequence[str]], parts: list[Part]) -> list[str]:
    """The parts' columns as they first appear, and then those of the partitions."""
    return list(dict.fromkeys(chain(*headers, partition_columns(parts))))


def note_rare_columns(
    headers: Sequence[Sequence[str]], parts: list[Part], reading: Reading
) -> None:
    held = [{*header, *part.cells} for header, part in zip(headers, parts, strict=True)]
    columns = filterfalse(is_unnamed_index, united_columns(headers, parts))
    if rare := [name for name in columns if not all(name in names for names in held)]:
        reading.note(f"some parts lack columns that others have, and are blank in {listed(rare)}")


def widened(rows: Batch, names: list[str], part: Part, columns: list[str]) -> Batch:
    """A part's rows in the whole table's columns. A folder's name outranks a column of its file."""
    if names == columns and not part.cells:
        return rows
    added = [*part.cells.values(), ""]
    places = {name: place for place, name in enumerate([*names, *part.cells])}
    order = [places.get(column, -1) for column in columns]
    return [[cells[place] for place in order] for cells in (row + added for row in rows)]
