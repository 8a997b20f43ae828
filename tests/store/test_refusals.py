"""Files that are not usable stores get one clear message, and stay as they are."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.helpers import files_in, write_csv

DB = Path("fuzzydedup.db")


def execute(script):
    with closing(sqlite3.connect(DB)) as connection:
        connection.executescript(script)


def text_file():
    DB.write_text("id,name\n" + "1,lamp\n" * 200)


def one_byte():
    DB.write_text("\n")


def foreign():
    DB.unlink()
    execute("CREATE TABLE records (x)")


def foreign_with_a_pending_log():
    DB.unlink()
    with closing(sqlite3.connect("live.db")) as connection:
        connection.executescript(
            "CREATE TABLE t (x); PRAGMA journal_mode = WAL; INSERT INTO t VALUES (1)"
        )
        for suffix in ("", "-wal"):
            shutil.copy(f"live.db{suffix}", f"{DB}{suffix}")


def newer():
    execute("UPDATE alembic_version SET version_num = '9999'")


def truncated():
    DB.write_bytes(DB.read_bytes()[:20_000])


def overwritten():
    data = DB.read_bytes()
    DB.write_bytes(data[:8192] + b"\xa5" * (len(data) - 8192))


@pytest.fixture(autouse=True)
def store(cli):
    cli("ingest", write_csv("p.csv", ["id", "name"], ["1", "lamp"], ["2", "stool"]))


@pytest.mark.parametrize(
    "command", [["ingest", "p.csv"], ["search", "lamp"], ["info"], ["check", "--rebuild"]]
)
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (text_file, "not a fuzzydedup store"),
        (one_byte, "not a fuzzydedup store"),
        (foreign, "not a fuzzydedup store"),
        (foreign_with_a_pending_log, "not a fuzzydedup store"),
        (newer, "newer version"),
        (truncated, "damaged"),
        (overwritten, "damaged"),
    ],
)
def test_it_is_refused_and_left_untouched(cli, folder, command, spoil, message):
    spoil()
    before = files_in(folder)
    said = cli(*command, code=1).stderr
    assert (message in said, said.count("\n")) == (True, 1)
    assert files_in(folder) == before


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE blobs SET data = zeroblob(length(data))",
        "DELETE FROM blobs",
        "DELETE FROM records WHERE id = '2'",
        """UPDATE records SET cells = '["2","desk"]' WHERE id = '2'""",
    ],
)
def test_check_finds_an_index_that_disagrees_with_the_records_and_rebuilds_it(cli, damage):
    cli("check")
    execute(damage)
    assert "--rebuild" in cli("check", code=1).stderr
    cli("check", "--rebuild")
    assert [row["name"] for row in cli("search", "lmap").rows()] == ["lamp"]


def test_a_damaged_index_never_reaches_a_search(cli):
    execute("UPDATE blobs SET data = zeroblob(length(data))")
    assert "damaged" in cli("search", "lamp", code=1).stderr


def test_an_error_of_unknown_cause_is_quoted_and_not_called_damage(cli):
    execute("CREATE TRIGGER t BEFORE DELETE ON records BEGIN SELECT raise(ABORT, 'no way'); END")
    said = cli("delete", "1", code=1).stderr
    assert ('SQLite reported "no way"' in said, "damaged" in said) == (True, False)


def test_no_output_takes_the_place_of_the_log(cli):
    said = cli("export", "--format", "csv", "-o", f"{DB}-wal", code=2).stderr
    assert "will not be overwritten" in said
