"""Finding the row of column names, and making the names usable.

A row is scored as a header against the rows below it. A usual column name speaks for it, and so
does a word on top of a column of numbers, dates or addresses. A cell that is itself such a value,
or that comes again further down, speaks against it. The first row is the header unless it scores
below zero, or is a title: a sparse row above one that scores better.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fuzzydedup.files import limits
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.table import Row

SAMPLE_ROWS = 200
NAME_SCORE = 2
"""What one usual column name is worth."""

_MOST_TITLE_ROWS = 30
_COLUMNS_JUDGED = 50
_NAME_WORDS = """
    id key code no number sku ref name names first last given family middle full surname firstname
    lastname fullname username user customer client contact company organisation organization
    email e mail phone telephone tel mobile fax address addr street city town state county country
    zip postal postcode zipcode date of birth dob age sex gender title description text value
    product item brand category type price amount quantity qty status note notes comment url year
    query entity cluster vorname nachname strasse straße ort plz preis nom prénom adresse ville prix
    nombre apellido dirección ciudad precio nome cognome naam
"""
_USUAL_WORDS = frozenset(_NAME_WORDS.split())
_WORD = re.compile(r"[^\W\d_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
# Begins like a number, date, phone number or house number; a code; an e-mail or web address.
_VALUE = re.compile(r"[-+($€£#]*\d(?!(st|nd|rd|th)\b)|[A-Z]{1,4}-?\d{3}|[^@\s]+@\w|https?://")
_YEAR = re.compile(r"(19|20)\d\d")


class Line(NamedTuple):
    """A row that is not blank, and where it begins."""

    number: int
    cells: Row


class Header(NamedTuple):
    position: int
    """Of the likeliest row, in the sample."""
    score: int
    """Above zero it holds names, below zero data; at zero nothing tells."""


def find_header(sample: Sequence[Line]) -> Header:
    best = Header(0, _score(sample, 0))
    most_filled = _filled(sample[0].cells)
    for position in range(1, min(len(sample), _MOST_TITLE_ROWS + 1)):
        above, line = sample[position - 1], sample[position]
        filled = _filled(line.cells)
        is_set_apart = line.number > above.number + 1 or above.cells[0].startswith("#")
        if filled > most_filled or is_set_apart:
            score = _score(sample, position)
            is_clear = score > best.score and (filled >= 2 * most_filled or score >= 2 * NAME_SCORE)
            is_only_a_title = most_filled == 1 and filled > 2 and score >= max(best.score, 0)
            if is_clear or is_only_a_title:
                best = Header(position, score)
        most_filled = max(most_filled, filled)
    return best


def settle_header(sample: Sequence[Line], reading: Reading) -> Line | None:
    """The header that the user named, or else the likeliest, with any guess noted."""
    unit, wanted = reading.unit, reading.options.header
    if wanted is not None:
        header = next((line for line in sample if line.number == wanted), None)
        if wanted and header is None:
            advice = f"Give --header the {unit} of the column names, or 0 if there is none"
            raise reading.error(f"no row of names begins at {unit} {wanted}", advice)
        return header
    position, score = find_header(sample)
    header = sample[position]
    if score < 0:
        reading.note(
            f"{unit} {header.number} looks like data, so the columns are numbered; "
            f"--header {header.number} takes it for their names"
        )
        return None
    if position:
        reading.note(
            f"the column names are in {unit} {header.number}, and what is above is skipped; "
            "--header overrules"
        )
    elif score == 0:
        reading.note(f"{unit} {header.number} is taken for column names; --header 0 if it is data")
    return header


def numbered_columns(width: int) -> list[str]:
    return [f"column_{number}" for number in range(1, width + 1)]


def usable_names(names: Sequence[str], reading: Reading) -> list[str]:
    """Trim the names, number the blank ones and tell repeated ones apart."""
    if not names:
        raise reading.empty()
    if len(names) > limits.MAX_COLUMNS:
        raise reading.error(limits.too_many_columns(), "Keep only the columns that you need")
    trimmed = [name.strip().strip("\ufeff") for name in names]
    given = set(trimmed)
    columns: dict[str, None] = {}
    copies: dict[str, int] = {}
    changes = []
    for number, name in enumerate(trimmed, start=1):
        column = base = name or f"column_{number}"
        while column in columns or (column != name and column in given):
            copies[base] = copies.get(base, 1) + 1
            column = f"{base}_{copies[base]}"
        if column != name:
            changes.append(column)
        columns[column] = None
    if changes:
        shown = ", ".join(changes[:5]) + (", ..." if len(changes) > 5 else "")
        reading.note(f"blank or repeated column names became {shown}")
    return list(columns)


def is_usual_name(cell: str) -> bool:
    words = _WORD.findall(_CAMEL_HUMP.sub(" ", cell[:100]).lower())
    return bool(words) and _USUAL_WORDS.issuperset(words) and words not in (["no"], ["e"], ["of"])


def _filled(cells: Row) -> int:
    return sum(1 for cell in cells if cell.strip())


def is_value(cell: str) -> bool:
    return _VALUE.match(cell) is not None


def _score(sample: Sequence[Line], position: int) -> int:
    cells = [cell.strip() for cell in sample[position].cells[:_COLUMNS_JUDGED]]
    below = [line.cells for line in sample[position + 1 : position + 50]]
    years = [int(cell) for cell in cells if _YEAR.fullmatch(cell)]
    has_year_columns = len(years) > 1 and years == list(range(years[0], years[0] + len(years)))
    score = 0
    for i, cell in enumerate(cells):
        if cell and not (has_year_columns and _YEAR.fullmatch(cell)):
            column = [value for row in below if i < len(row) and (value := row[i].strip())]
            score += _vote(cell, column)
    # Files that were joined end to end repeat the whole header, which is no sign of data.
    return (
        max(score, 0)
        if sample[position].cells in below and not any(map(is_value, cells))
        else score
    )


def _vote(cell: str, column: list[str]) -> int:
    holds_values = sum(map(is_value, column)) > 0.8 * len(column)
    if is_value(cell):
        is_unlike = _WORD.search(cell) and not any(map(_WORD.search, column))  # "2024 sales"
        return -1 if not column or (holds_values and not is_unlike) else 0
    if is_usual_name(cell):
        return NAME_SCORE
    if holds_values:
        return 1
    return -1 if len(cell) > 1 and cell in column else 0
