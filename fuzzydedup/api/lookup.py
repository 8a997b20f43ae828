"""Finding records by the ids that a user gave."""

from fuzzydedup.errors import NotFoundError, listed
from fuzzydedup.store.snapshot import Rows, Snapshot


def fetch_all(snapshot: Snapshot, ids: list[str]) -> Rows:
    """The records with these ids, every one of which must exist."""
    rows = snapshot.fetch_ids(ids)
    if len(rows.ids) < len(ids):
        found = set(rows.ids)
        missing = listed(f'"{id}"' for id in ids if id not in found)
        raise NotFoundError(f'"{snapshot.info.name}" has no record with the id {missing}.')
    return rows
