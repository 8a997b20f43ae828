"""Putting a table under the columns of a list that it is to join.

Columns are paired as ``link`` pairs them. But here a wrong pair would put values under a wrong name
for good, so only columns that say who or where a row is are paired unasked: never "Subscribed"
with "Opted out".
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from fuzzydedup.dedup.profile.column_pairs import same_columns
from fuzzydedup.files import Table
from fuzzydedup.names import unknown
from fuzzydedup.text.column import Column, encode_columns, free_names
from fuzzydedup.text.full_names import given_and_surname

SAMPLE_ROWS = 5000

Rows = list[list[str]]


class Move(NamedTuple):
    """A table's own columns become the list's. Several are joined, and one is cut in two."""

    own: Sequence[str]
    to: Sequence[str]

    def __str__(self) -> str:
        return f"{' + '.join(self.to)} = {' + '.join(self.own)}"


def peek(table: Table) -> tuple[Table, Rows]:
    """The table with all its rows still to read, and the first of them."""
    rest, seen, first = table.batches(), [], list[list[str]]()
    while len(first) < SAMPLE_ROWS and (batch := next(rest, None)):
        seen.append(batch)
        first += batch
    return replace(table, batches=lambda: chain(seen, rest)), first


def has_column(table: Table, name: str) -> bool:
    return name.casefold() in map(str.casefold, table.columns)


def require_column(name: str, tables: Sequence[Table]) -> None:
    """A column that is named need not be in every table, but must be in one."""
    if not any(has_column(table, name) for table in tables):
        raise unknown("column", name, list(dict.fromkeys(c for t in tables for c in t.columns)))


def check_mapping(mapping: Mapping[str, str], tables: Sequence[Table]) -> None:
    for name in filter(None, mapping.values()):
        require_column(name, tables)


def mapping_for(
    table: Table, known: Sequence[Column], mapping: Mapping[str, str]
) -> dict[str, str]:
    """What concerns this table. A pair may be given either way round."""
    names = {column.name.casefold() for column in known}
    pairs = (
        (b, a) if b and a.casefold() not in names and has_column(table, a) else (a, b)
        for a, b in mapping.items()
    )
    return {a: b for a, b in pairs if not b or has_column(table, b)}


def find_moves(
    known: Sequence[Column], table: Table, sample: Rows, mapping: Mapping[str, str]
) -> list[Move]:
    """``known`` is a sample of the list. ``mapping`` goes from its columns to the table's."""
    own = encode_columns(table.columns, [sample])
    return [
        Move([own[n].name for n in others], [known[n].name for n in ones])
        for ones, others in same_columns(known, own, mapping)
        if [known[n].name for n in ones] != [own[n].name for n in others]
    ]


def moved(table: Table, moves: Sequence[Move]) -> Table:
    """The table under its new names. A column whose name another has taken gives way."""
    by_first = {move.own[0]: move for move in moves}
    gone, taken = ({name for move in moves for name in move[end]} for end in (0, 1))
    plan = [
        by_first.get(name) or Move([name], free_names([name], taken))
        for name in table.columns
        if name in by_first or name not in gone
    ]
    names = [name for move in plan for name in move.to]
    if all(len(move.own) == len(move.to) == 1 for move in plan):
        return replace(table, columns=names)
    steps = [([table.columns.index(name) for name in move.own], len(move.to)) for move in plan]

    def cells(row: list[str]) -> Iterator[str]:
        for places, parts in steps:
            cell = row[places[0]] if len(places) == 1 else _joined(row, places)
            yield from (cell,) if parts == 1 else (*given_and_surname(cell), *[""] * (parts - 2))

    def batches() -> Iterator[Rows]:
        return ([list(cells(row)) for row in batch] for batch in table.batches())

    styles = [
        table.styles[places[0]] if len(places) == parts == 1 else None
        for places, parts in (steps if table.styles else ())
        for _ in range(parts)
    ]
    return replace(table, columns=names, batches=batches, styles=styles)


def _joined(row: list[str], places: list[int]) -> str:
    return " ".join(filter(None, map(row.__getitem__, places)))


def describe(label: str, moves: Sequence[Move]) -> str:
    return f"{label}: paired {', '.join(map(str, moves))}. --map overrules this."
