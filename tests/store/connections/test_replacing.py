"""Another file takes a store's name, and neither is harmed by the other's log."""

import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import fuzzydedup as fd
from tests.helpers import run_command

SHOP = Path("shop.db")

# The unfinished iterator keeps the changes from being folded into the file.
CRASH = """
import os, fuzzydedup as fd
products = fd.Store("shop.db")["p"]
records = products.items()
next(records)
products.add([{"name": "late"}])
products.add([{"name": "later"}])
os.kill(os.getpid(), 9)
"""


def build(path, word, size):
    with fd.Store(path) as store:
        store.ingest([{"name": f"{word} {n}"} for n in range(size)], collection="p")
    return Path(path)


def words_in(path):
    with fd.Store(path) as store:
        assert store.check() == []
        return {record["name"].split()[0] for _, record in store["p"].items()}


def crash():
    assert subprocess.run([sys.executable, "-c", CRASH]).returncode == -signal.SIGKILL
    assert Path("shop.db-wal").stat().st_size


@pytest.fixture(autouse=True)
def shop(folder):
    build(SHOP, "lamp", 500)


@pytest.mark.parametrize("size", [3, 5000])
@pytest.mark.parametrize("is_folded", [True, False])
def test_a_file_is_moved_over_a_store_that_is_open_and_was_written_to(size, is_folded):
    with fd.Store(SHOP) as store:
        products = store["p"]
        reader = products.items()
        if not is_folded:
            next(reader)
        products.add([{"name": "late"}])
        build("new.db", "stool", size).replace(SHOP)
        assert run_command("delete", "1", "--db", SHOP).returncode == 0
        assert (len(products), products.search("stol").total) == (size - 1, size - 1)
        products.add([{"name": "desk"}])
        if not is_folded:
            assert len(list(reader)) == 499
    assert words_in(SHOP) == {"stool", "desk"}


def test_an_open_store_is_whole_in_its_one_file():
    with fd.Store(SHOP) as store:
        store["p"].add([{"name": "late"}])
        SHOP.rename("old.db")
        assert words_in(build(SHOP, "stool", 9)) == {"stool"}
    assert words_in("old.db") == {"lamp", "late"}


def test_a_write_that_is_overtaken_by_a_new_file_is_refused():
    def swap(stage, done, total):
        if stage.startswith("Storing") and new.exists():
            new.replace(SHOP)

    new = build("new.db", "stool", 9)
    with fd.Store(SHOP) as store, pytest.raises(fd.StoreError, match=r"replaced.*Try again"):
        store.ingest([{"name": "late"}], collection="p", progress=swap)
    assert words_in(SHOP) == {"stool"}


def test_what_was_learned_of_the_old_file_is_not_applied_to_the_new():
    def swap(stage, done, total):
        if stage.startswith("Saving") and new.exists():
            new.replace(SHOP)

    new = build("new.db", "stool", 9)
    with fd.Store(SHOP) as store:
        products = store["p"]
        assert products.match({"name": "lamp 7"})[0].id == "8"
        build("other.db", "desk", 300).replace(SHOP)
        assert products.match({"name": "desk 7"})[0].id == "8"
        assert sum(cluster.size for cluster in products.dedup(progress=swap).all()) == 9


@pytest.mark.parametrize("put", [shutil.move, shutil.copyfile])
def test_after_a_crash_the_old_files_log_is_set_aside(folder, put):
    crash()
    shutil.copyfile(SHOP, "old.db")
    put(build("new.db", "stool", 900), SHOP)
    assert words_in(SHOP) == {"stool"}
    [orphan] = folder.glob("shop.db-orphan-*-wal")
    orphan.rename("old.db-wal")
    assert words_in("old.db") == {"lamp", "late", "later"}


def test_after_a_crash_a_vacuumed_copy_is_not_taken_for_the_original():
    crash()
    with closing(sqlite3.connect("file:shop.db?mode=ro", uri=True)) as connection:
        connection.execute("VACUUM INTO 'new.db'")
    Path("new.db").replace(SHOP)
    assert words_in(SHOP) == {"lamp", "late", "later"}
    assert len(list(Path().glob("shop.db-orphan-*-wal"))) == 1


def test_after_a_crash_a_copy_of_the_folder_keeps_its_log(folder, tmp_path_factory):
    crash()
    copy = shutil.copytree(folder, tmp_path_factory.mktemp("copy"), dirs_exist_ok=True)
    assert words_in(copy / "shop.db") == {"lamp", "late", "later"}


def test_a_log_that_was_folded_in_part_is_kept(folder, tmp_path_factory):
    with fd.Store(SHOP) as store:
        store["p"].add([{"name": "late"}])
        with closing(sqlite3.connect(SHOP)) as other:
            first = store["p"].items()
            next(first)
            store["p"].add([{"name": "later"}])
            second = store["p"].items()
            next(second)
            first.close()
            other.execute("PRAGMA wal_checkpoint")
            store["p"].add([{"name": "latest"}])
            copy = tmp_path_factory.mktemp("copy")
            subprocess.run(["cp", "shop.db", "shop.db-wal", copy], check=True)
    assert words_in(copy / "shop.db") == {"lamp", "late", "later", "latest"}


def test_a_file_that_is_copied_over_an_idle_store_is_not_written_to_from_memory():
    with fd.Store(SHOP) as store:
        store["p"].add([{"name": "late"}])
        subprocess.run(["cp", build("new.db", "stool", 9), SHOP], check=True)
        store["p"].add([{"name": "desk"}])
    assert words_in(SHOP) == {"stool", "desk"}
