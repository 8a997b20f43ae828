"""The cleaned list: one row for each entity."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from fuzzydedup.api.tables.id_column import own_id_column
from fuzzydedup.api.tables.memory_table import MemoryTable, Places
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.headers import hint_of
from fuzzydedup.dedup.merge.merger import Merger
from fuzzydedup.dedup.merge.plan import Plan
from fuzzydedup.dedup.merge.rules import parse_rules
from fuzzydedup.dedup.profile.profiler import profile, sample_rows
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.text.column import free_names


class Dropped(NamedTuple):
    """A value that is not kept: whose it was, and what its column holds instead."""

    cluster_id: int
    id: str
    column: str
    value: str
    kept: str


@dataclass(frozen=True, slots=True)
class Entity:
    """A cluster as one record, with the ids of the records that it was made from."""

    cluster_id: int
    ids: list[str]
    record: dict[str, str]
    dropped: list[Dropped] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """The entity as the commands write it in JSON."""
        return {
            "cluster_id": self.cluster_id,
            "size": len(self.ids),
            "ids": self.ids,
            "record": self.record,
        }


def flat_columns(names: Sequence[str]) -> list[str]:
    """The names over an entity as one row."""
    return [*free_names(("cluster_id", "cluster_size", "source_ids"), names), *names]


def flat_row(entity: Entity) -> tuple[int | str, ...]:
    return entity.cluster_id, len(entity.ids), ";".join(entity.ids), *entity.record.values()


class Merged(Iterator[Entity]):
    """The entities, made one by one. ``places`` has the rows of one cluster after another."""

    def __init__(
        self,
        table: MemoryTable,
        compared: Sequence[Field],
        keep: Mapping[str, str],
        *,
        sizes: Mapping[int, int],
        places: Places,
    ) -> None:
        asked = parse_rules(keep, table.names)
        self.columns = table.names
        self.rules: dict[str, str] = {}
        """Each column's rule as asked or, by what it holds, consent, total, slot, label or list."""
        self.notes: list[str] = []
        self._entities: Iterator[Entity] = iter(())
        if table.size:
            id_column = table.id_column or own_id_column(table.columns)
            plan = Plan(table.columns, _all_fields(table, compared), asked, id_column)
            self.rules = plan.defaults() | {name: rule.name for name, rule in plan.asked.items()}
            self.notes = plan.notes
            self._entities = _entities(table, Merger(plan), id_column, sizes, places)

    def __next__(self) -> Entity:
        return next(self._entities)


def _entities(
    table: MemoryTable,
    merger: Merger,
    id_column: str | None,
    sizes: Mapping[int, int],
    places: Places,
) -> Iterator[Entity]:
    order = {name: place for place, name in enumerate(table.names)}
    members = zip(places.tolist(), table.rows(places), strict=True)

    def own_id(id: str, cells: Sequence[str]) -> str:
        if id_column in (None, table.id_column):
            return id
        return own if (own := cells[order[str(id_column)]]).strip() else f"#{id}"

    for cluster_id, size in sizes.items():
        if size == 1:
            _, (id, cells) = next(members)
            yield Entity(cluster_id, [id], dict(zip(table.names, cells, strict=True)))
            continue
        rows = dict(islice(members, size))
        record, losses = merger.merge(list(rows))
        dropped = [
            Dropped(cluster_id, own_id(*rows[row]), column, value, record[column])
            for row, column, value in sorted(losses, key=lambda x: (order[x.column], x.row))
            if column != table.id_column  # those are among the entity's ids
        ]
        yield Entity(cluster_id, [id for id, _ in rows.values()], record, dropped)


def _all_fields(table: MemoryTable, compared: Sequence[Field]) -> Sequence[Field]:
    """What the columns hold, compared or not. Those that were compared keep their kinds."""
    kinds: dict[str, str | None] = {
        name: None for name in table.data_names if hint_of(name) != "provenance"
    }
    if kinds.keys() <= {name for field in compared for name in field.columns}:
        return compared
    kinds |= {s.column: field.kind for field in compared for s in field.sources if not s.is_part}
    return profile(sample_rows(table.columns), Settings(kinds)).fields
