"""Dedup by the exact rule: rows whose normalised values are within k edits."""

from collections.abc import Iterator

import numpy as np

from fuzzydedup.api.results.clusters import Clusters, Pair, arrays_of
from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.dedup.cluster.cluster_ids import number_clusters
from fuzzydedup.dedup.exact_rule import EditRule
from fuzzydedup.dedup.profile.profiler import ColumnUse
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import UsageError, listed
from fuzzydedup.progress import Progress


class ExactClusters(Clusters):
    """The rule holds or it does not, so every confidence is 1."""

    def __init__(self, table: MemoryTable, settings: Settings, progress: Progress) -> None:
        max_edits = settings.max_edits
        assert max_edits is not None
        names = _columns_of_rule(table, settings)
        columns = [table.columns[table.names.index(name)] for name in names]
        progress("Comparing", 0, None)
        self._rule = EditRule(columns, max_edits, settings.metric, settings.workers)
        super().__init__(
            table,
            number_clusters(self._rule.labels()),
            np.ones(table.size, np.float32),
            columns=[ColumnUse(name, "text", f"up to {max_edits} edits apart") for name in names],
            fields=None,
            notes=(),
            settings=settings,
        )

    def pairs(self) -> Iterator[Pair]:
        """Exactly the pairs within the bound; a cluster also holds their chains."""
        ids = arrays_of(self).table.ids
        for left, right in self._rule.pairs():
            yield from map(Pair, ids(left), ids(right), [1.0] * len(left))


def _columns_of_rule(table: MemoryTable, settings: Settings) -> list[str]:
    if settings.threshold is not None or any(settings.fields.values()):
        raise UsageError(
            "--max-edits is an exact rule, so it takes no --threshold and no kind after a --field."
        )
    if settings.apart or settings.together:
        raise UsageError("--max-edits is the only rule, so it takes no --apart and no --together.")
    others = [name for name in table.names if name not in (*table.unfit, *settings.ignore)]
    if not settings.fields and len(others) != 1:
        raise UsageError(f"--max-edits needs a --field to compare. Choose from: {listed(others)}.")
    return list(settings.fields) or others
