"""An open table, the same whatever it is read from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

Row = list[str]

# Large enough that the work done once a batch vanishes, small enough to stay in the CPU's cache.
BATCH_ROWS = 2048


@dataclass(frozen=True, kw_only=True)
class Table:
    """Column names, and rows of text that can be read once."""

    name: str
    """The file's stem, "stdin", or "records" for a table in memory."""
    label: str
    """What messages call it."""
    path: Path | None
    columns: list[str]
    """Unique and never blank."""
    notes: list[str]
    """One line for each guess. Reading can add to them, so show them after the last batch."""
    batches: Callable[[], Iterator[list[Row]]]
    """Yields lists of rows. Every row is exactly as wide as `columns`."""
    progress: Callable[[], tuple[int, int | None]]
    """How much has been read, and how much there is where that is known, in bytes or in rows."""
