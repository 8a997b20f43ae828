"""Matching the rows of two tables."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from fuzzydedup.api.options import Fields, compared, settle
from fuzzydedup.api.results.links import Links
from fuzzydedup.api.tables.memory_table import FileTable
from fuzzydedup.dedup import linkage
from fuzzydedup.files import ReadOptions, TableSource, open_tables
from fuzzydedup.progress import Progress, silent
from fuzzydedup.threads import thread_count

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
    from fuzzydedup.api.collection import Collection, stored
    from fuzzydedup.api.tables.collection_table import load_table

    left_id, _, right_id = (id or "").partition("=")
    files = [side for side in (left, right) if not isinstance(side, Collection)]
    with open_tables(files, ReadOptions(**reading)) as opened:
        unread = iter(opened)
        one, other = (
            load_table(stored(side), progress)
            if isinstance(side, Collection)
            else FileTable(next(unread), id_column or None, progress, thread_count(workers))
            for side, id_column in ((left, left_id), (right, right_id or left_id))
        )
        settings = settle(
            one.names, one.id_column, fields, ignore, threshold, workers, apart, together
        )
        sides = compared(one, settings), compared(other, settings)
        found = linkage.link(*sides, settings, mapping, one_to_one, progress)
    return Links(one, other, found, [note for table in opened for note in table.notes])
