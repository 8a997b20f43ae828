"""Matching the rows of two tables."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from fuzzydedup.api.options import Fields, compared, for_table, settings_from
from fuzzydedup.api.results.links import Links
from fuzzydedup.api.tables.memory_table import FileTable
from fuzzydedup.dedup import linkage
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.files import ReadOptions, TableSource, open_tables
from fuzzydedup.progress import Progress, silent

if TYPE_CHECKING:
    from fuzzydedup.api.collection import Collection


def link(
    left: "TableSource | Collection",
    right: "TableSource | Collection",
    *,
    one_to_one: bool = False,
    mapping: Mapping[str, str] | None = None,
    id: str | None = None,
    fields: Fields = (),
    ignore: Iterable[str] = (),
    threshold: float | None = None,
    apart: Iterable[str] = (),
    together: Iterable[str] = (),
    workers: int | None = None,
    progress: Progress = silent,
    **reading: Any,
) -> Links:
    """Match the rows of two tables or collections.

    Columns are paired by their names and values, or by ``mapping`` from left to right. With
    ``one_to_one`` a row gets at most one partner. ``id`` is a column name, or two as "LEFT=RIGHT".
    The other options are as for ``dedup``, and name columns as the left table does.
    """
    settings = settings_from(
        fields=fields,
        ignore=ignore,
        threshold=threshold,
        apart=apart,
        together=together,
        workers=workers,
    )
    options = ReadOptions(**reading)
    return link_tables(left, right, settings, id, mapping, options, progress, one_to_one=one_to_one)


def link_tables(
    left: "TableSource | Collection",
    right: "TableSource | Collection",
    settings: Settings,
    id: str | None,
    mapping: Mapping[str, str] | None,
    reading: ReadOptions,
    progress: Progress,
    *,
    one_to_one: bool,
) -> Links:
    from fuzzydedup.api.collection import Collection, stored
    from fuzzydedup.api.tables.collection_table import load_table

    left_id, _, right_id = (id or "").partition("=")
    files = [side for side in (left, right) if not isinstance(side, Collection)]
    with open_tables(files, reading) as opened:
        unread = iter(opened)
        one, other = (
            load_table(stored(side), progress)
            if isinstance(side, Collection)
            else FileTable(next(unread), id_column or None, progress, settings.threads)
            for side, id_column in ((left, left_id), (right, right_id or left_id))
        )
        settings = for_table(settings, one.names, one.id_column)
        sides = compared(one, settings), compared(other, settings)
        found = linkage.link(*sides, settings, mapping, one_to_one, progress)
    return Links(one, other, found, [note for table in opened for note in table.notes])
