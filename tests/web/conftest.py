import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import count

import httpx
import pytest

import fuzzydedup as fd

_NUMBERS = count(1)
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
]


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


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.fail("These tests need chromium on PATH.")
    playwright.expect.set_options(timeout=60_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=_OFFLINE)


@pytest.fixture
def page(browser):
    """A tab in which no script may fail, break the policy, or ask another host."""
    page, faults = browser.new_page(locale="en-GB"), []
    ours = "http://127.0.0.1:", "file:", "blob:"
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    page.on("request", lambda asked: asked.url.startswith(ours) or faults.append(asked.url))

    def fits_a_phone():
        size = page.viewport_size
        page.set_viewport_size({"width": 360, "height": 700})
        fits = page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")
        page.set_viewport_size(size)
        return fits

    page.fits_a_phone = fits_a_phone
    yield page
    page.close()
    assert faults == []
