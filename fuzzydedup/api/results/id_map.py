"""Which record of each cluster lives on, and the map from the ids of the others to its id."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fuzzydedup.api.tables.memory_table import MemoryTable, Places
from fuzzydedup.errors import listed

_MOST_NAMED = 5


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
        self._seniority: Sequence[int] = range(table.size)
        order: Places | slice = slice(None)
        if table.seniority:
            order = np.argsort(table.seniority())
            self._ranks = self._seniority = np.argsort(order).tolist()
        if rule is not None and table.size:
            from fuzzydedup.dedup.merge.survivor import survivor_ranks

            ranks = survivor_ranks(rule, [c.take(order) for c in table.columns], self.notes)
            self._ranks = list(map(ranks.__getitem__, self._seniority))

    def of(self, rows: list[int]) -> int:
        """The row of a cluster that survives. Where the rule leaves a choice, the most senior."""

        def key(row: int, has_id: bool) -> tuple[int, ...]:
            rank = self._ranks[row]
            return rank * self._is_ranked, not has_id, rank, self._seniority[row], row

        return min(map(key, rows, self._table.has_own_id(np.array(rows))))[-1]

    def changes(
        self, clusters: Iterable[tuple[int, list[int], list[float]]], labels: Places
    ) -> Iterator[IdChange]:
        """The id map, from each cluster's id, rows and confidences, and every row's cluster.

        An id that several rows have comes once. If they are in different clusters it is not
        retired, as it lives on elsewhere or would have two successors.
        """
        spread, spared = self._spread_ids(labels), dict[str, None]()
        for cluster_id, rows, confidences in clusters:
            ids, kept = self._table.own_ids(np.array(rows)), rows.index(self.of(rows))
            for id, confidence in dict(zip(ids, confidences, strict=True)).items():
                if id != ids[kept] and id in spread:
                    spared[id] = None
                elif id != ids[kept]:
                    yield IdChange(id, ids[kept], cluster_id, min(confidence, confidences[kept]))
        if spared:
            named = listed(list(spared)[:_MOST_NAMED]) + ", ..." * (len(spared) > _MOST_NAMED)
            self.notes.append(
                f"The id map leaves out the ids that rows of another cluster have too: {named}. "
                f"--together {listed(self._table.own_id_columns[:1])} would join such rows."
            )

    def _spread_ids(self, labels: Places) -> set[str]:
        if self._table.own_id_columns in ([], [self._table.id_column]):
            return set()
        firsts: dict[str, int] = {}
        holders = zip(self._table.own_ids(np.arange(len(labels))), labels.tolist(), strict=True)
        return {id for id, cluster in holders if firsts.setdefault(id, cluster) != cluster}
