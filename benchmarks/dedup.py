"""How right and how fast `dedup` and `link` are, with no options.

    python -m benchmarks.dedup [quality] [link] [checks] [reliability] [speed]

quality      Pairwise F1 of the clusters on the public sets. The peers' figures are not from this
             run: they are those recorded with the data (Splink 5.0.0 configured for each set,
             goldenmatch 3.22.0 unconfigured, dedupe 3.0.3 with 100 labelled pairs).
link         F1 of the linked pairs on the sets that come as two tables.
checks       The same sets disturbed: columns renamed; each of the first five columns dropped in
             turn; a tenth of the rows; and one row of each entity, where any merge is wrong.
reliability  Reported pairs grouped by confidence, and the share of each group that is right. Every
             set weighs the same in the pooled share, whatever its size.
speed        Generated customers from CSV file to a CSV file of clusters, as a whole process, beside
             Splink on DuckDB (see dedup_splink.py). Both use every core. ROWS sets the largest
             size, at which each runs three times in turn and its best time counts.
"""

import csv
import os
import sys
from itertools import pairwise
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.common import SCRATCH, SHARED, Usage, print_table, run_cases, run_process
from fuzzydedup.dedup.evaluate import Scores, evaluate
from fuzzydedup.dedup.linkage import link
from fuzzydedup.dedup.pipeline import Resolution, find_duplicates
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.text.column import Column, encode_columns
from sample_data import write_customers

PEERS: dict[str, tuple[float, float, float | None]] = {  # Splink, goldenmatch, dedupe
    "chicago": (0.896, 0.765, 0.882),
    "restaurants": (0.918, 0.663, 0.961),
    "census": (0.297, 0.297, 0.922),
    "fake_1000": (0.922, 0.194, 0.925),
    "historical_50k": (0.824, 0.844, None),
    "cora": (0.843, 0.512, 0.769),
    "febrl3": (1.000, 0.991, None),
    "rldata10000": (0.857, 0.018, None),
    "dblp_acm": (0.838, 0.901, None),
}
LINKED = ("febrl4", "dblp_acm", "abt_buy")
ROWS = int(os.environ.get("ROWS", 1_000_000))
_COLUMNS_DROPPED = 5
_CONFIDENCES = (0.05, 0.2, 0.4, 0.6, 0.8, 0.9, 0.99, 1.0)


class Labelled(NamedTuple):
    """A table and the true entity of each row."""

    columns: list[Column]
    entities: NDArray[np.str_]

    def rows(self, kept: NDArray[np.intp]) -> "Labelled":
        columns = [Column(c.name, c.values, c.codes[kept]) for c in self.columns]
        return Labelled(columns, self.entities[kept])

    def resolve(self) -> Resolution:
        return find_duplicates(self.columns, Settings())

    def scores(self) -> Scores:
        return evaluate(self.resolve().labels, self.entities).pairwise


def load(folder: Path, table: str = "records") -> Labelled:
    """One table of a public set."""
    header, *rows = _read(folder / f"{table}.csv")
    truth = {row[0]: row[1] for row in _read(folder / "truth.csv")}
    columns = encode_columns(header[1:], [[row[1:] for row in rows]])
    return Labelled(columns, np.array([truth[row[0]] for row in rows]))


