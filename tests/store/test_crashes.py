"""Real processes are killed, interrupted and starved of disk; the store stays whole."""

import itertools
import os
import resource
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import fuzzydedup as fd
from tests.helpers import COMMAND, files_in, run_command, write_csv

FIXTURES = Path(__file__).parent / "fixtures"

STRIKER = Path(__file__).with_name("striker.py")


def states_after_strikes(folder, signal_number, arguments, observe, step):
    """What `observe` sees after the command is struck at one statement after another."""
    before = files_in(folder)
    seen = []
    with subprocess.Popen(
        [sys.executable, STRIKER, str(int(signal_number)), *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as striker:
        for statement in itertools.count(0, step):
            for path in folder.iterdir():
                path.unlink()
            for name, data in before.items():
                (folder / name).write_bytes(data)
            print(statement, file=striker.stdin, flush=True)
            code = int(striker.stdout.readline())
            assert code in (0, 130, -signal.SIGKILL)
            seen.append(observe())
            if code == 0:
                return seen
    raise AssertionError


def contents():
    with fd.Store("fuzzydedup.db") as store:
        assert not list(store) or store.check() == []
        return [(id, record["name"]) for name in store for id, record in store[name].items()]


def assert_old_then_new(seen, old, new):
    olds = seen.count(old)
    assert olds > 5
    assert seen == [old] * olds + [new] * (len(seen) - olds)
    assert seen[-1] == new


@pytest.mark.parametrize("signal_number", [signal.SIGKILL, signal.SIGINT])
def test_a_struck_update_leaves_the_old_state_or_the_new(cli, folder, signal_number):
    old, new = [("1", "lamp"), ("2", "desk")], [("2", "oak desk"), ("3", "stool")]
    cli("ingest", write_csv("p.csv", ["id", "name"], *old))
    write_csv("p.csv", ["id", "name"], *new)
    seen = states_after_strikes(folder, signal_number, ["ingest", "p.csv"], contents, step=3)
    assert_old_then_new(seen, old, new)


@pytest.mark.parametrize("signal_number", [signal.SIGKILL, signal.SIGINT])
def test_a_struck_first_ingest_leaves_nothing_or_everything(folder, signal_number):
    write_csv("p.csv", ["id", "name"], ["1", "lamp"])
    seen = states_after_strikes(folder, signal_number, ["ingest", "p.csv"], contents, step=7)
    assert_old_then_new(seen, [], [("1", "lamp")])


@pytest.mark.parametrize("signal_number", [signal.SIGKILL, signal.SIGINT])
def test_a_struck_migration_leaves_the_old_schema_or_the_new(folder, signal_number):
    def dump():
        with closing(sqlite3.connect("fuzzydedup.db")) as connection:
            return list(connection.iterdump())

    shutil.copy(FIXTURES / "0001.sqlite", "fuzzydedup.db")
    old = dump()
    seen = states_after_strikes(folder, signal_number, ["info"], dump, step=3)
    assert seen[-1] != old
    assert_old_then_new(seen, old, seen[-1])


def test_a_kill_after_the_log_has_spilled_to_disk_leaves_the_old_state(cli, folder):
    cli("ingest", write_csv("p.csv", ["id", "name"], ["1", "lamp"]))
    script = """
import os, fuzzydedup as fd, fuzzydedup.store.database as database
database._READER_CACHE_KIB = database._WRITER_CACHE_KIB = 64
rows = ({"name": f"stool {i}"} for i in range(20_000))
def die(stage, done, total):
    if stage.startswith("Storing") and done > 15_000:
        os.kill(os.getpid(), 9)
fd.Store("fuzzydedup.db").ingest(rows, collection="p", progress=die)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == -signal.SIGKILL
    assert Path("fuzzydedup.db-wal").stat().st_size > 100_000
    assert contents() == [("1", "lamp")]
    cli("ingest", write_csv("p.csv", ["id", "name"], ["1", "desk"]))
    assert set(files_in(folder)) == {"p.csv", "fuzzydedup.db"}


def test_a_full_disk_is_reported_and_changes_nothing(cli):
    cli("ingest", write_csv("p.csv", ["id", "name"], ["1", "lamp"]))
    write_csv("p.csv", ["id", "name"], *([i, f"stool {i}"] for i in range(1, 20_000)))
    room = Path("fuzzydedup.db").stat().st_size + 50_000
    done = run_command(
        "ingest",
        "p.csv",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert (done.returncode, "free space" in done.stderr) == (1, True)
    assert contents() == [("1", "lamp")]


def test_a_closed_pipe_is_quiet(cli):
    cli("ingest", write_csv("p.csv", ["name"], *([f"stool {i}"] for i in range(20_000))))
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "export"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
