"""Several processes on one store."""

import ctypes
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import fuzzydedup as fd
from tests.helpers import COMMAND, files_in, run_command, write_csv

PAUSED_INGEST = """
import fuzzydedup as fd
def pause(stage, done, total):
    if stage.startswith("Storing") and done == total:
        print("paused", flush=True)
        input()
fd.Store("fuzzydedup.db").ingest("p.csv", progress=pause)
"""


@pytest.fixture
def lamps(cli):
    cli("ingest", write_csv("p.csv", ["id", "name"], *([i, "lamp"] for i in range(50))))
    write_csv("p.csv", ["id", "name"], *([i, "stool"] for i in range(70)))


@contextmanager
def paused_ingest():
    """Another process holds the store, its rows written but not committed."""
    with subprocess.Popen(
        [sys.executable, "-c", PAUSED_INGEST], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        assert process.stdout.readline() == b"paused\n"
        yield process
        process.communicate(b"\n")
    assert process.returncode == 0


def found(collection):
    return [len(collection.search(word, limit=0)) for word in ("lamp", "stool")]


def test_searches_see_the_old_state_until_the_ingest_commits(lamps):
    with fd.Store("fuzzydedup.db") as store:
        with paused_ingest():
            assert found(store["p"]) == [50, 0]
            records = store["p"].items()
            first = next(records)
        assert found(store["p"]) == [0, 70]
        assert [record["name"] for _, record in [first, *records]] == ["lamp"] * 50


def test_a_second_writer_gives_up_and_names_the_first(lamps):
    with (
        paused_ingest() as first,
        fd.Store("fuzzydedup.db", wait=0.1) as store,
        pytest.raises(fd.StoreError, match=rf"held by process {first.pid} \(.*ingest\) since"),
    ):
        store["p"].delete("1")


def test_writers_that_start_together_on_a_new_store_all_get_their_turn(folder):
    names = ["a", "b", "c"]
    for name in names:
        write_csv(f"{name}.csv", ["name"], *([f"{name} lamp {i}"] for i in range(3000)))
    writers = [subprocess.Popen([*COMMAND, "ingest", f"{name}.csv"]) for name in names]
    assert [writer.wait() for writer in writers] == [0, 0, 0]
    with fd.Store("fuzzydedup.db") as store:
        assert {name: len(store[name]) for name in store} == dict.fromkeys(names, 3000)


def test_the_log_does_not_grow_while_a_store_stays_open(folder):
    with fd.Store("shop.db") as store:
        notes = store.ingest([{"name": "lamp", "note": ""}], fields=["name"])
        for _ in range(30):
            notes.add([{"name": "lamp", "note": "x" * 50_000}] * 10)
        assert Path("shop.db-wal").stat().st_size < 6 << 20 < Path("shop.db").stat().st_size


def obey_permissions():
    """Root may write anywhere, unless it gives that up before it starts the command."""
    drop_capability, override_permissions = 24, 1
    if os.geteuid() == 0 and ctypes.CDLL(None).prctl(drop_capability, override_permissions):
        raise PermissionError


def test_a_store_in_a_read_only_folder_can_be_searched_but_not_changed(lamps, folder):
    before = files_in(folder)
    folder.chmod(0o555)
    try:
        search = run_command("search", "lmap", "--limit", "0", preexec_fn=obey_permissions)
        delete = run_command("delete", "1", preexec_fn=obey_permissions)
    finally:
        folder.chmod(0o755)
    assert (search.returncode, search.stdout.count("lamp")) == (0, 50)
    assert (delete.returncode, "read-only" in delete.stderr) == (1, True)
    assert files_in(folder) == before