def _read(path: Path) -> list[list[str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def link_f1(folder: Path, *, one_to_one: bool) -> float:
    """The F1 of the pairs found between a set's two tables."""
    left, right = load(folder, "left"), load(folder, "right")
    pairs = link(left.columns, right.columns, Settings(), one_to_one=one_to_one).pairs
    correct = np.count_nonzero(left.entities[pairs.left] == right.entities[pairs.right])
    true = np.count_nonzero(left.entities[:, None] == right.entities)
    return float(2 * correct / (true + len(pairs.left)))


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"


def quality() -> None:
    lines, f1s = [], []
    for name, peers in PEERS.items():
        table = load(SHARED / "dedup" / name)
        scores = evaluate(table.resolve().labels, table.entities)
        f1s.append(scores.pairwise.f1)
        lines.append([name, *map(_figure, (*scores.pairwise, scores.bcubed.f1, *peers))])
    means = [fmean(p[0] for p in PEERS.values()), fmean(p[1] for p in PEERS.values())]
    lines.append(["mean", "", "", _figure(fmean(f1s)), "", *map(_figure, means), "-"])
    header = ["set", "precision", "recall", "F1", "B-cubed F1", "Splink", "goldenmatch", "dedupe"]
    print_table("Clusters with no options (pairwise)", header, lines)


def linking() -> None:
    lines = [
        [name, *(_figure(link_f1(SHARED / "dedup" / name, one_to_one=o)) for o in (True, False))]
        for name in LINKED
    ]
    print_table("F1 of linked pairs", ["set", "--one-to-one", "no options"], lines)


def checks() -> None:
    lines = []
    for name in PEERS:
        table = load(SHARED / "dedup" / name)
        columns, entities = table
        renamed = [Column(f"c{n}", c.values, c.codes) for n, c in enumerate(columns)]
        dropped = {
            column.name: Labelled(columns[:n] + columns[n + 1 :], entities).scores().f1
            for n, column in enumerate(columns[:_COLUMNS_DROPPED])
        }
        worst = min(dropped, key=dropped.__getitem__)
        tenth = np.random.default_rng(0).permutation(len(entities))[: len(entities) // 10]
        labels = table.rows(np.unique(entities, return_index=True)[1]).resolve().labels
        lines.append(
            [
                name,
                _figure(Labelled(renamed, entities).scores().f1),
                _figure(median(dropped.values())),
                f"{_figure(dropped[worst])} ({worst})",
                _figure(table.rows(tenth).scores().f1),
                f"{len(labels) - len(np.unique(labels)):,} of {len(labels):,}",
            ]
        )
    header = ["set", "renamed", "one dropped, median", "worst", "a tenth", "no duplicates: merged"]
    print_table("Pairwise F1 on disturbed sets", header, lines)


def reliability() -> None:
    claimed, right, weights = [], [], []
    for name in PEERS:
        table = load(SHARED / "dedup" / name)
        pairs = table.resolve().pairs
        claimed.append(pairs.confidence)
        right.append(table.entities[pairs.left] == table.entities[pairs.right])
        weights.append(np.full(len(pairs.left), 1 / len(pairs.left)))
    confidence, is_right, weight = map(np.concatenate, (claimed, right, weights))
    groups = np.digitize(confidence, _CONFIDENCES[1:-1])
    lines = []
    for group, (low, high) in enumerate(pairwise(_CONFIDENCES)):
        inside = groups == group
        means = (np.average(x[inside], weights=weight[inside]) for x in (confidence, is_right))
        lines.append([f"{low} to {high}", f"{inside.sum():,}", *map(_figure, means)])
    header = ["confidence", "pairs", "mean confidence", "share right"]
    print_table("Reliability of pairs over the nine sets", header, lines)


def speed() -> None:
    lines, seconds = [], {}
    for rows in (20_000, ROWS // 10, ROWS):
        source = _customers(rows)
        runs = [
            (
                _timed(source, "fuzzydedup", "dedup", source, "--all", "-o"),
                _timed(source, "benchmarks.dedup_splink", source),
            )
            for _ in range(3 if rows == ROWS else 1)
        ]
        (ours, our_scores), (theirs, their_scores) = map(min, zip(*runs, strict=True))
        seconds[rows] = ours.seconds
        for tool, usage, scores in (("ours", ours, our_scores), ("Splink", theirs, their_scores)):
            figures = [f"{usage.seconds:.1f}", f"{usage.seconds / ours.seconds:.2f}"]
            lines.append(
                [f"{rows:,}", tool, *figures, f"{usage.peak_mb:,.0f}", *map(_figure, scores)]
            )
    header = ["rows", "tool", "seconds", "times ours", "peak MB", "precision", "recall", "F1"]
    print_table("Generated customers, file to clusters", header, lines)
    print(f"\nTen times the rows took {seconds[ROWS] / seconds[ROWS // 10]:.1f} times as long.")


def _customers(rows: int) -> Path:
    path = SCRATCH / f"customers_{rows}.csv"
    if not path.with_stem(f"{path.stem}_truth").exists():
        SCRATCH.mkdir(parents=True, exist_ok=True)
        write_customers(path, rows)
    return path


def _timed(source: Path, module: str, *arguments: str | Path) -> tuple[Usage, Scores]:
    """Run a tool whose last argument is the file of clusters to write."""
    output = SCRATCH / "clusters.csv"
    output.unlink(missing_ok=True)
    usage = run_process(sys.executable, "-m", module, *arguments, output)
    with output.open(newline="", encoding="utf-8") as file:
        found = {row["id"]: row["cluster_id"] for row in csv.DictReader(file)}
    _, *truth = _read(source.with_stem(f"{source.stem}_truth"))
    labels = [found[id] for id, _ in truth]
    return usage, evaluate(labels, [entity for _, entity in truth]).pairwise


if __name__ == "__main__":
    run_cases(
        {
            "quality": quality,
            "link": linking,
            "checks": checks,
            "reliability": reliability,
            "speed": speed,
        }
    )
