"""Tables for people to read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions
from rich.measure import Measurement
from rich.table import Table
from rich.text import Text

from fuzzydedup.cli.terminal.console import console, note, printable
from fuzzydedup.errors import listed

MOST_ROWS = 1000  # more is no use on a screen, and Rich lays out only a few thousand a second

_WIDEST_COLUMN = 60
_NARROWEST_CUT = 20  # rather than cut columns shorter than this, leave the last ones out
_LONGEST_WORD = 48  # such as an e-mail address, that is kept in one piece
_LONGEST_CELL = 500
_MOST_NAMED = 3
_GAP = 2

Shown = Text | str | int | float | None


@dataclass(frozen=True)
class Breakable:
    """A cell whose long words, such as an e-mail address, are broken where a reader would."""

    text: Text

    def __rich_measure__(self, screen: Console, options: ConsoleOptions) -> Measurement:
        return Measurement.get(screen, options, self.text)

    def __rich_console__(self, screen: Console, options: ConsoleOptions) -> Iterator[Text]:
        plain, breaks = self.text.plain, []
        for word in re.finditer(r"\S+", plain):
            start, end = word.span()
            while cell_len(plain[start:end]) > options.max_width:
                marks = [
                    at
                    for at in range(start + 1, min(end, start + options.max_width + 1))
                    if plain[at] in "@./"
                ]
                if not marks:
                    break
                start = max(marks, key=lambda at: (plain[at] == "@", at))
                breaks.append(start)
        yield Text("\n").join(self.text.divide(breaks)) if breaks else self.text


def print_rows(
    columns: Sequence[str], rows: Iterable[Sequence[Shown]], *, band_by: str | None = None
) -> None:
    """Print the first rows and the columns that fit, and say what was left out."""
    shown = list(islice(rows, MOST_ROWS + 1))
    more = len(shown) > MOST_ROWS
    del shown[MOST_ROWS:]
    screen = console()
    cells = [[_text(cell) for cell in row] for row in shown]
    sizes = [_sizes(name, [row[i] for row in cells]) for i, name in enumerate(columns)]
    widths = _fit(sizes, screen.width) if screen.is_terminal else [size.whole for size in sizes]
    if not screen.is_terminal:
        screen.width = sum(widths) + _GAP * len(widths)

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for i, width in enumerate(widths):
        is_number = bool(shown) and isinstance(shown[0][i], int | float)
        table.add_column(
            Text(printable(columns[i])),
            width=width,
            justify="right" if is_number else "left",
            overflow="fold",
        )
    band = None if band_by is None else columns.index(band_by)
    for i, row in enumerate(cells):
        if band is not None and i and shown[i][band] != shown[i - 1][band]:
            table.add_section()
        table.add_row(*map(Breakable, row[: len(widths)]))
    screen.print(table)

    if hidden := columns[len(widths) :]:
        more_columns = len(hidden) - _MOST_NAMED
        names = (
            listed(hidden)
            if more_columns < 2
            else f"{listed(hidden[:_MOST_NAMED])} and {more_columns} more columns"
        )
        note([f"No room for {names}. A wider window, --format csv or -o FILE shows all."])
    if more:
        note([f"These are the first {MOST_ROWS:,} rows. --format csv or -o FILE gives them all."])


def _text(cell: Shown) -> Text:
    if isinstance(cell, Text):
        return cell
    text = "" if cell is None else f"{cell:.2f}" if isinstance(cell, float) else str(cell)
    return Text(printable(text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"))


class _Sizes(NamedTuple):
    """The widths of a column at which nothing wraps, only its name does, and no word is broken."""

    whole: int
    cells: int
    least: int


def _sizes(name: str, cells: list[Text]) -> _Sizes:
    def longest(texts: Iterable[str]) -> int:
        return min(max(map(cell_len, texts), default=1), _WIDEST_COLUMN)

    texts = [cell.plain for cell in cells]
    word = longest(w for text in texts for w in text.split() if len(w) <= _LONGEST_WORD)
    header = min(longest(name.split()), _NARROWEST_CUT)
    own = max(longest(texts), header, 1)
    least = max(word, min(own, _NARROWEST_CUT), header)
    return _Sizes(max(longest([name]), own), own, least)


def _fit(sizes: list[_Sizes], room: int) -> list[int]:
    """Widths for as many of the first columns as fit. Names wrap first, then the widest cells."""
    if sum(size.whole + _GAP for size in sizes) - _GAP <= room:
        return [size.whole for size in sizes]
    for kept in range(min(len(sizes), room // _GAP), 0, -1):
        for widest in range(_WIDEST_COLUMN, _NARROWEST_CUT - 1, -1):
            widths = [max(min(size.cells, widest), size.least) for size in sizes[:kept]]
            spare = room - sum(widths) - _GAP * (kept - 1)
            if spare >= 0:
                return _with_one_more(widths, sizes[kept:], spare)
    return [room]


def _with_one_more(widths: list[int], rest: list[_Sizes], spare: int) -> list[int]:
    """Better to break a few long words than to leave a wide gap."""
    return [*widths, spare - _GAP] if rest and spare - _GAP >= _NARROWEST_CUT else widths
