"""The cleaned list with the types and formats that its cells had in their workbooks."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fuzzydedup.api.results.merged import Entity
from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.dedup.merge.totals.amounts import Notation
from fuzzydedup.files.sheets.cells import NUMBERS, TWO_WAY_NUMBER, SheetCell, Style, Type

_SUMS = ("total", "sum")
_PLAIN_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


def typed_entities(
    entities: Iterable[Entity], table: MemoryTable, rules: Mapping[str, str]
) -> Iterator[Entity]:
    """The entities for a workbook. ``rules`` are those of the merge that made them."""
    if not table.look.styles:
        yield from entities
        return
    places = {id: place for place, id in enumerate(table.ids(np.arange(table.size)))}
    for entity in entities:
        own = sorted((places[id] for id in entity.ids), key=places[entity.survivor].__ne__)
        texts = [entity.record[name] for name in table.names]
        if len(own) == 1:
            cells = table.typed(own[0], texts)
        else:
            rows = list(map(table.typed, own, table.cells(np.array(own))))
            cells = list(_merged_cells(texts, rows, table, rules))
        yield replace(entity, record=dict(zip(table.names, cells, strict=True)))


def _merged_cells(
    texts: Sequence[str], rows: list[Sequence[str]], table: MemoryTable, rules: Mapping[str, str]
) -> Iterator[str]:
    """A value is the cell that it was picked from, in its own column or, like a second phone
    number, in another. A sum is a number.
    """
    anywhere = {cell: cell for row in reversed(rows) for cell in row}
    for name, text, given in zip(table.names, texts, zip(*rows, strict=True), strict=True):
        if text in given:
            yield given[given.index(text)]
        elif rules.get(name) in _SUMS:
            yield _sum(text, given, table.look.styles.get(name, ()))
        else:
            yield anywhere.get(text, text) if text else text


def _sum(text: str, addends: Sequence[str], usual: Sequence[Style]) -> str:
    """In the format of its addends, or else of its column. In a column of texts it stays one."""
    styles = [*(cell.style for cell in addends if isinstance(cell, SheetCell)), *usual]
    style = next((style for style in styles if style.type in NUMBERS), None)
    if style is None:
        return text
    has_point = not TWO_WAY_NUMBER.fullmatch(text) or any(map(_is_fraction, addends))
    if has_point and _PLAIN_NUMBER.fullmatch(text):
        return SheetCell.of(text, style, float(text))
    amount = Notation([text, *addends]).read(text)
    return SheetCell.of(text, style, float(amount.value)) if amount else text


def _is_fraction(cell: str) -> bool:
    return cell.style.type is Type.FRACTION if isinstance(cell, SheetCell) else "." in cell
