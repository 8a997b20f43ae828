"""The HTTP service under load, on loopback and for a bounded time.

``search``: 16 clients, each on a kept-alive connection, send the Home Depot queries one after
another for ten seconds, after one pass that warms the index. Every answer has up to ten whole
records with their highlights. The same queries through the Python API, on one thread, show what
HTTP adds.

``mixed``: for a minute, 14 clients search while two add, read back, replace and delete records.
The service is then killed, and the store must hold exactly what was acknowledged. Memory is the
resident size of the service and its children, read from /proc every ten seconds.

The clients are coroutines on bare sockets in this process, so that they take little of the
processor that they share with the service.
"""

import asyncio
import csv
import json
import random
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, cycle
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

import numpy as np

import fuzzydedup as fd
from benchmarks.common import SCRATCH, SHARED, print_table, run_cases

DATA = SHARED / "search" / "homedepot"
CLIENTS = 16
WRITERS = 2
SEARCH_SECONDS = 10
MIXED_SECONDS = 60
UNDER = "/collections/products"


class Client:
    """One connection, and the time that each of its requests took."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self.seconds: list[float] = []
        self.errors = 0

    async def ask(self, method: str, path: str, body: object = None) -> bytes | None:
        """The answer's body, or None if it is an error."""
        data = b"" if body is None else json.dumps(body).encode()
        head = (
            f"{method} {UNDER}{path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(data)}\r\n\r\n"
        )
        start = time.perf_counter()
        self._writer.write(head.encode() + data)
        headers = await self._reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"content-length: (\d+)", headers)
        answer = await self._reader.readexactly(int(length[1]) if length else 0)
        self.seconds.append(time.perf_counter() - start)
        if headers.startswith(b"HTTP/1.1 2"):
            return answer
        self.errors += 1
        return None

    async def search(self, paths: Iterator[str], until: float) -> None:
        while time.perf_counter() < until and (path := next(paths, None)):
            await self.ask("GET", path)

    async def write(self, prefix: str, until: float, expected: dict[str, Any]) -> None:
        """Change records at random, and note what the store must hold if that was acknowledged."""
        chance, names, live = random.Random(prefix), queries(), list[str]()
        for number in count():
            if time.perf_counter() > until:
                return
            action = chance.choice(("add", "add", "replace", "delete")) if live else "add"
            id = f"{prefix}-{number}" if action == "add" else live.pop(chance.randrange(len(live)))
            if action == "delete":
                if await self.ask("DELETE", f"/records/{id}") is not None:
                    expected[id] = None
                continue
            record = {"id": id, "name": chance.choice(names)}
            if await self.ask("POST", "/records?update=true", record):
                expected[id] = record
                live.append(id)
                read = await self.ask("GET", f"/records/{id}")
                self.errors += read is not None and json.loads(read)["record"] != record


def queries() -> list[str]:
    with (DATA / "queries.csv").open(encoding="utf-8") as file:
        return [row["query"] for row in csv.DictReader(file)]


@contextmanager
def serving() -> Iterator[tuple[Path, subprocess.Popen[str], int]]:
    """A new store of the products, and a service on it, with its port."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=SCRATCH) as folder:
        path = Path(folder, "shop.db")
        with fd.Store(path) as store:
            store.ingest(DATA / "products.csv")
        command = [sys.executable, "-m", "fuzzydedup", "serve", "--port", "0", "--db", str(path)]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as service:
            try:
                said = service.stderr.readline() if service.stderr else ""
                if not (address := re.search(r"http://127\.0\.0\.1:(\d+)", said)):
                    sys.exit(said)
                yield path, service, int(address[1])
            finally:
                service.terminate()


async def warm_clients(port: int) -> tuple[list[Client], Iterator[str]]:
    """The clients after one pass over the queries, and those queries without end."""
    clients = [Client(*await asyncio.open_connection("127.0.0.1", port)) for _ in range(CLIENTS)]
    paths = [f"/search?{urlencode({'q': query})}" for query in queries()]
    once = iter(paths)
    await asyncio.gather(*(client.search(once, np.inf) for client in clients))
    for client in clients:
        client.seconds.clear()
    return clients, cycle(paths)


def figures(label: str, clients: list[Client], seconds: float) -> list[object]:
    times = np.concatenate([client.seconds for client in clients])
    percentiles = (f"{1000 * value:.1f}" for value in np.percentile(times, [50, 99]))
    return [label, f"{len(times) / seconds:,.0f}", *percentiles, sum(c.errors for c in clients)]


def resident_mb(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = (int(child) for file in lists for child in file.read_text().split())
    return int(status.partition("VmRSS:")[2].split()[0]) / 1024 + sum(map(resident_mb, children))


def api_rate(path: Path) -> float:
    with fd.Store(path) as store:
        products, asked = store["products"], queries()
        for _ in range(2):  # the first pass warms the index
            start = time.perf_counter()
            for query in asked:
                json.dumps(products.search(query).to_dict())
        return len(asked) / (time.perf_counter() - start)


def search() -> None:
    async def load(port: int) -> list[object]:
        clients, paths = await warm_clients(port)
        start = time.perf_counter()
        await asyncio.gather(*(c.search(paths, start + SEARCH_SECONDS) for c in clients))
        return figures(f"HTTP, {CLIENTS} clients", clients, time.perf_counter() - start)

    with serving() as (path, _, port):
        rows: list[list[object]] = [
            asyncio.run(load(port)),
            ["Python API", f"{api_rate(path):,.0f}", "", "", ""],
        ]
    print_table("Searches", ["through", "a second", "p50 ms", "p99 ms", "errors"], rows)


def mixed() -> None:
    expected: dict[str, Any] = {}
    memory: list[float] = []

    async def watch(pid: int) -> None:
        for _ in range(MIXED_SECONDS // 10):
            await asyncio.sleep(10)
            memory.append(resident_mb(pid))

    async def load(port: int, pid: int) -> list[list[object]]:
        clients, paths = await warm_clients(port)
        writers, readers = clients[:WRITERS], clients[WRITERS:]
        until = time.perf_counter() + MIXED_SECONDS
        await asyncio.gather(
            watch(pid),
            *(client.search(paths, until) for client in readers),
            *(client.write(f"w{n}", until, expected) for n, client in enumerate(writers)),
        )
        return [
            figures("searches", readers, MIXED_SECONDS),
            figures("writes and their reads", writers, MIXED_SECONDS),
        ]

    with serving() as (path, service, port):
        rows = asyncio.run(load(port, service.pid))
        service.kill()
        service.wait()
        with fd.Store(path) as store:
            held, faults = dict(store["products"].items()), store.check()
    print_table("A minute of both", ["requests", "a second", "p50 ms", "p99 ms", "errors"], rows)
    lost = sum(held.get(id) != record for id, record in expected.items())
    print_table(
        "After kill -9",
        ["records written", "lost", "faults in the store", "MB every 10 s"],
        [[f"{len(expected):,}", lost, len(faults), ", ".join(f"{mb:.0f}" for mb in memory)]],
    )


if __name__ == "__main__":
    run_cases({"search": search, "mixed": mixed})
