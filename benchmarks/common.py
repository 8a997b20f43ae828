"""What the benchmarks share: the public data, timing, and the table that they print."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("FUZZYDEDUP_SHARED", ROOT.parent / "shared")) / "data"
SCRATCH = ROOT / "build" / "benchmarks"
IMPORTS = (sys.executable, "-c", "import typer, sqlalchemy, numpy, rich.table")
"""The peer of a short command: a process that does nothing but load the usual libraries."""

# A child's peak memory starts at its parent's, so commands are started from this small process.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
run = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
if run.returncode:
    sys.exit(run.stderr.decode() or run.returncode)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


class Usage(NamedTuple):
    seconds: float
    peak_mb: float


def time_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def run_process(*command: str | Path) -> Usage:
    """The wall time and peak memory of a command, which must succeed."""
    report = subprocess.check_output([sys.executable, "-S", "-c", _LAUNCHER, *command])
    return Usage(*map(float, report.split()))


def paired_runs(
    one: Sequence[str | Path], other: Sequence[str | Path], pairs: int = 3
) -> tuple[Usage, Usage, Usage]:
    """Run two commands in turn. Gives the medians of the one, of the other, and of their ratios."""
    runs = [(run_process(*one), run_process(*other)) for _ in range(pairs)]
    ratios = [Usage(a.seconds / b.seconds, a.peak_mb / b.peak_mb) for a, b in runs]
    sides = [a for a, _ in runs], [b for _, b in runs], ratios
    first, second, ratio = (Usage(*map(median, zip(*side, strict=True))) for side in sides)
    return first, second, ratio


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """A Markdown table, ready for docs/benchmarks.md."""
    lines = [f"| {' | '.join(map(str, line))} |" for line in [header, ["---"] * len(header), *rows]]
    print(f"\n{title}\n", *lines, sep="\n", flush=True)


def run_cases(cases: Mapping[str, Callable[[], None]]) -> None:
    """Run the cases named on the command line, or all of them."""
    if unknown := set(sys.argv[1:]) - set(cases):
        sys.exit(f"Unknown case {', '.join(unknown)}. The cases are: {', '.join(cases)}.")
    for name in sys.argv[1:] or cases:
        cases[name]()
