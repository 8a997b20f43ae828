"""Alignments drawn for a terminal. Marks carry what the colours do, so plain text loses nothing."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.cells import cell_len
from rich.text import Text

from fuzzydedup.cli.terminal.console import printable
from fuzzydedup.dp.script import Edit, EditScript, columns

_MARKS = {"keep": "|", "replace": "*", "swap": "x", "delete": "-", "insert": "+"}
_STYLES = {
    "keep": "",
    "replace": "bold yellow",
    "swap": "bold magenta",
    "delete": "bold red",
    "insert": "bold green",
}


def _visible(text: str) -> str:
    """Give every character a place of its own: a combining mark goes on a dotted circle."""
    return "".join(char if cell_len(char) else "◌" + char for char in printable(text))


def stacked(script: EditScript, a: str, width: int) -> Iterator[Text]:
    """The strings one above the other with marks between, in as many bands as the width needs."""
    band: list[tuple[str, str, str, str]] = []
    used = 0
    for op, old, new in columns(script, a):
        old, new = _visible(old), _visible(new)
        cells = max(cell_len(old), cell_len(new))
        if band and used + cells > width:
            yield _band(band)
            band, used = [], 0
        old, new = (part + (" " if part else "-") * (cells - cell_len(part)) for part in (old, new))
        band.append((op, old, _MARKS[op] * cells, new))
        used += cells
    if band:
        yield _band(band)


def _band(band: Sequence[tuple[str, str, str, str]]) -> Text:
    runs = [(_STYLES[op], list(run)) for op, run in groupby(band, key=lambda column: column[0])]
    return Text("\n").join(
        Text.assemble(*(("".join(column[line] for column in run), style) for style, run in runs))
        for line in (1, 2, 3)
    )


def operations(edits: Sequence[Edit]) -> Text:
    """A line for each edit, with its position in the first string."""
    text = Text()
    for op, source, _, old, new in edits:
        change = " → ".join(f'"{_visible(part)}"' for part in (old, new) if part)
        text.append(f"{op:<8}", _STYLES[op]).append(f"{change} at {source}\n")
    text.rstrip()
    return text


def table(cells: Sequence[Sequence[int]], a: str, b: str, script: EditScript) -> Text:
    """The table, with the cells on a script's path in brackets."""
    path = [(0, 0)]
    for _, old, new in columns(script, a):
        path.append((path[-1][0] + len(old), path[-1][1] + len(new)))
    marked = set(path)
    digits = len(str(max(map(max, cells))))

    def label(char: str, width: int) -> str:
        return " " * (width - cell_len(_visible(char))) + _visible(char)

    lines = [Text("  " + "".join(label(char, digits + 1) + " " for char in " " + b), "bold")]
    for i, char in enumerate(" " + a):
        line = Text.assemble(
            (label(char, 2), "bold"),
            *(
                (f"[{cell:>{digits}}]", "bold cyan") if (i, j) in marked else f" {cell:>{digits}} "
                for j, cell in enumerate(cells[i])
            ),
        )
        lines.append(line)
    return Text("\n").join(lines)
