"""Tables whose true entities are known: the public sets, the exports, and generated ones."""

import csv
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.evaluate import Scores, evaluate
from fuzzydedup.dedup.linkage import link
from fuzzydedup.dedup.pipeline import Resolution, find_duplicates
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.text.column import Column, encode_columns


class Labelled(NamedTuple):
    """A table and the true entity of each row."""

    columns: list[Column]
    entities: NDArray[np.str_]
    sides: NDArray[np.int32] | None = None
    """For two tables as one, which of them each row is from."""

    def rows(self, kept: NDArray[np.intp]) -> "Labelled":
        columns = [Column(c.name, c.values, c.codes[kept]) for c in self.columns]
        return Labelled(columns, self.entities[kept])

    def once_each(self) -> "Labelled":
        """One row of each entity."""
        return self.rows(np.unique(self.entities, return_index=True)[1])

    def only(self, *names: str) -> "Labelled":
        return self._replace(columns=[c for c in self.columns if c.name in names])

    def in_one_column(self) -> "Labelled":
        rows = zip(*(column.cells() for column in self.columns), strict=True)
        return self._replace(columns=encode_columns(["text"], [[[" ".join(row)] for row in rows]]))

    def resolve(self) -> Resolution:
        return find_duplicates(self.columns, Settings())

    def scores(self) -> Scores:
        return evaluate(self.resolve().labels, self.entities).pairwise


def read(path: Path) -> list[list[str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def load(folder: Path, table: str = "records") -> Labelled:
    """One table of a public set."""
    header, *rows = read(folder / f"{table}.csv")
    truth = {row[0]: row[1] for row in read(folder / "truth.csv")}
    return generated(header, (rows, [truth[row[0]] for row in rows]))


def load_export(folder: Path) -> Labelled:
    """An export, whose truth goes by row number."""
    header, *rows = read(folder / "records.csv")
    truth = dict(read(folder / "truth.csv"))
    entities = np.array([truth[str(number)] for number in range(1, len(rows) + 1)])
    return Labelled(encode_columns(header, [rows]), entities)


def stacked(folder: Path) -> Labelled:
    """The two tables of a set whose tables have the same columns."""
    right = {row[0] for row in read(folder / "right.csv")[1:]}
    sides = [row[0] in right for row in read(folder / "records.csv")[1:]]
    return load(folder)._replace(sides=np.array(sides, np.int32))


def generated(header: Sequence[str], table: tuple[list[list[str]], Sequence[object]]) -> Labelled:
    """Rows that begin with an id, and their entities."""
    columns = encode_columns(header[1:], [[row[1:] for row in table[0]]])
    return Labelled(columns, np.array(table[1], np.str_))


def _judged(folder: Path, *tables: str) -> NDArray[np.intp] | None:
    """Where only some pairs are labelled: their left rows, their right rows, and the labels."""
    if not (folder / "pairs.csv").exists():
        return None
    left, right = (
        {row[0]: number for number, row in enumerate(read(folder / f"{table}.csv")[1:])}
        for table in tables
    )
    pairs = read(folder / "pairs.csv")[1:]
    return np.array([(left[one], right[other], int(match)) for one, other, match in pairs]).T


def _f1(found: NDArray[np.bool_], true: NDArray[np.intp]) -> float:
    return float(2 * (found * true).sum() / (found.sum() + true.sum()))


def dedup_f1(folder: Path) -> float:
    """The pairwise F1 of a public set's clusters."""
    table = load(folder)
    if (judged := _judged(folder, "records", "records")) is None:
        return table.scores().f1
    labels = table.resolve().labels
    return _f1(labels[judged[0]] == labels[judged[1]], judged[2])


def link_f1(folder: Path, *, one_to_one: bool) -> float:
    """The F1 of the pairs found between a set's two tables."""
    left, right = load(folder, "left"), load(folder, "right")
    pairs = link(left.columns, right.columns, Settings(), one_to_one=one_to_one).pairs
    if (judged := _judged(folder, "left", "right")) is not None:
        found = pairs.left.astype(np.int64) << 32 | pairs.right
        return _f1(np.isin(judged[0] << 32 | judged[1], found), judged[2])
    correct = np.count_nonzero(left.entities[pairs.left] == right.entities[pairs.right])
    sizes = Counter(right.entities.tolist())
    return float(2 * correct / (sum(map(sizes.__getitem__, left.entities)) + len(pairs.left)))
