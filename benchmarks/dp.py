"""The edit-distance toolkit beside RapidFuzz, edlib and Biopython.

Both sides get the same Python strings, so converting them is part of the time, and their answers
are compared before any is timed. Runs alternate between the two, and medians count: of each
side's wall time, and of the pairs' ratios.
One thread, unless a row says otherwise. Long strings are random, with edits of each kind
at random places.

    python -m benchmarks.dp [memory] [speed] [scored]
"""

import random
import string
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import edlib
import numpy as np
from Bio.Align import PairwiseAligner
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

import fuzzydedup as fd
from benchmarks.common import SCRATCH, SHARED, print_table, run_cases, run_process, time_of

HEADER = ["work", "peer", "ours, ms", "peer's, ms", "times as fast"]
ALPHABETS = {"DNA": "ACGT", "letters": string.ascii_lowercase}


def race(
    work: str, peer: str, ours: Callable[[], Any], theirs: Callable[[], Any], rounds: int = 15
) -> list[str]:
    if not np.array_equal(ours(), theirs()):
        raise SystemExit(f"{work}: our answer is not {peer}'s.")
    times = np.array([(time_of(ours), time_of(theirs)) for _ in range(rounds)])
    (mine, other), ratio = np.median(times, axis=0), np.median(times[:, 1] / times[:, 0])
    return [work, peer, f"{mine * 1e3:,.2f}", f"{other * 1e3:,.2f}", f"{ratio:.1f}"]


def related(alphabet: str, length: int, share: float) -> tuple[str, str]:
    """A string, and a copy with that share of its length in edits."""
    rng = random.Random(length)
    a = rng.choices(alphabet, k=length)
    b = a.copy()
    for at in rng.sample(range(length), round(length * share)):
        other = rng.choice(alphabet.replace(a[at], ""))
        b[at] = rng.choice(["", other, other + a[at]])
    return "".join(a), "".join(b)


def surname_rows() -> Iterator[list[str]]:
    names = (SHARED / "strings" / "surnames.txt").read_text().split()
    rng = random.Random(0)
    queries, choices = rng.sample(names, 1000), rng.sample(names, 40_000)
    for workers, threads in enumerate(["one thread", "two threads"], 1):
        yield race(
            f"`distance_matrix`, 1,000 x 40,000 surnames, {threads}",
            "RapidFuzz `cdist`",
            partial(fd.distance_matrix, queries, choices, workers=workers),
            partial(process.cdist, queries, choices, scorer=Levenshtein.distance, workers=workers),
            rounds=7,
        )
    pairs = [rng.sample(names, 2) for _ in range(100_000)]

    def calls(distance: Callable[[str, str], int]) -> list[int]:
        return [distance(a, b) for a, b in pairs]

    ours, theirs = partial(calls, fd.distance), partial(calls, Levenshtein.distance)
    yield race("100,000 `distance` calls on two surnames", "RapidFuzz", ours, theirs)


def long_rows(name: str, alphabet: str) -> Iterator[list[str]]:
    def edlib_distance(a: str, b: str) -> Any:
        return edlib.align(a, b)["editDistance"]

    for share, rounds in [(0.01, 15), (0.1, 3)]:
        a, b = related(alphabet, 100_000, share)
        work = f"`distance`, 100,000 characters {share:.0%} apart, {name}"
        yield race(work, "edlib", partial(fd.distance, a, b), partial(edlib_distance, a, b), rounds)
    pattern, copy = related(alphabet, 40, 0.075)
    text = a[:70_000] + copy + a[70_000 + len(copy) :]
    yield race(
        f"`find`, 40 characters in 100,000, k=4, {name}",
        "edlib, infix",
        lambda: fd.find(pattern, text, max_edits=4)[0].edits,
        lambda: edlib.align(pattern, text, mode="HW", k=4)["editDistance"],
        rounds=100,
    )


def speed() -> None:
    rows = [*surname_rows(), *(row for item in ALPHABETS.items() for row in long_rows(*item))]
    print_table("Edit distance", HEADER, rows)


def scored_row(mode: str, gaps: str, gap: float, extend: float) -> list[str]:
    a, b = related("ACGT", 4000, 0.1)
    peer = PairwiseAligner(
        mode=mode, match_score=1, mismatch_score=-1, open_gap_score=gap, extend_gap_score=extend
    )
    return race(
        f"`align`, 4,000 x 4,000, {mode}, {gaps} gaps",
        "Biopython",
        lambda: fd.align(a, b, mode=mode, gap=gap, gap_extend=extend).score,
        lambda: peer.align(a, b)[0].score,
        rounds=5,
    )


def scored() -> None:
    """Both sides trace an alignment back; Biopython keeps a table to do so."""
    kinds = [("linear", -2, -2), ("affine", -5, -0.5)]
    rows = [scored_row(mode, *kind) for mode in ("global", "local") for kind in kinds]
    print_table("Scored alignment", HEADER, rows)


def memory() -> None:
    """The whole command, in a process of its own."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    files = [SCRATCH / "a.txt", SCRATCH / "b.txt"]
    for file, text in zip(files, related("ACGT", 50_000, 0.1), strict=True):
        file.write_text(text)
    rows = []
    for options in ("--metric osa", "--gap -5 --gap-extend -0.5"):
        command = ["-m", "fuzzydedup", "align", "--format", "json", "--files", *files]
        usage = run_process(sys.executable, *command, *options.split())
        rows.append([f"`align {options}`", f"{usage.seconds:.1f}", f"{usage.peak_mb:.0f}"])
    print_table("Two sequences of 50,000, 10% apart", ["command", "seconds", "peak MB"], rows)


if __name__ == "__main__":
    run_cases({"memory": memory, "speed": speed, "scored": scored})
