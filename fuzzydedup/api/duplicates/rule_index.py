"""The keys that a collection's rows have under its hard rules, for matching and explaining."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.records import Hashes
from fuzzydedup.dedup.cluster.cluster_ids import NO_ID
from fuzzydedup.dedup.cluster.rules import RuleKeys, Rules, differ
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.store.snapshot import Snapshot
from fuzzydedup.text.column import Column, encode_columns


class RuleIndex(NamedTuple):
    """``keys`` are by row number. A row that is gone keeps its keys."""

    rules: Rules
    keys: RuleKeys

    @classmethod
    def of(cls, snapshot: Snapshot, settings: Settings) -> "RuleIndex | None":
        """None without rules."""
        apart, together = list(settings.apart), list(settings.together)
        if not apart + together:
            return None
        numbers, columns = _read(snapshot, apart + together, 0)
        rules = Rules.of(settings, columns)
        nothing = RuleKeys(*(np.zeros((0, len(names)), np.uint64) for names in (apart, together)))
        return cls(rules, nothing).extended(numbers, columns, snapshot.info.next_row)

    def following(self, snapshot: Snapshot) -> "RuleIndex":
        """The same with the rows that were added since."""
        start, stop = len(self.keys.apart), snapshot.info.next_row
        return (
            self.extended(*_read(snapshot, self.rules.columns, start), stop)
            if start < stop
            else self
        )

    def held(self, numbers: list[int], clusters: NDArray[np.int64]) -> Hashes:
        """For each of some rows, the keys for staying apart that its cluster has."""
        own, held = clusters.take(numbers, mode="clip"), self.keys.apart[numbers]
        members = np.flatnonzero(np.isin(clusters, own[own != NO_ID]))
        members = members[members < len(self.keys.apart)]
        for place, cluster in enumerate(own.tolist()):
            theirs = self.keys.apart[members[clusters[members] == cluster]]
            held[place] = np.maximum(held[place], theirs.max(axis=0, initial=0))
        return held

    def applied(
        self, record: dict[str, str], clusters: NDArray[np.int64]
    ) -> tuple[NDArray[np.bool_], list[int]]:
        """Whether each row is barred from a record, and the other rows that a rule joins it to."""
        names = self.rules.columns
        asked = self.rules.keys(encode_columns(names, [[[record.get(n, "") for n in names]]]))
        is_barred = differ(self.keys.apart, asked.apart).any(axis=1)
        of_row = clusters[np.arange(len(self.keys.apart)).clip(max=len(clusters) - 1)]
        is_barred |= np.isin(of_row, of_row[is_barred]) & (of_row != NO_ID)
        is_shared = ((self.keys.together == asked.together) & (asked.together != 0)).any(axis=1)
        return is_barred, np.flatnonzero(is_shared & ~is_barred).tolist()

    def extended(self, numbers: list[int], columns: list[Column], size: int) -> "RuleIndex":
        grown = [np.pad(keys, ((0, size - len(keys)), (0, 0))) for keys in self.keys]
        for keys, added in zip(grown, self.rules.keys(columns), strict=True):
            keys[numbers] = added
        return self._replace(keys=RuleKeys(*grown))


def _read(snapshot: Snapshot, names: list[str], start: int) -> tuple[list[int], list[Column]]:
    places, numbers, batches = list(map(snapshot.info.columns.index, names)), [], []
    for rows in snapshot.scan(start=start):
        numbers += rows.numbers
        batches.append([[cells[place] for place in places] for cells in rows.cells])
    return numbers, encode_columns(names, batches)
