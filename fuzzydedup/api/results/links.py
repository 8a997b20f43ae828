"""The result of a link."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np

from fuzzydedup.api.results.clusters import rounded
from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.dedup.clean.records import Rows
from fuzzydedup.dedup.linkage import Linkage


@dataclass(frozen=True, slots=True)
class Link:
    """Two records, one from each table, that are one entity."""

    left_id: str
    right_id: str
    confidence: float
    left: dict[str, str]
    right: dict[str, str]


class Links(Sequence[Link]):
    """The links, the likeliest first. ``columns`` and ``notes`` are as for ``Clusters``."""

    def __init__(
        self, left: MemoryTable, right: MemoryTable, found: Linkage, notes: list[str]
    ) -> None:
        self.columns = found.decisions
        self.mapping = found.mapping
        """The right table's column for each left one that has any."""
        self.notes = notes + found.notes
        self._tables = left, right
        self._pairs = found.pairs

    def __len__(self) -> int:
        return len(self._pairs.left)

    def __iter__(self) -> Iterator[Link]:
        return self._links(slice(None))

    @overload
    def __getitem__(self, index: int) -> Link: ...
    @overload
    def __getitem__(self, index: slice) -> list[Link]: ...
    def __getitem__(self, index: int | slice) -> Link | list[Link]:
        return list(self._links(index)) if isinstance(index, slice) else next(self._links(index))

    def __repr__(self) -> str:
        return f"<{len(self):,} links>"

    def _links(self, index: int | slice) -> Iterator[Link]:
        left, right = self._tables
        chosen = np.atleast_1d(np.arange(len(self))[index])
        ones, others = self._pairs.left[chosen], self._pairs.right[chosen]
        confidence = self._pairs.confidence[chosen]
        for (left_id, one), (right_id, other), sure in zip(
            left.rows(ones), right.rows(others), rounded(confidence), strict=True
        ):
            records = (
                dict(zip(left.names, one, strict=True)),
                dict(zip(right.names, other, strict=True)),
            )
            yield Link(left_id, right_id, sure, *records)


def sides_of(links: Links) -> list[tuple[MemoryTable, Rows]]:
    """Each table and its linked rows. It is a function, to stay off the public class."""
    return list(zip(links._tables, links._pairs[:2], strict=True))
