"""Which record of each cluster lives on, and the map from the ids of the others to its id."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fuzzydedup.api.tables.memory_table import MemoryTable


class IdChange(NamedTuple):
    """A record that goes away. ``confidence`` is the lower of its own and the survivor's."""

    old_id: str
    surviving_id: str
    cluster_id: int
    confidence: float


class Survivors:
    """A row with no id of its own survives only if none has one, or if it is ranked first."""

    def __init__(self, table: MemoryTable, rule: str | None) -> None:
        self.notes: list[str] = []
        self._table, self._is_ranked = table, "=" in str(rule)
        self._ranks: Sequence[int] = range(table.size)
        if rule is not None and table.size:
            from fuzzydedup.dedup.merge.survivor import survivor_ranks

            self._ranks = survivor_ranks(rule, table.columns, self.notes)

    def of(self, rows: list[int]) -> int:
        lacks_id = (not has for has in self._table.has_own_id(np.array(rows)))
        keys = zip(lacks_id, map(self._ranks.__getitem__, rows), rows, strict=True)
        return min(keys, key=lambda key: (key[1] * self._is_ranked, key))[2]

    def changes(self, clusters: Iterable[tuple[int, list[int], list[float]]]) -> Iterator[IdChange]:
        """From each cluster's id, rows and confidences. An id that several rows have comes once."""
        for cluster_id, rows, confidences in clusters:
            ids, kept = self._table.own_ids(np.array(rows)), rows.index(self.of(rows))
            for id, confidence in dict(zip(ids, confidences, strict=True)).items():
                if id != ids[kept]:
                    yield IdChange(id, ids[kept], cluster_id, min(confidence, confidences[kept]))
