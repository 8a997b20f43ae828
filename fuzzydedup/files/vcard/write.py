"""Writing rows as cards."""

from collections.abc import Iterable, Sequence
from typing import TextIO

from fuzzydedup.files.table import Cell
from fuzzydedup.files.vcard.card import lines_of
from fuzzydedup.files.vcard.columns import CARD, COLUMNS, card_from, named
from fuzzydedup.files.vcard.merge import united
from fuzzydedup.files.vcard.other_columns import Reader


def write_cards(stream: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    own = [name for name in columns if name in COLUMNS and CARD in columns]
    reader = Reader([name for name in columns if name not in own])
    for row in rows:
        cells = {n: "" if cell is None else str(cell) for n, cell in zip(columns, row, strict=True)}
        card = card_from({name: cells[name] for name in own})
        if more := reader.card(cells):
            card = united([card, more], {})
        stream.writelines(lines_of(named(card)))
