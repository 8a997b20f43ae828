"""What dedup costs on Spark, and when one machine is no longer enough. Linux only.

scale      Generated customers, Parquet to Parquet, by spark-submit on a standalone master with two
           one-core workers. Shuffled bytes are from Spark's event log. CPU seconds and peak memory
           are read from /proc every second. The driver's JVM is made to collect its garbage every
           ten seconds, and its live heap is the most that survived. F1 is against one machine.
spread     A million rows again on 20 partitions, where nearly every message leaves its partition,
           as it does on a large cluster. Then the cost of one message, of which there are
           partitions squared in each shuffle. The projection is made from these two.
agreement  Pairwise F1 of Spark's clusters against one machine's, on the public sets.
local      Peak memory of the same command on one machine.
"""

import json
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from subprocess import Popen
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

import fuzzydedup
from benchmarks.common import SCRATCH, SHARED, print_table, run_cases, run_process
from fuzzydedup.spark.arrow import from_bytes, to_bytes
from fuzzydedup.spark.session import open_session
from fuzzydedup.spark.stages.records import PARTITION_ROWS
from sample_data import write_customers
from tests.spark.agreement import agreement, local_labels
from tests.spark.standalone import pack_site, standalone

MILLION = 1_000_000
SIZES = (100_000, 300_000, MILLION)
MB = 1e6


class Process(NamedTuple):
    is_java: bool
    cpu: float
    peak_mb: float


class IncrementalRun(NamedTuple):
    rows: int
    partitions: int
    f1: float
    shuffles: int
    shuffled_bytes: int
    worker_cpu: float
    task_mb: float
    driver_cpu: float
    driver_python_mb: float
    driver_java_mb: float
    driver_heap_mb: int


def customers(rows: int) -> Path:
    """A Parquet file of text columns."""
    source = SCRATCH / f"customers_{rows}.csv"
    target = source.with_suffix(".parquet")
    if not target.exists():
        SCRATCH.mkdir(parents=True, exist_ok=True)
        if not source.exists():
            write_customers(source, rows)
        text = pyarrow.csv.ConvertOptions(default_column_type=pa.string())
        table = pyarrow.csv.read_csv(source, convert_options=text)
        pq.write_table(table, target, row_group_size=50_000)
    return target


def family(pid: int, children: dict[int, list[int]]) -> Iterator[tuple[int, Process]]:
    """A process and its descendants, less those that end while they are read."""
    with suppress(OSError, IndexError):
        folder = Path(f"/proc/{pid}")
        name, _, rest = (folder / "stat").read_text().rpartition(")")
        cpu = sum(map(int, rest.split()[11:13])) / os.sysconf("SC_CLK_TCK")
        peak = int(re.findall(r"VmHWM:\s+(\d+)", (folder / "status").read_text())[0])
        yield pid, Process(name.endswith("java"), cpu, peak * 1024 / MB)
        for child in children.get(pid, ()):
            yield from family(child, children)


def children_by_parent() -> dict[int, list[int]]:
    children: dict[int, list[int]] = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            parent = int(stat.read_text().rpartition(")")[2].split()[1])
            children.setdefault(parent, []).append(int(stat.parent.name))
    return children


def watch(driver: Popen[bytes], workers: list[Popen[bytes]]) -> tuple[list[Process], list[Process]]:
    """The last that was seen of the driver's processes, and of those that the workers started."""
    driving: dict[int, Process] = {}
    working: dict[int, Process] = {}
    while driver.poll() is None:
        children = children_by_parent()
        driving.update(family(driver.pid, children))
        for executor in (pid for worker in workers for pid in children.get(worker.pid, ())):
            working.update(family(executor, children))
        time.sleep(1)
    return list(driving.values()), list(working.values())


