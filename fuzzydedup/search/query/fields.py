"""Which columns are searched, and how much a match in each one counts."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

from fuzzydedup.errors import Message, UsageError, listed
from fuzzydedup.names import find_column, several
from fuzzydedup.search.refine.lists import names_a_list

Fields = Mapping[str, float] | Iterable[str] | str
"""Columns, each as ``"name"`` or ``"name^3"``, or a mapping of columns to weights."""

_NOT_WORDS = re.compile(r"https?://\S+|\d{4}-\d\d-\d\d[t \d:.+z-]*|[\d\W_]*", re.IGNORECASE)
# Numbers that people search by, unlike prices and counts. They are long, or seldom repeat.
_LONG_CODE = re.compile(r"'?\+?[\d ()-]{7,20}(?<!\d{4}-\d\d-\d\d)")
_SHORT_CODE = re.compile(r"'?\d{4,}")
_CODE_NAME = re.compile(
    r"sku|bar ?code|isbn|(?<![a-z])(ean|upc|gtin|mpn|plu)|(item|part|art\w*|model|product|stock)"
    r"[ ._-]*(n[or]|num|#|code)|ref(erence)?$",
    re.IGNORECASE,
)
_QUANTITY_NAME = re.compile(
    r"pr[ei]+[csxz]|cost|amount|total|qty|quantity|count|sales|sold|stock|views|grams|weight|year"
    r"|revenue|salary|population|rank|score",
    re.IGNORECASE,
)
# A shop's settings for each article. Its "manual" and "active" would match every record.
_SETTING_NAME = re.compile(r"polic|fulfil|tracker|weight unit|option\d name|^vcard$", re.IGNORECASE)
_TITLE = re.compile(r"((product|item|full|display)[ _-]?)?(name|title)|product", re.IGNORECASE)
_DESCRIPTION = re.compile(r"descr|beschr|body|details|summary|notes|comment|описан", re.IGNORECASE)
_PERSON = re.compile(r"(first|given|last|family|sur)[ _-]?name", re.IGNORECASE)
_TITLE_WEIGHT = 2.0


def text_columns(
    columns: list[str], sample_rows: Sequence[Sequence[str]], id_column: str | None
) -> list[str]:
    """The columns worth searching: all but those of quantities, dates, links and settings."""

    def is_text(position: int, name: str) -> bool:
        cells = [cell for row in sample_rows if (cell := row[position].strip())]
        if _CODE_NAME.search(name):
            return True
        is_switch = bool(cells) and {cell.lower() for cell in cells} <= {"true", "false"}
        if name == id_column or is_switch or _SETTING_NAME.search(name):
            return False
        may_be_codes = len(set(cells)) > 0.9 * len(cells) and not _QUANTITY_NAME.search(name)
        code = _LONG_CODE.fullmatch
        others = [cell for cell in cells if _NOT_WORDS.fullmatch(cell) and not code(cell)]
        others = [cell for cell in others if not (may_be_codes and _SHORT_CODE.fullmatch(cell))]
        return 2 * len(others) <= len(cells)

    rest = [column for column in columns if column != id_column]
    return [name for place, name in enumerate(columns) if is_text(place, name)] or rest or columns


def title_of(fields: list[str]) -> str:
    """The field that names a record: the one that is called so, or else the first but codes."""
    words = [field for field in fields if not _CODE_NAME.search(field)] or fields
    named = next(filter(_PERSON.fullmatch, fields), None)  # whose "Title" is Mr or Dr
    return named or next(filter(_TITLE.fullmatch, fields), words[0])


def is_prose(field: str) -> bool | None:
    """Whether a column's name says that it holds sentences, or a list; None if it says neither."""
    return True if _DESCRIPTION.search(field) else False if names_a_list(field) else None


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
