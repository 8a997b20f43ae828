"""A list over ten weeks: who keeps their id, and how long a million rows take to ingest again.

``python -m benchmarks.weeks [identity] [speed]``
"""

import csv
import random
import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import fuzzydedup as fd
from benchmarks.common import SCRATCH, SHARED, print_table, run_cases, run_process
from sample_data import CUSTOMER_COLUMNS, make_customers
from sample_data.weekly import Week, make_weeks

KEYS = {"hubspot": "Record ID", "shopify": "Customer ID"}
EXPORTS = ("google", "hubspot", "outlook", "quickbooks_vendors", "shopify")


class Followed(NamedTuple):
    kept: float
    """The share of the rows seen before that have the id which they last had."""
    passed: int
    """How often an id went to a row of another entity."""
    replays: bool
    """Whether the changes, applied in turn, gave each week's clusters."""


def follow(weeks: Iterable[Week], entities: Sequence[object]) -> Followed:
    """Ingest each week's export under a new name, and dedup it."""
    id_of: dict[int, str] = {}
    owners: dict[str, object] = {}
    downstream: dict[str, int | None] = {}
    seen = kept = passed = 0
    replays = True
    with TemporaryDirectory() as folder, fd.Store(Path(folder, "list.db")) as store:
        for number, week in enumerate(weeks):
            (path := Path(folder, f"week-{number}.csv")).write_text(week.text, newline="")
            people = store.ingest(path, replace=True)
            for tag, id in zip(week.tags, list(people), strict=False):
                seen, kept = seen + (tag in id_of), kept + (id_of.get(tag) == id)
                passed += owners.setdefault(id, entities[tag]) != entities[tag]
                id_of[tag] = id
            clusters = people.dedup()
            for change in clusters.changes():
                replays &= downstream.pop(change.id, None) == change.old_cluster_id
                downstream |= {change.id: change.cluster_id} if change.cluster_id else {}
            replays &= downstream == dict(zip(people, clusters.labels().tolist(), strict=True))
    return Followed(kept / seen, passed, replays)


def follow_export(folder: Path, *, keyed: bool, edited: float, seed: int = 1) -> Followed:
    """One of the public exports, with a key or with none. One that has none is given one."""
    header, *rows = _read(folder / "records.csv")
    entities = [
        entity for _, entity in sorted((int(n), e) for n, e in _read(folder / "truth.csv")[1:])
    ]
    if (key := KEYS.get(folder.name)) is None:
        key = "Record ID"
        header, rows = [key, *header], [[f"{7919 * n}", *row] for n, row in enumerate(rows, 1)]
    start = 0 if keyed else 1
    table = [row[start:] for row in rows]
    return follow(make_weeks(header[start:], table, seed=seed, edited=edited, key=key), entities)


def _read(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def identity() -> None:
    lines = []
    for name in EXPORTS:
        ways = ((True, 0.1), (False, 0.1), (False, 1.0))
        found = [follow_export(SHARED / "exports" / name, keyed=k, edited=e) for k, e in ways]
        shares = (f"{each.kept:.2%}" for each in found)
        lines.append([name, *shares, sum(f.passed for f in found), all(f.replays for f in found)])
    header = ["export", "with a key", "without", "every row edited", "ids passed on", "replays"]
    print_table("Rows that keep their ids", header, lines)


def speed() -> None:
    """Against the first ingest of the same rows, in the same run."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    file, first, again = (SCRATCH / name for name in ("weeks.csv", "weeks-1.db", "weeks-2.db"))
    customers, lines = make_customers(1_000_000, seed=1)[0], []

    def seconds(store: Path, start: int, edited: float) -> float:
        rng, rows = random.Random(1), [list(row[start:]) for row in customers]
        for row in rng.sample(rows, int(edited * len(rows))):
            row[rng.randrange(1 - start, len(row))] += "x"
        if edited:
            rng.shuffle(rows)
        with file.open("w", newline="") as stream:
            csv.writer(stream).writerows([CUSTOMER_COLUMNS[start:], *rows])
        return run_process(
            sys.executable, "-m", "fuzzydedup", "ingest", file, "--db", store
        ).seconds

    for start, name in enumerate(("with a key", "without")):
        first.unlink(missing_ok=True)
        line = [name, f"{(whole := seconds(first, start, 0)):.0f} s"]
        for edited in (0, 0.01, 1):
            line.append(f"{seconds(shutil.copy(first, again), start, edited) / whole:.2f}")
        lines.append(line)
    header = ["a million rows", "first ingest", "the same", "shuffled, 1% edited", "all edited"]
    print_table("Ingesting again, as a share of the first ingest", header, lines)


if __name__ == "__main__":
    run_cases({"identity": identity, "speed": speed})
