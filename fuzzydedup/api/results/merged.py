"""The cleaned list: one row for each entity."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from fuzzydedup.api.results.id_map import Survivors
from fuzzydedup.api.results.merged_cards import CardMerger
from fuzzydedup.api.tables.memory_table import MemoryTable, Places
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.headers import hint_of
from fuzzydedup.dedup.merge.merger import Merger
from fuzzydedup.dedup.merge.plan import Plan
from fuzzydedup.dedup.merge.rules import parse_rules
from fuzzydedup.dedup.profile.profiler import profile, sample_rows
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.files.vcard.columns import CARD, COLUMNS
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
    survivor: str = ""
    """The one of the ``ids`` whose record lives on."""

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
    """The entities, made one by one. ``places`` has the rows of one cluster after another.

    ``duplicates`` has the rows of every cluster of several, whether it is among them or not.
    """

    def __init__(
        self,
        table: MemoryTable,
        compared: Sequence[Field],
        keep: Mapping[str, str],
        survivors: Survivors,
        *,
        sizes: Mapping[int, int],
        places: Places,
        duplicates: Iterable[list[int]],
    ) -> None:
        asked = parse_rules(keep, table.names)
        self.columns = table.names
        self.rules: dict[str, str] = {}
        """Each column's rule as asked or, by what it holds, one such as consent or total."""
        self.notes: list[str] = []
        """Warnings. Those on conflicts are added after the last entity."""
        self._entities: Iterator[Entity] = iter(())
        if table.size:
            fields = _all_fields(table, compared)
            ids, source = table.own_id_columns, table.source_column
            plan = Plan(table.columns, fields, asked, ids, source, table.files)
            for name in table.look.styles.keys() & plan.values.keys():
                plan.values[name].is_typed = partial(table.has_number, table.names.index(name))
            self.rules = plan.defaults() | {name: rule.name for name, rule in plan.asked.items()}
            self.notes = plan.notes
            cards = None
            if CARD in table.names:
                cards = CardMerger(table, plan, survivors, duplicates)
                unruled = set(COLUMNS) - plan.asked.keys()
                self.rules = {n: rule for n, rule in self.rules.items() if n not in unruled}
            self._entities = _entities(table, Merger(plan), cards, survivors, sizes, places)

    def __next__(self) -> Entity:
        return next(self._entities)


def _entities(
    table: MemoryTable,
    merger: Merger,
    cards: CardMerger | None,
    survivors: Survivors,
    sizes: Mapping[int, int],
    places: Places,
) -> Iterator[Entity]:
    order = {name: place for place, name in enumerate(table.names)}
    members = zip(places.tolist(), table.rows(places), strict=True)
    for cluster_id, size in sizes.items():
        if size == 1:
            _, (id, cells) = next(members)
            record = dict(zip(table.names, cells, strict=True))
            yield Entity(cluster_id, [id], cards.renamed(record) if cards else record, [], id)
            continue
        rows = dict(islice(members, size))
        survivor = survivors.of(list(rows))
        record, losses = merger.merge(list(rows), survivor)
        if cards:
            record, losses = cards.merge(list(rows), survivor, record, losses)
        # A table's ids are among the entity's.
        losses = [loss for loss in losses if loss.column != table.id_column]
        losses.sort(key=lambda loss: (order[loss.column], loss.row))
        owners = table.own_ids(np.array([loss.row for loss in losses])) if losses else []
        dropped = [
            Dropped(cluster_id, owner, column, value, record[column])
            for owner, (_, column, value) in zip(owners, losses, strict=True)
        ]
        ids = [id for id, _ in rows.values()]
        yield Entity(cluster_id, ids, record, dropped, rows[survivor][0])
    merger.conclude()


def _all_fields(table: MemoryTable, compared: Sequence[Field]) -> Sequence[Field]:
    """What the columns hold, compared or not. Those that were compared keep their kinds."""
    kinds: dict[str, str | None] = {
        name: None for name in table.data_names if hint_of(name) != "provenance"
    }
    if kinds.keys() <= {name for field in compared for name in field.columns}:
        return compared
    kinds |= {s.column: field.kind for field in compared for s in field.sources if not s.is_part}
    return profile(sample_rows(table.columns), Settings(kinds)).fields
