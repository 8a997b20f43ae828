import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import count

import httpx
import pytest

import fuzzydedup as fd

_NUMBERS = count(1)


@contextmanager
def _serving(path, *options, token=""):
    """A client of a real service on a free loopback port. It has the .process and .url too."""
    command = [sys.executable, "-m", "fuzzydedup", "serve", "--port", "0", "--db", path, *options]
    log = path.with_name(f"log{next(_NUMBERS)}")
    with log.open("w") as file:
        process = subprocess.Popen(
            command, stderr=file, env=os.environ | {"FUZZYDEDUP_TOKEN": token}
        )
    try:
        while not (found := re.search(r"(http://127\.0\.0\.1:\d+)\D", log.read_text())):
            assert process.poll() is None, log.read_text()
            time.sleep(0.02)
        with httpx.Client(base_url=found[1], timeout=60, trust_env=False) as client:
            client.process, client.url = process, found[1]
            yield client
    finally:
        process.terminate()
        process.wait()
    assert "Traceback" not in log.read_text()


@pytest.fixture(scope="session")
def serving():
    return _serving


@pytest.fixture(scope="session")
def store(tmp_path_factory, samples):
    """The samples, of which the customers are deduplicated. Tests change neither."""
    with fd.Store(tmp_path_factory.mktemp("served") / "shop.db") as store:
        store.ingest(samples / "products.csv")
        store.ingest(samples / "customers.csv").dedup()
        yield store


@pytest.fixture(scope="session")
def client(store):
    with _serving(store.path) as client:
        yield client


@pytest.fixture
def people(store):
    """A few records of a test's own, which came after the service started. Its path is .url."""
    names = ["Ann Lee", "Anne Lee", "Bob Stone", "Carla Mendez"]
    rows = [{"id": str(id), "name": name, "city": "Leeds"} for id, name in enumerate(names, 1)]
    people = store.ingest(rows, collection=f"people{next(_NUMBERS)}")
    people.url = f"/collections/{people.name}"
    yield people
    if people.name in list(store):
        del store[people.name]


@pytest.fixture(scope="session")
def finished():
    """Waits for the dedup that a response started, and gives its last status."""

    def wait(client, started):
        assert started.status_code == 202, started.text
        while (status := client.get(started.headers["Location"]).json())["state"] == "running":
            time.sleep(0.05)
        return status

    return wait
