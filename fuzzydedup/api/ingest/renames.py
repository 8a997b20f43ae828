"""Recognising a column that has a new name in a file's next version, by its values."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import islice

from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.api.records.indexing import HANDLE
from fuzzydedup.api.records.suppression import RECIPES
from fuzzydedup.api.saved_options import follow_renames
from fuzzydedup.api.tables.id_column import NOT_IDS, counts_rows
from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.store import cells
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Source
from fuzzydedup.text.column import encode_columns

_SAMPLE_ROWS = 2000
_FEWEST_MET = 0.1  # of the rows
_FEWEST_KEPT = 0.7  # of a column's values; the rest may have been edited


def find_renames(editor: Editor, spool: Spool, source: Source, names: list[str]) -> dict[str, str]:
    """The new name of each column that the table, whose columns are ``names``, has renamed.

    That is a new column in which the same rows have the same values. Failing that, it is one that
    stands in its place, if their names share a word or the values cannot tell.
    """
    old = editor.info.columns
    gone, new = [name for name in old if name not in names], [n for n in names if n not in old]
    if not (gone and new):
        return {}
    texts = [record.text for record in islice(editor.stored_from(source), _SAMPLE_ROWS)]
    sample = {c.name: c for c in encode_columns(old, [cells.decode(texts, len(old))])}
    shared = [
        column
        for name, column in sample.items()
        if name in names and not counts_rows(column, editor.info.size, in_order=False)
    ]
    anchor = max(shared, key=lambda column: len(column.texts), default=None)
    anchors = anchor.cells() if anchor else [""] * len(texts)
    wanted = {_plain(cell) for name in gone for cell in sample[name].values} - {""}

    seen: dict[str, defaultdict[str, set[str]]] = {name: defaultdict(set) for name in new}
    known, met = set(anchors), set[str]()
    places, at = [names.index(name) for name in new], names.index(anchor.name) if anchor else None
    for row in (row for rows in spool.batches() for row in rows):
        if (own := "" if at is None else row[at]) in known:
            met.add(own)
            for name, place in zip(new, places, strict=True):
                if (cell := _plain(row[place])) in wanted:
                    seen[name][own].add(cell)

    if len(met) < _FEWEST_MET * min(len(known), spool.size):
        return {}  # these are other rows
    ranked = []
    for before in gone:
        rows = zip(anchors, map(_plain, sample[before].cells()), strict=True)
        filled = Counter((own, cell) for own, cell in rows if cell and own in met)
        for after in new:
            kept = sum(n for (own, cell), n in filled.items() if cell in seen[after][own])
            is_in_place = old.index(before) == names.index(after)
            words = len(set(header_words(before).split()) & set(header_words(after).split()))
            share = kept / max(filled.total(), 1)
            if share >= _FEWEST_KEPT or (anchor and is_in_place and (words or not filled)):
                ranked.append((round(share, 1), words, is_in_place, before, after))
    renamed: dict[str, str] = {}
    for *_, before, after in sorted(ranked, reverse=True):
        if before not in renamed and after not in renamed.values():
            renamed[before] = after
    return {name: renamed[name] for name in gone if name in renamed}


def rename_columns(editor: Editor, renamed: Mapping[str, str]) -> None:
    """Rename some of a collection's columns, wherever it names them."""

    def followed(name: str) -> str:
        return renamed.get(name, name)

    info, settings = editor.info, editor.info.settings
    info.columns, info.fields = list(map(followed, info.columns)), list(map(followed, info.fields))
    info.id_column = info.id_column and followed(info.id_column)
    if HANDLE in settings:
        settings[HANDLE] = followed(settings[HANDLE])
    if NOT_IDS in settings:
        settings[NOT_IDS] = {followed(name): how for name, how in settings[NOT_IDS].items()}
    if RECIPES in settings:
        settings[RECIPES] = [[list(map(followed, r)) for r in own] for own in settings[RECIPES]]
    follow_renames(editor, renamed)


def _plain(cell: str) -> str:
    return cell.strip().casefold()
