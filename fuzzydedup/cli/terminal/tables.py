"""Tables for people to read."""

from collections.abc import Iterable, Sequence
from itertools import islice

from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from fuzzydedup.cli.terminal.console import console, note, printable
from fuzzydedup.errors import listed

MOST_ROWS = 1000  # more is no use on a screen, and Rich lays out only a few thousand a second

_WIDEST_COLUMN = 60
_NARROWEST_CUT = 22  # rather than cut columns shorter than this, leave the last ones out
_LONGEST_CELL = 500
_GAP = 2

Shown = Text | str | int | float | None


def print_rows(
    columns: Sequence[str], rows: Iterable[Sequence[Shown]], *, band_by: str | None = None
) -> None:
    """Print the first rows and the columns that fit, and say what was left out."""
    shown = list(islice(rows, MOST_ROWS + 1))
    more = len(shown) > MOST_ROWS
    del shown[MOST_ROWS:]
    screen = console()
    cells = [[_text(cell) for cell in row] for row in shown]
    wanted = [
        min(_WIDEST_COLUMN, max([cell_len(name), *(row[i].cell_len for row in cells)]))
        for i, name in enumerate(columns)
    ]
    widths = _fit(wanted, screen.width) if screen.is_terminal else wanted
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
        table.add_row(*row[: len(widths)])
    screen.print(table)

    if hidden := columns[len(widths) :]:
        note([f"No room for {listed(hidden)}. A wider window, --format csv or -o FILE shows all."])
    if more:
        note([f"These are the first {MOST_ROWS:,} rows. --format csv or -o FILE gives them all."])


def _text(cell: Shown) -> Text:
    if isinstance(cell, Text):
        return cell
    text = "" if cell is None else f"{cell:.2f}" if isinstance(cell, float) else str(cell)
    return Text(printable(text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"))


def _fit(wanted: list[int], room: int) -> list[int]:
    """Widths for as many of the first columns as fit, cutting the widest ones first."""
    for kept in range(min(len(wanted), room // _GAP), 0, -1):
        for widest in range(_WIDEST_COLUMN, _NARROWEST_CUT - 1, -1):
            widths = [min(width, widest) for width in wanted[:kept]]
            if sum(widths) + _GAP * (kept - 1) <= room:
                return widths
    return [room]
