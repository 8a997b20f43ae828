"""Finding records by the ids or filters that a user gave."""

from collections.abc import Iterable
from functools import cache, partial

from fuzzydedup.errors import NotFoundError, UsageError, listed
from fuzzydedup.names import one_or_several, several
from fuzzydedup.search.refine.dates import Dates, Votes, count_votes
from fuzzydedup.search.refine.filters import Filter, parse_filter
from fuzzydedup.search.refine.lists import holds_lists
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.snapshot import Rows, Snapshot

_ROWS_TO_SHOW_LISTS = 500


def fetch_all(snapshot: Snapshot, ids: list[str]) -> Rows:
    """The records with these ids, every one of which must exist."""
    rows = snapshot.fetch_ids(ids)
    if len(rows.ids) < len(ids):
        found = set(rows.ids)
        missing = listed(f'"{id}"' for id in ids if id not in found)
        raise NotFoundError(f'"{snapshot.info.name}" has no record with the id {missing}.')
    return rows


def select_rows(
    snapshot: Snapshot, ids: Iterable[str] | str, filters: Iterable[str] | str
) -> list[int]:
    """The row numbers, in order, of the records with these ids or that meet all these filters."""
    ids, filters = one_or_several(ids), several("filters", filters)
    if not filters:
        return sorted(fetch_all(snapshot, list(dict.fromkeys(map(str, ids)))).numbers)
    if ids:
        raise UsageError("Give ids or filters, not both.")
    conditions = [parse_filter(text, snapshot.info.columns) for text in filters]
    votes = cache(partial(_votes, snapshot))
    names = snapshot.info.columns
    readers = [Dates(names[c.column], partial(votes, c.column)) for c in conditions]
    listed_in = [is_list_column(snapshot, c.column) for c in conditions]
    tests = list(zip(conditions, readers, listed_in, strict=True))
    return [
        number
        for rows in snapshot.scan()
        for number, cells in zip(rows.numbers, rows.cells, strict=True)
        if _meets(cells, tests)
    ]


def is_list_column(snapshot: Snapshot, column: int) -> bool:
    """By the first records, so that no query has a say in it."""
    first = next(snapshot.scan(batch=_ROWS_TO_SHOW_LISTS), None)
    cells = [row[column] for row in first.cells] if first else []
    return holds_lists(snapshot.info.columns[column], cells)


def _votes(snapshot: Snapshot, column: int) -> Votes:
    return count_votes(cells[column] for rows in snapshot.scan() for cells in rows.cells)


def _meets(cells: list[str], tests: list[tuple[Filter, Dates, bool]]) -> bool:
    """Whether a record meets every condition. It is an error if that rests on a guessed date."""
    doubt = None
    for condition, dates, is_list in tests:
        dates.doubt = None
        if not condition.accepts(cells[condition.column], dates, is_list) and not dates.doubt:
            return False
        doubt = doubt or dates.doubt
    if doubt:
        raise UsageError(f"{doubt} Name the records by id, or write their dates as 2024-05-31.")
    return True


def first_records(collection: StoredCollection, count: int) -> dict[str, dict[str, str]]:
    """The oldest few records, by id."""
    with collection.reading() as snapshot:
        _, ids, rows = next(snapshot.scan(batch=count), Rows([], [], []))
        columns = snapshot.info.columns
    return {id: dict(zip(columns, cells, strict=True)) for id, cells in zip(ids, rows, strict=True)}
