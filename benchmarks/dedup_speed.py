"""How fast `dedup` is, as a whole process from a CSV file to one of every row with its cluster.

    python -m benchmarks.dedup_speed [CASE]...  (all of them, if none is named)

Two commands run in turn, five times unless said. The figures are the medians of each one's times
and of the pairs' ratios. ROWS sets the size of "the million".

splink    Generated customers beside Splink on DuckDB (see dedup_splink.py). Both use every core.
threads   The million with `--workers 1` and with `--workers 2`.
everyday  Small files, against only importing typer, sqlalchemy, numpy and rich.table; 15 times.
hard      Files that are costly for their size, against the million.
large     Ten times the million, against it; three times. Generating them takes ten minutes.
"""

import compileall
import csv
import os
import sys
from pathlib import Path

from benchmarks.common import IMPORTS, ROOT, SCRATCH, SHARED, paired_runs, print_table, run_cases
from benchmarks.labelled import read
from fuzzydedup.dedup.evaluate import evaluate
from sample_data import COMPANY_COLUMNS, make_companies, write_customers

ROWS = int(os.environ.get("ROWS", 1_000_000))
_PAIRS = 5
_OURS, _OTHER = SCRATCH / "clusters.csv", SCRATCH / "other_clusters.csv"

Command = list[str | Path]


def splink() -> None:
    lines = []
    for rows in (20_000, ROWS // 10, ROWS):
        source = _customers(rows)
        peer: Command = [sys.executable, "-m", "benchmarks.dedup_splink", source, _OTHER]
        theirs, ours, ratio = paired_runs(peer, _dedup(source), _PAIRS)
        for tool, usage, times, output in (
            ("ours", ours, "", _OURS),
            ("Splink", theirs, f"{ratio.seconds:.2f}", _OTHER),
        ):
            figures = f"{usage.seconds:.1f}", times, f"{usage.peak_mb:,.0f}"
            lines.append([f"{rows:,}", tool, *figures, *_scores(source, output)])
    header = ["rows", "tool", "seconds", "times ours", "peak MB", "precision", "recall", "F1"]
    print_table("Generated customers, file to clusters", header, lines)


def threads() -> None:
    commands = ([*_dedup(_customers(ROWS)), "--workers", count] for count in "12")
    line = [f"{usage.seconds:.2f}" for usage in paired_runs(*commands, _PAIRS)]
    print_table(f"{ROWS:,} customers, seconds", ["one thread", "two threads", "ratio"], [line])


def everyday() -> None:
    files = {
        "the sample customers": ROOT / "sample_data/customers.csv",
        "the outlook export": SHARED / "exports/outlook/records.csv",
        "20,000 customers": _customers(20_000),
    }
    _compare("imports", files, list(IMPORTS), 3 * _PAIRS)


def hard() -> None:
    files = {
        "historical_50k": SHARED / "dedup/historical_50k/records.csv",
        "100,000 company names in one column": _company_names(100_000),
    }
    _compare("the million", files, _dedup(_customers(ROWS), _OTHER), _PAIRS)


def large() -> None:
    source = _customers(10 * ROWS)
    ten, one, ratio = paired_runs(_dedup(source), _dedup(_customers(ROWS), _OTHER))
    figures = f"{ten.seconds:.1f}", f"{one.seconds:.1f}", f"{ratio.seconds:.1f}"
    header = ["seconds", "a tenth, seconds", "ratio", "peak MB", "precision", "recall", "F1"]
    line = [*figures, f"{ten.peak_mb:,.0f}", *_scores(source, _OURS)]
    print_table(f"{10 * ROWS:,} customers", header, [line])


def _compare(peer: str, files: dict[str, Path], command: Command, pairs: int) -> None:
    lines = [
        [name, *(f"{usage.seconds:.2f}" for usage in paired_runs(_dedup(path), command, pairs))]
        for name, path in files.items()
    ]
    print_table(f"Against {peer}", ["file", "seconds", f"{peer}, seconds", "ratio"], lines)


def _dedup(source: Path, output: Path = _OURS) -> Command:
    return [sys.executable, "-m", "fuzzydedup", "dedup", source, "--all", "-o", output]


def _customers(rows: int) -> Path:
    path = SCRATCH / f"customers_{rows}.csv"
    if not path.with_stem(f"{path.stem}_truth").exists():
        write_customers(path, rows)
    return path


def _company_names(rows: int) -> Path:
    path, name = SCRATCH / f"company_names_{rows}.csv", COMPANY_COLUMNS.index("name")
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["name"], *([row[name]] for row in make_companies(rows)[0])])
    return path


def _scores(source: Path, output: Path) -> list[str]:
    with output.open(newline="", encoding="utf-8") as file:
        found = {row["id"]: row["cluster_id"] for row in csv.DictReader(file)}
    _, *truth = read(source.with_stem(f"{source.stem}_truth"))
    scores = evaluate([found[id] for id, _ in truth], [entity for _, entity in truth]).pairwise
    return [f"{score:.3f}" for score in scores]


if __name__ == "__main__":
    SCRATCH.mkdir(parents=True, exist_ok=True)
    compileall.compile_dir(ROOT / "fuzzydedup", quiet=1)  # as installing the package does
    run_cases({case.__name__: case for case in (splink, threads, everyday, hard, large)})
