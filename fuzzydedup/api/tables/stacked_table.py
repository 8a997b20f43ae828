"""Several tables as one list, with a column that names each row's table."""

from bisect import bisect
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property, reduce

import numpy as np

from fuzzydedup.api.tables.memory_table import FileTable, MemoryTable, Places
from fuzzydedup.api.tables.pairing import (
    SAMPLE_ROWS,
    check_mapping,
    describe,
    find_moves,
    mapping_for,
    moved,
    peek,
    require_column,
)
from fuzzydedup.errors import UsageError, listed
from fuzzydedup.files import Table
from fuzzydedup.files.look import Look
from fuzzydedup.files.sheets.cells import PLAIN_TEXT, TWO_WAY_NUMBER, ColumnStyles, SheetCell
from fuzzydedup.progress import Progress
from fuzzydedup.text.column import Column, free_names


def as_one(
    tables: Sequence[Table],
    id: str | None,
    mapping: Mapping[str, str],
    progress: Progress,
    threads: int,
) -> MemoryTable:
    if len(tables) > 1:
        return StackedTable(tables, id, mapping, progress, threads)
    if mapping:
        raise UsageError("--map pairs the columns of several files, but there is only one.")
    return FileTable(tables[0], id, progress, threads)


class StackedTable(MemoryTable):
    """The first table's columns lead. Ids are each table's own, behind its name unless all have
    some and no two are alike: "crm.csv:17".
    """

    def __init__(
        self,
        tables: Sequence[Table],
        id: str | None,
        mapping: Mapping[str, str],
        progress: Progress,
        threads: int,
    ) -> None:
        _check(tables, id, mapping)
        self._parts: list[FileTable] = []
        for table in tables:
            own_id = next((name for name in table.columns if _is(name, id)), None)
            if known := self._sample():
                table, sample = peek(table)
                asked = mapping_for(table, known, mapping)
                if moves := find_moves(known, table, sample, asked):
                    table.notes.append(describe(table.label, moves))
                    own_id = next((m.to[0] for m in moves if list(m.own) == [own_id]), own_id)
                    table = moved(table, moves)
                _require_shared(table, [column.name for column in known])
            self._parts.append(FileTable(table, own_id, progress, threads))
        self._sources = _source_names(tables)
        self._starts = np.cumsum([0, *(part.size for part in self._parts)])
        stacked = _stacked([part.columns for part in self._parts])
        (self.source_column,) = free_names(["source"], (column.name for column in stacked))
        codes = np.repeat(np.arange(len(tables), dtype=np.int32), np.diff(self._starts))
        self._columns = [Column(self.source_column, self._sources, codes), *stacked]
        self.label, self.names = listed(self._sources), [column.name for column in self._columns]
        self.id_column, self.size, self.files = None, len(codes), codes
        self.look = reduce(Look.over, (part.look for part in self._parts))

    @property
    def columns(self) -> list[Column]:
        return self._columns

    @cached_property
    def own_id_columns(self) -> list[str]:
        return list(dict.fromkeys(name for part in self._parts for name in part.own_id_columns))

    @property
    def data_names(self) -> list[str]:
        ids = {part.id_column for part in self._parts}
        return [name for name in self.names if name not in ids]

    @property
    def unfit(self) -> list[str]:
        return [str(self.source_column), *self.own_id_columns]

    def ids(self, places: Places) -> list[str]:
        return self._ids.cells(places)

    def own_ids(self, places: Places) -> list[str]:
        return self._own_ids.cells(places)

    def has_own_id(self, places: Places) -> list[bool]:
        flags: list[bool] = self._has_own_id[places].tolist()
        return flags

    def typed(self, place: int, cells: Sequence[str]) -> Sequence[str]:
        """Another file's cells will take a workbook's styles, but for those like 1.234."""
        return [
            SheetCell.of(c, PLAIN_TEXT) if type(c) is str and TWO_WAY_NUMBER.fullmatch(c) else c
            for c in super().typed(place, cells)
        ]

    def styles_at(self, place: int) -> tuple[Sequence[ColumnStyles | None], int]:
        part = bisect(self._starts, place) - 1
        return self._styles[part], place - int(self._starts[part])

    @cached_property
    def _styles(self) -> list[list[ColumnStyles | None]]:
        by_name = (dict(zip(part.names, part.styles, strict=False)) for part in self._parts)
        return [list(map(own.get, self.names)) for own in by_name]

    @cached_property
    def _has_own_id(self) -> Places:
        return np.array([has for p in self._parts for has in p.has_own_id(np.arange(p.size))])

    @cached_property
    def _ids(self) -> Column:
        ids = [part.ids(np.arange(part.size)) for part in self._parts]
        is_bare = all(part.id_column for part in self._parts) and not _collide(ids)
        return self._named(ids, np.full(self.size, is_bare))

    @cached_property
    def _own_ids(self) -> Column:
        ids = [part.own_ids(np.arange(part.size)) for part in self._parts]
        real = np.split(self._has_own_id, self._starts[1:-1])
        is_bare = not _collide(
            [np.array(a, object)[b].tolist() for a, b in zip(ids, real, strict=True) if a]
        )
        return self._named(ids, self._has_own_id * is_bare)

    def _named(self, ids: list[list[str]], is_bare: Places) -> Column:
        pairs = ((name, id) for name, own in zip(self._sources, ids, strict=True) for id in own)
        texts = [
            id if bare else f"{name}:{id.removeprefix('#')}"
            for (name, id), bare in zip(pairs, is_bare.tolist(), strict=True)
        ]
        return Column("", texts, np.arange(self.size, dtype=np.int32))

    def _sample(self) -> list[Column]:
        firsts = [
            [column.compact(slice(SAMPLE_ROWS)) for column in part.columns] for part in self._parts
        ]
        return _stacked(firsts)


