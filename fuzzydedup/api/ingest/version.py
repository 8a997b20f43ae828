"""One table on its way into a collection."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from fuzzydedup.api.ingest.spool import Spool
from fuzzydedup.store.snapshot import Source
from fuzzydedup.text.column import Column, encode_columns


@dataclass(kw_only=True)
class Version:
    spool: Spool
    source: Source
    like: Source
    """The source whose rows it is most like: its own, unless it is a copy of another."""
    is_first: bool
    """Whether its source has had no version before."""
    mirror: bool
    """Whether it replaces what its source held. If not, its rows are only added or updated."""
    track: bool
    """False for added records, which belong to no file."""
    names: list[str]
    """The collection's columns."""
    places: list[int | None]
    """For each of those, its place in the table."""
    new_columns: list[int]
    """The collection's columns that it is the first to have."""
    id_place: int | None
    """The collection's column that is to give the ids."""
    is_id_named: bool
    """Whether the user named that column."""
    prefix: str
    """What goes before those ids."""

    @property
    def label(self) -> str:
        return self.spool.table.label

    @property
    def absent(self) -> list[int]:
        """The collection's columns that it says nothing of."""
        return [i for i, place in enumerate(self.places) if place is None and self.track]

    @cached_property
    def sample(self) -> list[Column]:
        """The first rows, under the collection's columns."""
        return encode_columns(self.names, [self._arranged(self.spool.sample)])

    def batches(self) -> Iterator[list[list[str]]]:
        """The rows, with their cells in the collection's order."""
        return map(self._arranged, self.spool.batches())

    def _arranged(self, rows: list[list[str]]) -> list[list[str]]:
        if self.places == list(range(len(self.spool.table.columns))):
            return rows
        return [["" if i is None else row[i] for i in self.places] for row in rows]

    def own_ids(self) -> Iterator[str]:
        """The ids that its rows bring, if it has a column of them."""
        place = None if self.id_place is None else self.places[self.id_place]
        if place is not None:
            yield from (self.prefix + row[place] for rows in self.spool.batches() for row in rows)
