"""Matching the rows of two tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from fuzzydedup.api.clusters import rounded
from fuzzydedup.api.loaded import Loaded, LoadedFile
from fuzzydedup.api.settings import Fields, compared, settle
from fuzzydedup.dedup import link as engine
from fuzzydedup.files import ReadOptions, TableSource, open_tables
from fuzzydedup.progress import Progress, silent

if TYPE_CHECKING:
    from fuzzydedup.api.collection import Collection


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
        self, left: Loaded, right: Loaded, found: engine.Linkage, notes: list[str]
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


def link(
    left: "TableSource | Collection",
    right: "TableSource | Collection",
    *,
    one_to_one: bool = False,
    mapping: Mapping[str, str] | None = None,
    id: str | None = None,
    fields: Fields = (),
    ignore: Iterable[str] = (),
    threshold: float | None = None,
    workers: int | None = None,
    progress: Progress = silent,
    **reading: Any,
) -> Links:
    """Match the rows of two tables or collections.

    Columns are paired by their names and values, or by ``mapping`` from left to right. With
    ``one_to_one`` a row gets at most one partner. ``id`` is a column name, or two as "LEFT=RIGHT".
    The other options are as for ``dedup``, and name columns as the left table does.
    """
    from fuzzydedup.api.collection import Collection

    left_id, _, right_id = (id or "").partition("=")
    files = [side for side in (left, right) if not isinstance(side, Collection)]
    with open_tables(files, ReadOptions(**reading)) as opened:
        unread = iter(opened)
        one, other = (
            side._load(progress)
            if isinstance(side, Collection)
            else LoadedFile(next(unread), id_column or None, progress)
            for side, id_column in ((left, left_id), (right, right_id or left_id))
        )
        settings = settle(one.names, one.id_column, fields, ignore, threshold, workers)
        sides = compared(one, settings), compared(other, settings)
        found = engine.link(*sides, settings, mapping, one_to_one, progress)
    return Links(one, other, found, [note for table in opened for note in table.notes])
