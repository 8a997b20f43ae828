"""The state of reading one table: what every format's reader is given and reports to."""

import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fuzzydedup.errors import DataError, Message
from fuzzydedup.files.options import ReadOptions
from fuzzydedup.files.readers.rejects import Rejects
from fuzzydedup.files.table import Ending

if TYPE_CHECKING:
    from fuzzydedup.files.sheets.cells import ColumnStyles


@dataclass
class Reading:
    label: str
    options: ReadOptions
    rejects: Rejects | None
    cleanup: ExitStack
    """Closed with the table."""
    unit: str = "line"
    """What a position in this source is called."""
    name: str | None = None
    address: str | None = None
    login: str | None = None
    ending: Ending = Ending.WHOLE
    frame: Callable[[list[str]], Any] | None = None
    """Gives the caller's data frame, given the names that its columns were read under."""
    rejected: list[int] = field(default_factory=list)
    section: str | None = None
    sections: Sequence[str] = ()
    line_end: str | None = None
    styles: Sequence["ColumnStyles"] = ()
    done: int = 0
    total: int | None = None
    notes: list[str] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)
    _firsts: dict[str, tuple[int, int]] = field(default_factory=dict)  # note's index, position

    def note(self, guess: str) -> None:
        self.notes.append(f"{self.label}: {guess}.")

    def tally(self, what: str, position: int) -> None:
        """Count a row in the one note that stands for all rows of its kind."""
        if what not in self._firsts:
            self._firsts[what] = len(self.notes), position
            self.notes.append("")
        self._counts[what] += 1
        index, first = self._firsts[what]
        count = self._counts[what]
        rows = f"{count:,} rows {what}, the first" if count > 1 else f"1 row {what},"
        self.notes[index] = f"{self.label}: {rows} at {self.unit} {first}."

    def error(
        self, problem: str, advice: str, position: int | None = None, *, flag: str = ""
    ) -> DataError:
        """``flag`` is more advice, which holds only where options can be given."""
        where = self.label if position is None else f"{self.label}, {self.unit} {position}"
        return DataError(Message(f"{where}: {problem}.", f"{advice}{flag}.", request=f"{advice}."))

    def empty(self) -> DataError:
        return DataError(f"{self.label} is empty: it has no columns and no rows.")

    def reject(self, position: int, text: str, problem: str, advice: str) -> None:
        """Set a bad row aside if there is a file for that, and otherwise stop."""
        if self.rejects is None:
            flag = ", or set such rows aside with --rejects FILE"
            raise self.error(problem, advice, position, flag=flag)
        self.rejected.append(position)
        self.rejects.add(self.label, position, problem, text)
        self.tally(f"set aside in {self.rejects.path}", position)

    def scratch_file(self) -> Path:
        """A private path that is removed when the table is closed."""
        folder = tempfile.TemporaryDirectory(prefix="fuzzydedup-")
        return Path(self.cleanup.enter_context(folder)) / "data"
