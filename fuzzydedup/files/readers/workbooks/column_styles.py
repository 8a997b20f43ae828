"""The styles of a sheet's columns, from the files that the parsing process leaves."""

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from fuzzydedup.files.sheets.cells import TEXTS, ColumnStyles, Style, Type, guessed
from fuzzydedup.files.table import Row

_MOST_USUAL = 12  # styles of a column, besides those of its texts and blanks


def side_files(copy: Path) -> tuple[Path, Path]:
    """Where the cells' codes and numbers are, row after row, beside the file of their texts."""
    return copy.with_suffix(".codes"), copy.with_suffix(".numbers")


def column_styles(
    copy: Path, styles: Sequence[Style], span: int, skipped: int, rows: Iterable[Row]
) -> list[ColumnStyles]:
    """``span`` is the width of the sheet, and ``skipped`` the number of rows above ``rows``."""
    codes, numbers = array("I"), array("d")
    codes_file, numbers_file = side_files(copy)
    codes.frombytes(codes_file.read_bytes())
    numbers.frombytes(numbers_file.read_bytes())
    del codes[: skipped * span], numbers[: skipped * span]
    own_codes = [codes[place::span] for place in range(span)]
    counts = [Counter({styles[c]: n for c, n in Counter(own).items()}) for own in own_codes]
    typed = [[s for s, _ in own.most_common() if s.type not in TEXTS] for own in counts]

    # Texts that could be taken for the typed cells of their column, as "12" among numbers.
    lookalikes = [0] * span
    mixed = [p for p in range(span) if typed[p] and any(s.type is Type.TEXT for s in counts[p])]
    for number, row in enumerate(rows if mixed else ()):
        for place in mixed:
            if styles[own_codes[place][number]].type is Type.TEXT:
                cell = guessed(row[place], typed[place][:_MOST_USUAL])
                lookalikes[place] += cell.style.type is not Type.TEXT
    return [
        ColumnStyles(
            styles,
            own_codes[place],
            numbers[place::span] if typed[place] else None,
            _usual(counts[place], typed[place][:_MOST_USUAL], lookalikes[place]),
        )
        for place in range(span)
    ]


def _usual(counts: Counter[Style], typed: list[Style], lookalikes: int) -> list[Style]:
    """The typed styles, the commonest first, with text ranked by its lookalikes alone."""
    blank, text = ([s for s, _ in counts.most_common() if s.type is t][:1] for t in TEXTS)
    ahead = sum(counts[style] > lookalikes for style in typed)
    return [*typed[:ahead], *text, *typed[ahead:], *blank]
