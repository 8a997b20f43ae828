"""Which columns are searched, and how much a match in each one counts."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

from fuzzydedup.errors import Message, UsageError, listed
from fuzzydedup.names import find_column, several

Fields = Mapping[str, float] | Iterable[str] | str
"""Columns, each as ``"name"`` or ``"name^3"``, or a mapping of columns to weights."""

_NOT_WORDS = re.compile(r"https?://\S+|\d{4}-\d\d-\d\d[t \d:.+z-]*|[\d\W_]*", re.IGNORECASE)
# Numbers that people search by, unlike prices and counts. They are long, and seldom repeat.
_CODE = re.compile(r"\+?[\d ()-]{7,20}(?<!\d{4}-\d\d-\d\d)")
_TITLE = re.compile(r"((product|item|full|display)[ _-]?)?(name|title)|product", re.IGNORECASE)
_TITLE_WEIGHT = 2.0


def text_columns(
    columns: list[str], sample_rows: Sequence[Sequence[str]], id_column: str | None
) -> list[str]:
    """The columns worth searching: all but those of quantities, dates and links."""

    def is_text(position: int) -> bool:
        cells = [cell for row in sample_rows if (cell := row[position].strip())]
        others = [
            cell for cell in cells if _NOT_WORDS.fullmatch(cell) and not _CODE.fullmatch(cell)
        ]
        return 2 * len(others) <= len(cells)

    rest = [column for column in columns if column != id_column]
    return [column for column in rest if is_text(columns.index(column))] or rest or columns


def title_of(fields: list[str]) -> str:
    """The field that names a record: the one that is called so, or else the first."""
    return next((field for field in fields if _TITLE.fullmatch(field)), fields[0])


def field_weights(asked: Fields | None, fields: list[str], columns: list[str]) -> tuple[float, ...]:
    """The weight of each searchable field; 0 for those left out. By default the title's is 2."""
    if not asked:
        title = title_of(fields)
        return tuple(_TITLE_WEIGHT if field == title else 1.0 for field in fields)
    if isinstance(asked, Mapping):
        pairs = [(name, asked[name]) for name in several("fields", list(asked))]
    else:
        pairs = [_parse(text, columns) for text in several("fields", asked)]
    weights = dict.fromkeys(fields, 0.0)
    for name, weight in pairs:
        column = columns[find_column(name, columns)]
        if column not in weights:
            raise UsageError(
                Message(
                    f'The column "{column}" is not searchable; these are: {listed(fields)}.',
                    "To change that, ingest the file again and name each column with --field.",
                    request="To change that, ingest the file again and name each column that is "
                    "to be searchable.",
                )
            )
        if not (isinstance(weight, int | float) and 0 < weight < math.inf):
            raise UsageError(
                f'The weight of "{column}" must be a number above 0, as in {column}^2.'
            )
        weights[column] = weight
    return tuple(weights.values())


def _parse(text: str, columns: list[str]) -> tuple[str, float]:
    name, caret, weight = text.rpartition("^")
    if not caret or text in columns:
        return text, 1.0
    try:
        return name, float(weight)
    except ValueError:
        return name, math.nan
