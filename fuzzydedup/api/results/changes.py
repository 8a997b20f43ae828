"""What an ingest did to the records, and a dedup to their clusters."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple


@dataclass
class Changes:
    """Counts of records, and one note for each guess or surprise."""

    added: int = 0
    updated: int = 0
    removed: int = 0
    unchanged: int = 0
    ids: list[str] = field(default_factory=list)
    """For a list given to ``Collection.add``, each record's id. A file's could fill the memory."""
    notes: list[str] = field(default_factory=list)


class ClusterChange(NamedTuple):
    """A record whose cluster is not what it was. ``id`` is blank if that was forgotten with it."""

    change: Literal["added", "removed", "joined", "split"]
    id: str
    old_cluster_id: int | None
    cluster_id: int | None