def _stacked(tables: list[list[Column]]) -> list[Column]:
    """Equal cells get one code, which the stages rely on."""
    stacked = []
    for name in dict.fromkeys(column.name for columns in tables for column in columns):
        values: dict[str, int] = {}
        parts = []
        for columns in tables:
            blank = Column(name, [""], np.zeros(len(columns[0]), np.int32))
            column = next((column for column in columns if column.name == name), blank)
            codes = [values.setdefault(value, len(values)) for value in column.values]
            parts.append(np.array(codes, np.int32)[column.codes])
        stacked.append(Column(name, list(values), np.concatenate(parts)))
    return stacked


def _collide(ids: list[list[str]]) -> bool:
    distinct = list(map(set, ids))
    return len(set().union(*distinct)) < sum(map(len, distinct))


def _source_names(tables: Sequence[Table]) -> list[str]:
    """The shortest that tell them apart."""
    names = [table.path.name if table.path else table.name for table in tables]
    names = [t.label if names.count(n) > 1 else n for t, n in zip(tables, names, strict=True)]
    counts = Counter(names)
    return [f"{name} {n}" if counts[name] > 1 else name for n, name in enumerate(names, 1)]


def _is(name: str, asked: str | None) -> bool:
    return asked is not None and name.casefold() == asked.casefold()


def _check(tables: Sequence[Table], id: str | None, mapping: Mapping[str, str]) -> None:
    check_mapping(mapping, tables)
    if id is not None:
        require_column(id, tables)
    files = Counter((t.path.resolve(), t.section) for t in tables if t.path)
    if twice := [path for (path, _), count in files.items() if count > 1]:
        raise UsageError(f"{twice[0].name} is given twice, so every row would have a duplicate.")


def _require_shared(table: Table, known: list[str]) -> None:
    if not {name for name in table.columns if name.lower() != "id"} & set(known):
        raise UsageError(
            f"No column of {table.label} ({listed(table.columns)}) looks like one of the tables "
            f"before it ({listed(known)}). Pair them with --map COLUMN=COLUMN."
        )