def measure(rows: int, cores: int) -> IncrementalRun:
    source = customers(rows)
    with tempfile.TemporaryDirectory() as name, standalone(folder := Path(name)) as cluster:
        pack_site(folder / "site.tar")
        settings = {
            "default.parallelism": cores,
            "cleaner.periodicGC.interval": "10s",
            "driver.extraJavaOptions": "-Xlog:gc:gc.log",
        }
        command = "dedup", source, "--engine", "spark", "-o", "out.parquet"
        driver = cluster.submit(folder / "site.tar", *command, settings=settings)
        driving, working = watch(driver, cluster.workers)
        if driver.returncode:
            sys.exit(cluster.log("driver")[-5000:])
        (events,) = folder.glob("events/app-*")
        tasks = [e for e in map(json.loads, events.read_text().splitlines()) if "Task Metrics" in e]
        heaps = re.findall(r"Pause Full .*->(\d+)M", (folder / "gc.log").read_text())
        found = pq.read_table(folder / "out.parquet", columns=["id", "cluster_id"]).to_pydict()
    theirs = local_labels(source)
    ours = {id: -int(id) for id in theirs} | dict(
        zip(found["id"], found["cluster_id"], strict=True)
    )
    written = [t["Task Metrics"]["Shuffle Write Metrics"]["Shuffle Bytes Written"] for t in tasks]
    return IncrementalRun(
        rows=rows,
        partitions=max(cores, -(-rows // PARTITION_ROWS)),
        f1=agreement(ours, theirs),
        shuffles=len({t["Stage ID"] for t in tasks if t["Task Type"] == "ShuffleMapTask"}),
        shuffled_bytes=sum(written),
        worker_cpu=sum(p.cpu for p in working),
        task_mb=max(p.peak_mb for p in working if not p.is_java),
        driver_cpu=sum(p.cpu for p in driving),
        driver_python_mb=max(p.peak_mb for p in driving if not p.is_java),
        driver_java_mb=max(p.peak_mb for p in driving if p.is_java),
        driver_heap_mb=max(map(int, heaps)),
    )


def print_runs(runs: list[IncrementalRun]) -> None:
    lines = {
        "Partitions": [run.partitions for run in runs],
        "F1 against one machine": [f"{run.f1:.4f}" for run in runs],
        "Shuffles": [run.shuffles for run in runs],
        "Shuffled, MB": [round(run.shuffled_bytes / MB) for run in runs],
        "Shuffled, bytes a row": [run.shuffled_bytes // run.rows for run in runs],
        "Workers' CPU, s": [round(run.worker_cpu) for run in runs],
        "Largest Python task, MB": [round(run.task_mb) for run in runs],
        "Driver's CPU, s": [round(run.driver_cpu) for run in runs],
        "Driver's Python, peak MB": [round(run.driver_python_mb) for run in runs],
        "Driver's JVM, peak MB": [round(run.driver_java_mb) for run in runs],
        "Driver's JVM, live heap MB": [run.driver_heap_mb for run in runs],
    }
    header = ["Rows", *(f"{run.rows:,}" for run in runs)]
    print_table("Dedup on Spark", header, [[name, *values] for name, values in lines.items()])


def scale() -> None:
    print_runs([measure(rows, cores=2) for rows in SIZES])


def message_cost(repeats: int = 5000) -> tuple[float, int]:
    """The CPU seconds and compressed bytes of a message that holds one pair."""
    table = pa.table({"left": np.arange(repeats), "right": np.arange(repeats)})
    start = time.process_time()
    messages = [to_bytes(table.slice(row, 1)) for row in range(repeats)]
    pa.concat_tables(map(from_bytes, messages)).combine_chunks()
    return (time.process_time() - start) / repeats, len(pa.compress(messages[0], "lz4"))


def spread() -> None:
    run, (seconds, size) = measure(MILLION, cores=20), message_cost()
    print_runs([run])
    print(f"\nOne message: {seconds * 1e6:.0f} microseconds, {size} bytes.")
    lines = []
    for rows in (100 * MILLION, 1000 * MILLION):
        partitions, times = rows // PARTITION_ROWS, rows / run.rows
        messages = run.shuffles * partitions**2
        shuffled = run.shuffled_bytes * times / 1e9, messages * size / 1e9
        hours = run.worker_cpu * times / 3600, messages * seconds / 3600
        lines.append([f"{rows:,}", partitions, *(f"{n:,.1f}" for n in (*shuffled, *hours))])
    header = ["Rows", "Partitions", "GB, rows", "GB, messages", "Core hours, rows", "messages"]
    print_table("A projection, not a measurement", header, lines)


def public_agreement() -> None:
    lines = []
    with open_session("local[2]") as session:
        session.conf.set("spark.sql.shuffle.partitions", 2)
        for path in sorted(SHARED.glob("dedup/*/records.csv")):
            labels = local_labels(path)
            if len(set(labels.values())) == len(labels):  # no pair, and so no F1
                continue
            frame = session.read.csv(str(path), header=True, multiLine=True, escape='"')
            found = fuzzydedup.spark.dedup(frame, all=True).select("id", "cluster_id").collect()
            f1 = agreement(dict(found), labels)
            lines.append([path.parent.name, f"{len(found):,}", f"{f1:.4f}"])
    print_table("Spark against one machine", ["Set", "Rows", "Pairwise F1"], lines)


def local() -> None:
    lines = []
    for rows in SIZES:
        command = "dedup", customers(rows), "-o", SCRATCH / "clusters.parquet"
        peak = run_process(sys.executable, "-m", "fuzzydedup", *command).peak_mb * 2**20 / MB
        lines.append([f"{rows:,}", round(peak), f"{round(rows / peak * 1000, -3):,.0f}"])
    print_table("Dedup on one machine", ["Rows", "Peak MB", "Rows per GB"], lines)


if __name__ == "__main__":
    run_cases({"scale": scale, "spread": spread, "agreement": public_agreement, "local": local})
