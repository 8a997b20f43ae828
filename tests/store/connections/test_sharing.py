"""Several processes on one store."""

import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

import fuzzydedup as fd
from fuzzydedup.api.collection import stored
from tests.helpers import COMMAND, files_in, obey_permissions, run_command, write_csv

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
        assert Path("shop.db-wal").stat().st_size == 0
        assert Path("shop.db").stat().st_size > 6 << 20


def test_a_commit_is_flushed_through_the_disks_cache(lamps):
    with fd.Store("fuzzydedup.db") as store, stored(store["p"]).writing("test") as editor:
        asked = (editor.driver.execute(f"PRAGMA {name}") for name in ("synchronous", "fullfsync"))
        assert [cursor.fetchone() for cursor in asked] == [(2,), (1,)]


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


SLOW_READER = """
import collections, fuzzydedup as fd
with fd.Store("fuzzydedup.db") as store:
    records = store["p"].items()
    names = [next(records)[1]["name"]]
    print("begun", flush=True)
    input()
    try:
        names += (record["name"] for _, record in records)
    except fd.StoreError as error:
        print(error)
    else:
        print(dict(collections.Counter(names)))
    print(dict(collections.Counter(record["name"] for _, record in store["p"].items())))
"""


def read_without_permission_around(write):
    """What a reader sees in a scan that spans the write, and in one after it."""
    with fd.Store("fuzzydedup.db") as store:
        store.ingest(write_csv("p.csv", ["id", "name"], *([i, "lamp"] for i in range(20_000))))
    Path("fuzzydedup.db").chmod(0o444)
    with subprocess.Popen(
        [sys.executable, "-c", SLOW_READER],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=obey_permissions,
    ) as reader:
        assert reader.stdout.readline() == "begun\n"
        Path("fuzzydedup.db").chmod(0o644)
        write()
        return reader.communicate("\n")[0].splitlines()


def test_a_reader_without_permission_sees_one_state_while_the_owner_writes(cli, folder):
    def write():
        cli("ingest", write_csv("p.csv", ["id", "name"], *([i, "stool"] for i in range(9000))))

    assert read_without_permission_around(write) == ["{'lamp': 20000}", "{'stool': 9000}"]
    cli("check")
    assert set(files_in(folder)) == {"p.csv", "fuzzydedup.db"}


def test_such_a_reader_does_not_keep_another_store_of_the_folder_from_being_whole(folder):
    def write():
        with fd.Store("new.db") as store:
            store.ingest([{"name": "stool"}])

    assert read_without_permission_around(write) == ["{'lamp': 20000}"] * 2
    assert set(files_in(folder)) == {"p.csv", "fuzzydedup.db", "new.db"}


def test_such_a_reader_is_told_to_try_again_if_another_program_writes(folder):
    def write():
        with closing(sqlite3.connect("fuzzydedup.db")) as other:
            other.executescript("DELETE FROM blobs; VACUUM")

    during, after = read_without_permission_around(write)
    assert during.endswith("Try again.")
    assert after == "{'lamp': 20000}"


def test_a_search_sees_each_change_whoever_made_it(lamps):
    with fd.Store("fuzzydedup.db") as store, fd.Store("fuzzydedup.db") as other:
        products = store.collection(None)
        for removed, changer in enumerate([store, other, other, store], 1):
            assert products.search("lamp").total == 51 - removed
            changer.collection(None).delete([str(removed)])
            assert products.search("lamp").total == 50 - removed
