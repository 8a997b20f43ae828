"""An open table, the same whatever it is read from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

if TYPE_CHECKING:
    from fuzzydedup.files.frames import DataFrame
    from fuzzydedup.files.sheets.cells import ColumnStyles

T = TypeVar("T")
Row = list[str]
Batch = Sequence[Row]
Cell = str | int | float | None
"""What can be written: users' cells are text, and only computed ones are numbers."""

VALUE_COLUMN = "value"
"""The name of the one column of a plain list."""

# Large enough that the work done once a batch vanishes, small enough to stay in the CPU's cache.
_BATCH_ROWS = 2048
_BATCH_CELLS = 200_000


class Ending(Enum):
    """How a file of delimited text ends. Any other is refused if it was cut short."""

    WHOLE = auto()
    NO_LINE_END = auto()
    MID_ROW = auto()


@dataclass(frozen=True, kw_only=True)
class Table:
    """Column names, and rows of text that can be read once."""

    name: str
    """The file's stem, a database's table, "stdin", or "records" for a table in memory."""
    label: str
    """What messages call it."""
    path: Path | None
    address: str | None
    """For a database, its URL without the login, and the table."""
    login: str | None
    """For a database's server, a hash of what else in its URL says whose data is meant."""
    section: str | None
    """The sheet, table or list that was read, of the file's `sections`."""
    sections: Sequence[str]
    columns: list[str]
    """Unique and never blank."""
    notes: list[str]
    """One line for each guess. Reading can add to them, so show them after the last batch."""
    batches: Callable[[], Iterator[Batch]]
    """Yields some rows at a time. Every row is exactly as wide as `columns`."""
    progress: Callable[[], tuple[int, int | None]]
    """How much has been read, and how much there is where that is known, in bytes or in rows."""
    ending: Callable[[], Ending]
    """Ask after the last batch."""
    frame: Callable[[], "DataFrame | None"]
    """After the last batch: the rows that were read of the caller's data frame, if it is one."""
    line_end: str | None
    """That of delimited text or a plain list."""
    styles: Sequence["ColumnStyles | None"]
    """For a workbook, each column's; otherwise empty."""


class Contents(NamedTuple):
    """What each format's reader gives: the names as the file spells them, and the rows."""

    names: list[str]
    batches: Callable[[], Iterator[Batch]]


def batch_size(width: int) -> int:
    return max(1, min(_BATCH_ROWS, _BATCH_CELLS // max(width, 1)))


def batched(rows: Iterable[T], width: int) -> Iterator[list[T]]:
    rest, size = iter(rows), batch_size(width)
    while batch := list(islice(rest, size)):
        yield batch


def is_blank(row: Row) -> bool:
    return not "".join(row).strip()


def used_width(row: Row) -> int:
    """The number of cells up to the last that holds something."""
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width
