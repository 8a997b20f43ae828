"""Fitting a table's columns to a collection's, and choosing the searchable ones."""

from collections.abc import Sequence

from fuzzydedup.api.ingest.renames import find_renames, rename_columns
from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.api.records.departures import lay_out_departed
from fuzzydedup.api.records.files import file_names
from fuzzydedup.api.records.indexing import FIELDS_CHOSEN, HANDLE, note_variants
from fuzzydedup.api.saved_options import applicable, standing_settings
from fuzzydedup.api.tables.id_column import NOT_IDS
from fuzzydedup.errors import DataError, listed
from fuzzydedup.names import find_column
from fuzzydedup.search.query.fields import text_columns
from fuzzydedup.store.catalogue import CollectionInfo
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Source


def follow_renamed(
    editor: Editor, spool: Spool, source: Source, notes: list[str], *, is_id_named: bool
) -> None:
    """Let a column that a file's next version has renamed be the same column.

    The only file renames it in the collection. One of several has it stored under the old name.
    """
    info, table = editor.info, spool.table
    names = _known_names(table.columns, info.columns)
    renamed = find_renames(editor, spool, source, names)
    told = listed(f'"{old}" is now "{new}"' for old, new in renamed.items())
    id_column = renamed.get(info.id_column or "")
    if list(file_names(editor)) == [source]:
        respelled = {a: b for a, b in zip(names, table.columns, strict=True) if a != b}
        if renamed or respelled:
            rename_columns(editor, renamed | respelled)
        notes += [f"In {table.label}, {told}."] * bool(renamed)
    elif renamed:
        old_names = {new: old for old, new in renamed.items()}
        spool.rename([old_names.get(name, name) for name in table.columns])
        notes.append(f"In {table.label}, {told}. The collection's other files keep the old name.")
    if id_column and not is_id_named:
        spool.check_ids(names.index(id_column))


def fit(
    editor: Editor,
    spool: Spool,
    fields: Sequence[str] | None,
    before: CollectionInfo,
    *,
    replaces_all: bool,
    notes: list[str],
) -> bool:
    """Make the collection ready for a table's rows. True if its index, which was made for the
    collection as it was ``before``, must then be made anew.
    """
    info, old_columns = editor.info, editor.info.columns
    rewritten = _fit_columns(editor, spool, replaces_all=replaces_all, notes=notes)
    if spool.ids.name and not spool.ids.fault:
        (info.id_column,) = _known_names([spool.ids.name], info.columns)
        info.settings.get(NOT_IDS, {}).pop(info.id_column, None)
    elif info.id_column not in info.columns:
        info.id_column = None
    places = places_in(spool.table.columns, info.columns)
    sample = [["" if i is None else row[i] for i in places] for row in spool.sample]
    _choose_fields(info, sample, fields, old_columns)
    if replaces_all or not info.size:
        note_variants(info, sample)
    if info != before:
        editor.save_info()
    layouts = ((each.fields, each.settings.get(HANDLE)) for each in (info, before))
    return rewritten or next(layouts) != next(layouts)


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
        places = places_in(old, table.columns)
        kept = {old[i]: n for n, i in zip(table.columns, places, strict=True) if i is not None}
        if info.size and (gone := [name for name in old if name not in kept]):
            notes.append(
                f"{table.label} no longer has these columns, so they went: {listed(gone)}."
            )
            notes += applicable(standing_settings(editor), table.columns)[1]
        lay_out_departed(editor, places)
        editor.lay_out(table.columns, places)
        info.fields = [kept[name] for name in info.fields if name in kept]
        info.id_column = kept.get(info.id_column or "")
        return True
    refuse_unrelated(info, spool)
    names = _known_names(table.columns, old)
    if new := [name for name in names if name not in old]:
        notes.append(f"{table.label} brings new columns, blank in other records: {listed(new)}.")
        info.columns = old + new
    return False


def refuse_unrelated(info: CollectionInfo, spool: Spool) -> None:
    """Refuse a table that has no column of the collection's but its ids."""
    names, old, id_name = (
        _known_names(spool.table.columns, info.columns),
        info.columns,
        spool.ids.name,
    )
    if set(names) & set(old) <= {id_name} and min(len(names), len(old)) > bool(id_name):
        raise DataError(
            f"{spool.table.label} ({listed(names)}) shares no column with the collection "
            f'"{info.name}" ({listed(old)}). Ingest it on its own, into another --collection.'
        )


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


def places_in(columns: Sequence[str], wanted: Sequence[str]) -> list[int | None]:
    """The place among ``columns`` of each one that is wanted, if it is there."""
    names = _known_names(columns, wanted)
    return [names.index(name) if name in names else None for name in wanted]


def _known_names(columns: Sequence[str], known: Sequence[str]) -> list[str]:
    """The columns' names, spelled as the collection does where only the case differs."""
    unclaimed = {name.casefold(): name for name in known if name not in columns}
    return [name if name in known else unclaimed.pop(name.casefold(), name) for name in columns]
