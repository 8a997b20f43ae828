"""The cleaned list: one row for each entity."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

import numpy as np

from fuzzydedup.api.clusters import Clusters
from fuzzydedup.api.loaded import Loaded
from fuzzydedup.dedup.headers import hint_of
from fuzzydedup.dedup.profile import profile, sample_rows
from fuzzydedup.dedup.scheme import Field
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.dedup.survivor import RULES, Rule, Survivors
from fuzzydedup.errors import UsageError, find_column, unknown
from fuzzydedup.text.column import Column, free_names
from fuzzydedup.text.dates import parse_date, writes_day_first

_SAMPLE = 200
_CLOCK = re.compile(r"(\d\d?):(\d\d(?::\d\d)?)\S*\s*([ap]m)?", re.IGNORECASE)
_CHANGED = re.compile("updat|modif|chang|last", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Entity:
    """A cluster as one record, with the ids of the records that it was made from."""

    cluster_id: int
    ids: list[str]
    record: dict[str, str]

    def to_dict(self) -> dict[str, Any]:
        """The entity as the commands write it in JSON."""
        return {
            "cluster_id": self.cluster_id,
            "size": len(self.ids),
            "ids": self.ids,
            "record": self.record,
        }

    def _flat(self) -> tuple[int | str, ...]:
        return self.cluster_id, len(self.ids), ";".join(self.ids), *self.record.values()


def flat_columns(clusters: Clusters) -> list[str]:
    """The names over an entity as one row."""
    names = clusters._table.names
    return [*free_names(("cluster_id", "cluster_size", "source_ids"), names), *names]


def merge(clusters: Clusters, keep: Mapping[str, str]) -> Iterator[Entity]:
    """The entities in the order of their first rows. The id column keeps the first row's id."""
    if not isinstance(keep, Mapping) or not all(
        isinstance(text, str) for item in keep.items() for text in item
    ):
        raise UsageError(f'keep maps columns to rules, as in {{"email": "newest"}}, not {keep!r}.')
    table = clusters._table
    rules = _rules(table, keep)
    if not table.size:
        return iter(())
    survivors = Survivors(table.columns, _all_fields(table, clusters._fields or ()), rules)

    def entities() -> Iterator[Entity]:
        order = np.argsort(clusters._places[clusters._starts])
        places = clusters._places_in(order)
        members = zip(places.tolist(), table.rows(places), strict=True)
        for id, size in zip(
            clusters._ids[order].tolist(), clusters._sizes[order].tolist(), strict=True
        ):
            rows = dict(islice(members, size))
            if size > 1:
                record = survivors.merge(list(rows))
            else:
                record = dict(zip(table.names, *(cells for _, cells in rows.values()), strict=True))
            yield Entity(id, [id for id, _ in rows.values()], record)

    return entities()


def _all_fields(table: Loaded, compared: Sequence[Field]) -> Sequence[Field]:
    """What the columns hold, compared or not. Those that were compared keep their kinds."""
    kinds: dict[str, str | None] = {
        name: None for name in table.data_names if hint_of(name) != "provenance"
    }
    if kinds.keys() <= {field.column for field in compared}:
        return compared
    kinds |= {field.column: field.kind for field in compared if not field.is_part}
    return profile(sample_rows(table.columns), Settings(kinds)).fields


def _parse_rules(
    names: Sequence[str], keep: Mapping[str, str]
) -> dict[str, tuple[str, str | None]]:
    """Each column's rule and, for "newest", the column of dates if one is named."""
    rules = {}
    for column, text in keep.items():
        rule, _, by = text.partition(":")
        if rule not in RULES:
            raise unknown("rule", rule, RULES)
        if by and rule != "newest":
            raise UsageError(f'Only the rule "newest" takes a column of dates, not "{text}".')
        rules[names[find_column(column, names)]] = (
            rule,
            names[find_column(by, names)] if by else None,
        )
    return rules


def _rules(table: Loaded, keep: Mapping[str, str]) -> dict[str, Rule]:
    columns = {column.name: column for column in table.columns}
    stamps = [
        name for name in columns if hint_of(name) == "provenance" and _is_dated(columns[name])
    ]
    usual = max(stamps, key=lambda name: bool(_CHANGED.search(name)), default=None)

    @cache
    def recency(by: str | None) -> Sequence[int]:
        if by is not None and table.size and not _is_dated(columns[by]):
            raise UsageError(f'The column "{by}" holds no dates, so it cannot tell what is newest.')
        return range(table.size) if by is None else _ranks_in_time(columns[by])

    asked = _parse_rules(table.names, keep)
    rules = {}
    for name in columns:
        rule, by = asked.get(name, ("first" if name == table.id_column else "best", None))
        rules[name] = Rule(rule, recency(by or usual))
    return rules


def _is_dated(column: Column) -> bool:
    values = list(islice(filter(str.strip, column.values), _SAMPLE))
    return 2 * sum(parse_date(value, day_first=False) is not None for value in values) > len(values)


def _ranks_in_time(column: Column) -> list[int]:
    """Each row's rank by its date and time, then by its place. A row with no date is the oldest."""
    day_first = writes_day_first(column.values[: 10 * _SAMPLE])
    moments = [(parse_date(v, day_first=day_first) or "0") + _time_of(v) for v in column.values]
    order = np.argsort(np.array(moments, str)[column.codes], kind="stable")
    ranks: list[int] = np.argsort(order).tolist()
    return ranks


def _time_of(text: str) -> str:
    if not (clock := _CLOCK.search(text)):
        return ""
    hour, rest, half = clock.groups()
    return f"{int(hour) % 12 + 12 * (half.lower() == 'pm') if half else int(hour):02}:{rest}"
