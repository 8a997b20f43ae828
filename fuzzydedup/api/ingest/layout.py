"""Fitting a table's columns to a collection's, and choosing the searchable ones."""

from collections.abc import Iterator, Sequence
from copy import deepcopy

from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.api.records.indexing import FIELDS_CHOSEN, note_variants
from fuzzydedup.errors import DataError, listed
from fuzzydedup.names import find_column
from fuzzydedup.search.query.fields import text_columns
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.editor import Editor


def fit(
    editor: Editor,
    spool: Spool,
    fields: Sequence[str] | None,
    *,
    replaces_all: bool,
    notes: list[str],
) -> bool:
    """Make the collection ready for a table's rows. True if its index must then be made anew."""
    info = editor.info
    before = deepcopy(info)
    rewritten = _fit_columns(editor, spool, replaces_all=replaces_all, notes=notes)
    if spool.ids.name and not spool.ids.fault:
        (info.id_column,) = _known_names([spool.ids.name], info.columns)
    elif info.id_column not in info.columns:
        info.id_column = None
    sample = next(arranged(iter([spool.sample]), spool.table.columns, info.columns))
    _choose_fields(info, sample, fields, before.columns)
    if replaces_all or not info.size:
        note_variants(info, sample)
    if info != before:
        editor.save_info()
    return rewritten or (info.fields, info.settings) != (before.fields, before.settings)


def _fit_columns(editor: Editor, spool: Spool, *, replaces_all: bool, notes: list[str]) -> bool:
    """Give the collection the table's columns. True if the stored records had to be rewritten.

    A table that replaces every record also dictates the order and drops columns; any other only
    adds its new ones at the end.
    """
    info, table = editor.info, spool.table
    old = info.columns
    if replaces_all or not info.size:
        if table.columns == old:
            return False
        places = _old_places(table.columns, old)
        renamed = {
            old[i]: name for name, i in zip(table.columns, places, strict=True) if i is not None
        }
        if info.size and (gone := [name for name in old if name not in renamed]):
            notes.append(
                f"{table.label} no longer has these columns, so they went: {listed(gone)}."
            )
        editor.lay_out(table.columns, places)
        info.fields = [renamed[name] for name in info.fields if name in renamed]
        info.id_column = renamed.get(info.id_column or "")
        return True
    names = _known_names(table.columns, old)
    if set(names) & set(old) <= {spool.ids.name} and min(len(names), len(old)) > bool(
        spool.ids.name
    ):
        raise DataError(
            f'{table.label} ({listed(names)}) shares no column with the collection "{info.name}" '
            f"({listed(old)}). Ingest it on its own, into another --collection."
        )
    if new := [name for name in names if name not in old]:
        notes.append(f"{table.label} brings new columns, blank in other records: {listed(new)}.")
        info.columns = old + new
    return False


def _old_places(columns: Sequence[str], old: Sequence[str]) -> list[int | None]:
    """Where each column was. A new name in the place of one that is gone renames that column."""
    names = _known_names(columns, old)
    vacant = {i for i, name in enumerate(old) if name not in names}
    return [
        old.index(name) if name in old else i if i in vacant else None
        for i, name in enumerate(names)
    ]


def _choose_fields(
    info: CollectionInfo,
    sample: list[list[str]],
    asked: Sequence[str] | None,
    old_columns: Sequence[str],
) -> None:
    """Keep the searchable columns, and judge new columns by their values unless told."""
    if asked:
        info.fields = list(dict.fromkeys(info.columns[find_column(f, info.columns)] for f in asked))
        info.settings[FIELDS_CHOSEN] = True
        return
    kept = [name for name in info.fields if name in info.columns]
    if kept and (info.settings.get(FIELDS_CHOSEN) or (info.size and info.columns == old_columns)):
        info.fields = kept
        return
    texts = text_columns(info.columns, sample, info.id_column)
    if kept and info.size:
        texts = kept + [name for name in texts if name not in (*old_columns, *kept)]
    info.fields = texts
    info.settings.pop(FIELDS_CHOSEN, None)


def arranged(
    batches: Iterator[list[list[str]]], columns: Sequence[str], wanted: Sequence[str]
) -> Iterator[list[list[str]]]:
    """Rows with their cells in the collection's order."""
    names = _known_names(columns, wanted)
    if names == wanted:
        return batches
    places = [names.index(name) if name in names else None for name in wanted]
    return ([["" if i is None else row[i] for i in places] for row in rows] for rows in batches)


def absent_places(columns: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """The places of the collection's columns that a table lacks."""
    names = set(_known_names(columns, wanted))
    return [i for i, name in enumerate(wanted) if name not in names]


def _known_names(columns: Sequence[str], known: Sequence[str]) -> list[str]:
    """The columns' names, spelled as the collection does where only the case differs."""
    unclaimed = {name.casefold(): name for name in known if name not in columns}
    return [name if name in known else unclaimed.pop(name.casefold(), name) for name in columns]
