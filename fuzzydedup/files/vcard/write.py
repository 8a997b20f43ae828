"""Writing rows as cards."""

from collections.abc import Iterable, Sequence
from typing import TextIO

from fuzzydedup.files.table import Cell
from fuzzydedup.files.vcard.card import lines_of, version_of
from fuzzydedup.files.vcard.columns import CARD, COLUMNS, named
from fuzzydedup.files.vcard.edit import card_from
from fuzzydedup.files.vcard.grammar import well_formed
from fuzzydedup.files.vcard.merge import united
from fuzzydedup.files.vcard.other_columns import Reader

_OF_A_MERGED_LIST = {"cluster_id", "cluster_size", "source_ids"}  # of no use to an address book


def write_cards(stream: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    own = [name for name in columns if name in COLUMNS and CARD in columns]
    ours = _OF_A_MERGED_LIST if _OF_A_MERGED_LIST.issubset(columns) else ()
    reader = Reader([name for name in columns if name not in (*own, *ours)])
    for row in rows:
        cells = {n: "" if cell is None else str(cell) for n, cell in zip(columns, row, strict=True)}
        card = card_from({name: cells[name] for name in own})
        more = reader.card(cells, version_of(card))
        if len(more) > 1:  # than its version
            card = united([card, more], {})
        stream.writelines(lines_of(well_formed(named(card))))
