"""Finding records by the ids or filters that a user gave."""

from collections.abc import Iterable

from fuzzydedup.errors import NotFoundError, UsageError, listed
from fuzzydedup.search.filters import parse_filter
from fuzzydedup.store.snapshot import Rows, Snapshot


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
    ids, filters = ([given] if isinstance(given, str) else list(given) for given in (ids, filters))
    if not filters:
        return sorted(fetch_all(snapshot, list(dict.fromkeys(map(str, ids)))).numbers)
    if ids:
        raise UsageError("Give ids or filters, not both.")
    conditions = [parse_filter(text, snapshot.info.columns) for text in filters]
    return [
        number
        for rows in snapshot.scan()
        for number, cells in zip(rows.numbers, rows.cells, strict=True)
        if all(condition.accepts(cells) for condition in conditions)
    ]
