"""Incremental dedup, match and decisions. Each is set against our own full run or the truth.

runs       1,000,000 generated customers, of which the last 1% to sign up are ingested after a first
           dedup. The run that takes them in is timed beside `--retrain` on the same rows, each on
           its own copy of the store: as the command, writing its CSV, and as the Python call in a
           process that has loaded the package. Agreement is the pairwise F1 between the two.
match      200 of those last customers, matched one at a time against the others: whole, by e-mail
           and by name, after a first call; and whole, each straight after adding a row.
decisions  On each public set, the first 50 pairs that `review` would show are answered from the
           truth file. "Binding only" is the same run with the model left as it was.

ROWS in the environment sets another size.
"""

import csv
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Mapping
from functools import cache
from itertools import islice
from pathlib import Path
from statistics import mean, median, quantiles
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np

import fuzzydedup as fd
from benchmarks.common import SCRATCH, SHARED, print_table, run_cases, run_process
from fuzzydedup.api.collection import stored
from fuzzydedup.api.duplicates.review import doubtful_pairs
from fuzzydedup.dedup.evaluate import evaluate
from sample_data import write_customers

ROWS = int(os.environ.get("ROWS", 1_000_000))
FOLDER = SCRATCH / "incremental"
SETS = (
    *("chicago", "restaurants", "census", "fake_1000", "historical_50k"),
    *("cora", "febrl3", "rldata10000", "dblp_acm"),
)

_CALL = """
import sys, time, fuzzydedup as fd, fuzzydedup.api.duplicates.dedup_collection
with fd.Store(sys.argv[1]) as store:
    start = time.perf_counter()
    store.collection().dedup(retrain=sys.argv[2] == "True")
    print(time.perf_counter() - start)
"""


def runs() -> None:
    grown = _copy(_deduplicated(), "grown.db")
    _command("ingest", FOLDER / "new.csv", "-c", "old", "--db", grown)
    commands, calls, labels = [], [], []
    for retrain in (True, False):
        store = _copy(grown, "timed.db")
        called = subprocess.check_output([sys.executable, "-c", _CALL, store, str(retrain)])
        calls.append(float(called))
        store = _copy(grown, "timed.db")
        options = ("--db", store, "-o", FOLDER / "clusters.csv")
        commands.append(_command("dedup", *options, *["--retrain"] * retrain))
        with fd.Store(store) as opened:
            labels.append(_labels(opened.collection().dedup()))
    commands.append(_command("dedup", *options))
    calls.append(float(subprocess.check_output([sys.executable, "-c", _CALL, store, "False"])))
    print_table(
        f"1% new rows on {ROWS:,}, in seconds. Agreement with the full run: F1 {_f1(*labels):.4f}",
        ["", "full", "incremental", "ratio", "no change"],
        [
            [name, f"{full:.1f}", f"{part:.1f}", f"{part / full:.2f}", f"{none:.1f}"]
            for name, (full, part, none) in (("command", commands), ("Python", calls))
        ],
    )


def match() -> None:
    path = _copy(_deduplicated(), "timed.db")
    with (FOLDER / "new.csv").open(newline="", encoding="utf-8") as file:
        filled = (row for row in csv.DictReader(file) if row["email"] and row["last_name"])
        records = list(islice(filled, 200))
    with fd.Store(path) as store:
        collection = store.collection()

        def milliseconds(record: dict[str, str], columns: list[str], *, add: bool = False) -> float:
            if add:
                collection.add([record])
            start = time.perf_counter()
            collection.match({name: record[name] for name in columns})
            return (time.perf_counter() - start) * 1000

        whole = collection.columns
        first = milliseconds(records[0], whole)
        times = {
            "whole record": [milliseconds(r, whole) for r in records],
            "e-mail only": [milliseconds(r, ["email"]) for r in records],
            "name only": [milliseconds(r, ["first_name", "last_name"]) for r in records],
            "after adding a row": [milliseconds(r, whole, add=True) for r in records],
        }
    print_table(
        f"match on {ROWS:,} rows, in milliseconds. The first call took {first:,.0f}.",
        ["asked", "median", "95th percentile"],
        [[name, f"{median(t):.1f}", f"{quantiles(t, n=20)[-1]:.1f}"] for name, t in times.items()],
    )


def decisions() -> None:
    scores = {name: _answered(SHARED / "dedup" / name) for name in SETS}
    scores["mean"] = list(map(mean, zip(*scores.values(), strict=True)))
    print_table(
        "Pairwise F1 with up to 50 decisions",
        ["set", "before", "binding only", "binding and teaching"],
        [[name, *(f"{score:.4f}" for score in row)] for name, row in scores.items()],
    )


def _answered(folder: Path) -> list[float]:
    with (folder / "truth.csv").open(newline="", encoding="utf-8") as file:
        truth = dict(csv.reader(file))
    with TemporaryDirectory() as scratch, fd.Store(Path(scratch, "store.db")) as store:
        collection = store.ingest(folder / "records.csv")
        before = collection.dedup()
        for left, right, _ in islice(doubtful_pairs(stored(collection)), 50):
            collection.decide(left, right, same=truth[left] == truth[right])
        taught = collection.dedup()
        with patch("fuzzydedup.api.duplicates.incremental_run.correct", lambda model, *_: model):
            bound = collection.dedup(retrain=True)
    return [_f1(_labels(clusters), truth) for clusters in (before, bound, taught)]


@cache
def _deduplicated() -> Path:
    """A store of the first 99% of the customers, after a dedup. The rest are in new.csv."""
    source = SCRATCH / f"customers_{ROWS}.csv"
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    if not source.exists():
        write_customers(source, ROWS)
    header, *lines = source.read_bytes().splitlines(keepends=True)
    cut = ROWS - ROWS // 100
    for name, part in (("old.csv", lines[:cut]), ("new.csv", lines[cut:])):
        (FOLDER / name).write_bytes(b"".join([header, *part]))
    store = FOLDER / "old.db"
    _command("ingest", FOLDER / "old.csv", "--db", store)
    _command("dedup", "--db", store, "--limit", "1")
    return store


def _command(*arguments: str | Path) -> float:
    return run_process(sys.executable, "-m", "fuzzydedup", *arguments).seconds


def _copy(store: Path, name: str) -> Path:
    """Flushed, so that a timed run's commit does not wait for the copy to reach the disk."""
    copy = Path(shutil.copy(store, FOLDER / name))
    with copy.open("r+b") as file:
        os.fsync(file.fileno())
    return copy


def _labels(clusters: fd.Clusters) -> dict[str, object]:
    return {m.id: cluster.cluster_id for cluster in clusters.all() for m in cluster.members}


def _f1(found: Mapping[str, object], truth: Mapping[str, object]) -> float:
    return evaluate(
        np.array(list(found.values())), np.array([truth[id] for id in found])
    ).pairwise.f1


if __name__ == "__main__":
    run_cases({"runs": runs, "match": match, "decisions": decisions})
