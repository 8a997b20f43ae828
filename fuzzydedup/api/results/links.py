"""The result of a link."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np

from fuzzydedup.api.results.clusters import rounded
from fuzzydedup.api.results.frames import joined_frame
from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.dedup.clean.records import Rows
from fuzzydedup.dedup.linkage import Linkage
from fuzzydedup.text.html_table import SHOWN, html_table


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

    def to_frame(self) -> Any:
        """The fuzzy join: ``left_id``, ``right_id``, ``confidence``, and the columns of both rows
        as ``left.NAME`` and ``right.NAME``.

        It is the left table's kind of data frame, with its index. Types are kept, and a pandas
        frame that has no column of ids is known by its index.
        """
        return joined_frame(self._tables, self._pairs[:2], rounded(self._pairs.confidence))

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

    def _repr_html_(self) -> str:
        def row(id: str, record: dict[str, str], names: Iterable[str]) -> list[str]:
            return [id, *(joint_value(record, name) for name in names)]

        groups = [
            [
                [f"{link.confidence:.2f}", *row(link.left_id, link.left, self.mapping)],
                ["", *row(link.right_id, link.right, self.mapping.values())],
            ]
            for link in self[:SHOWN]
        ]
        header = ["confidence", "id", *self.mapping]
        return html_table(repr(self)[1:-1], header, groups, notes=self.notes)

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


def joint_value(record: dict[str, str], joint_name: str) -> str:
    """The cell of a name in ``Links.mapping``, which may stand for several columns."""
    if joint_name in record:
        return record[joint_name]
    return " ".join(record.get(name, "") for name in joint_name.split(" + "))
