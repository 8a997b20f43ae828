"""Reading someone's SQLite file does it no harm, and leaves nothing beside it."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest

import fuzzydedup as fd
from fuzzydedup.files import open_table
from fuzzydedup.files.readers.sqlite import sqlite_child
from tests.helpers import files_in

COUNT = "import sqlite3; c = sqlite3.connect('app.db'); print(*c.execute('SELECT count(*) FROM t'))"


def open_app(mode="WAL"):
    app = sqlite3.connect("app.db", isolation_level=None)
    app.execute(f"PRAGMA journal_mode = {mode}")
    app.execute("CREATE TABLE t (name)")
    add(app, "Ann Lee", "Anne Lee", "Bo Chan")
    return closing(app)


def add(app, *names):
    app.executemany("INSERT INTO t VALUES (?)", zip(names))


def names_in(file):
    with open_table(file) as table:
        return [name for batch in table.batches() for (name,) in batch]


def counted_elsewhere():
    return subprocess.run([sys.executable, "-c", COUNT], capture_output=True, text=True).stdout


@pytest.mark.parametrize("executable", [sys.executable, "uwsgi"], ids=["python", "embedded"])
@pytest.mark.parametrize("options", [{}, {"format": "csv"}])
def test_the_callers_later_commits_are_not_lost(folder, monkeypatch, executable, options):
    with open_app() as app:
        with monkeypatch.context() as patch, suppress(fd.DataError):
            patch.setattr(sys, "executable", executable)
            assert len(list(fd.dedup("app.db", **options).all())) in (2, 3)
        assert counted_elsewhere() == "(3,)\n"
        add(app, *"abcdefghij")
        assert counted_elsewhere() == "(13,)\n"


def test_locks_taken_through_another_copy_of_sqlite_are_kept(folder):
    import fcntl

    with open_app("DELETE"):
        pass
    attempt = "import fcntl; fcntl.lockf(open('app.db', 'r+'), fcntl.LOCK_EX | fcntl.LOCK_NB)"
    with Path("app.db").open("rb") as file:
        fcntl.lockf(file, fcntl.LOCK_SH)
        assert len(names_in("app.db")) == 3
        refused = subprocess.run([sys.executable, "-c", attempt], capture_output=True)
    assert b"BlockingIOError" in refused.stderr


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_a_closed_database_is_left_as_it_was(folder, mode):
    with open_app(mode):
        pass
    before = files_in(folder)
    assert names_in("app.db") == ["Ann Lee", "Anne Lee", "Bo Chan"]
    assert files_in(folder) == before


def test_rows_that_are_only_in_a_copied_log_are_read(folder):
    (folder / "backup").mkdir()
    with open_app():
        for name in ("app.db", "app.db-wal"):
            shutil.copy(name, "backup")
    before = files_in("backup")
    assert len(names_in("backup/app.db")) == 3
    assert files_in("backup") == before


def test_a_read_that_the_owner_overtakes_is_made_again(folder, monkeypatch):
    def read_then_write(*arguments):
        monkeypatch.setattr(sqlite_child, "_read", read)
        found = read(*arguments)
        with closing(sqlite3.connect("app.db", isolation_level=None)) as app:
            add(app, "x" * 9000)
        return found

    with open_app():
        pass
    read = sqlite_child._read
    monkeypatch.setattr(sqlite_child, "_read", read_then_write)
    assert sqlite_child.answer(str(folder / "app.db"), str(folder / "rows"))["rows"] == 4


def test_a_text_file_of_whole_pages_is_text(folder):
    Path("names.csv").write_text("name\n" + "Ann Lee\n" * 63 + "Bo\n")
    assert (Path("names.csv").stat().st_size, len(names_in("names.csv"))) == (512, 64)
