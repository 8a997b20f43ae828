"""What the benchmarks share: the public data, timing, and the table that they print."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("FUZZYDEDUP_SHARED", ROOT.parent / "shared")) / "data"
SCRATCH = ROOT / "build" / "benchmarks"


class Usage(NamedTuple):
    seconds: float
    peak_mb: float


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest wall time of several runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def run_process(*command: str | Path) -> Usage:
    """The wall time and peak memory of a command, which must succeed."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Usage(time.perf_counter() - start, usage.ru_maxrss / 1024)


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
