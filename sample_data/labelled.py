"""What the labelled tables share: some entities are entered again, and the rows are shuffled."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from random import Random
from typing import TypeVar

from sample_data.vocabulary import weighted
from sample_data.writing import write_csv

T = TypeVar("T")
Table = tuple[list[list[str]], list[int]]
"""Rows, each with its id first, and the number of each row's entity."""

_ROWS_PER_ENTITY = weighted({1: 85, 2: 12.5, 3: 2, 4: 0.5})


def enter(
    rng: Random,
    rows: int,
    entities: Iterable[T],
    type_in: Callable[[T, bool], list[str]],
    *,
    duplicates: bool,
) -> Table:
    """``type_in`` is told whether the entity has been entered before."""
    entries: list[tuple[int, list[str]]] = []
    for number, entity in enumerate(entities, start=1):
        count = _ROWS_PER_ENTITY.draw(rng) if duplicates else 1
        entries += ((number, type_in(entity, turn > 0)) for turn in range(count))
        if len(entries) >= rows:
            break
    entries = rng.sample(entries[:rows], rows)
    return [[str(id), *row] for id, (_, row) in enumerate(entries, 1)], [n for n, _ in entries]


def write_labelled(path: Path, columns: Sequence[str], table: Table) -> Path:
    """Write NAME.csv and, beside it, NAME_truth.csv, whose path is returned."""
    truth = path.with_stem(f"{path.stem}_truth")
    write_csv(path, columns, table[0])
    write_csv(truth, ("id", "entity"), enumerate(table[1], start=1))
    return truth
