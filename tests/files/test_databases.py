"""Reading and writing databases: SQLite always, and a real PostgreSQL in `make test-postgres`."""

import socket
import sys
import traceback
from contextlib import contextmanager
from urllib.parse import unquote

import pytest
from sqlalchemy import create_engine, inspect

import fuzzydedup as fd
from benchmarks.postgres import PASSWORD, server
from fuzzydedup.files import ReadOptions, open_table
from fuzzydedup.files.database_address import Address
from fuzzydedup.files.writers.database import write_rows
from tests.clustered import customers

RECORDS = customers(200)[0]
ODD = 'Odd "names"; drop 100%'
postgres_only = pytest.mark.postgres


class Database:
    def __init__(self, url):
        self.url = url
        self._engine = create_engine(url.replace("postgresql:", "postgresql+psycopg:"))

    def run(self, statement):
        with self._engine.begin() as connection:
            result = connection.exec_driver_sql(statement, None, {"no_parameters": True})
            return result.all() if result.returns_rows else None

    def tables(self):
        return sorted(inspect(self._engine).get_table_names())


@pytest.fixture(scope="module")
def running():
    with server() as url:
        yield url


@contextmanager
def filled(url):
    write_rows(Address(url), "people", list(RECORDS[0]), (r.values() for r in RECORDS))
    database = Database(url)
    yield database
    database._engine.dispose()


@pytest.fixture
def postgres(running):
    with filled(running) as database:
        yield database
        database.run("DROP SCHEMA public CASCADE; CREATE SCHEMA public")


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=postgres_only)])
def database(request, folder):
    if request.param == "postgresql":
        yield request.getfixturevalue("postgres")
    else:
        with filled(f"sqlite:///{folder}/theirs.db") as database:
            yield database


def read(url, **options):
    with open_table(url, ReadOptions(**options)) as table:
        return [dict(zip(table.columns, r, strict=True)) for b in table.batches() for r in b]


def test_a_table_or_a_query_reads_as_its_file_would(database):
    assert read(database.url) == read(f"{database.url}#people") == RECORDS
    query = "SELECT id, ':a' AS mark FROM people WHERE id LIKE '19%' AND id < '191';"
    assert read(database.url, query=query) == [{"id": n, "mark": ":a"} for n in ("19", "190")]
    assert list(fd.dedup(database.url, table="people").labels()) == list(fd.dedup(RECORDS).labels())


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM people RETURNING id",
        "WITH gone AS (DELETE FROM people RETURNING id) SELECT * FROM gone",
        "SELECT 1; COMMIT; DROP TABLE people",
        "ATTACH 'new.db' AS other",
    ],
)
def test_a_query_cannot_write(database, folder, query):
    with pytest.raises(fd.DataError, match="Check the query"):
        read(database.url, query=query)
    assert (read(database.url), (folder / "new.db").exists()) == (RECORDS, False)


def test_a_result_goes_to_a_new_table_and_never_over_an_old_one(cli, database):
    arguments = "dedup", database.url, "--table", "people", "--merged", "-o", database.url
    assert f'Wrote the table "{ODD}"' in cli(*arguments, "--output-table", ODD).stderr
    expected = cli(*arguments[:5], "--raw").rows()
    assert read(database.url, table=ODD) == expected
    quoted = ODD.replace('"', '""')
    assert database.run(f'SELECT sum(cluster_size) FROM "{quoted}"') == [(200,)]
    assert "will not be overwritten" in cli(*arguments, "--output-table", "people", code=2).stderr
    assert read(database.url, table="people") == RECORDS
    assert (
        "has several tables"
        in cli("dedup", database.url, code=1 + ("postgres" in database.url)).stderr
    )


def test_a_write_that_fails_leaves_no_table(database):
    def rows():
        yield from [["a"]] * 5000
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_rows(Address(database.url), "half", [ODD], rows())
    assert database.tables() == ["people"]


def test_ingesting_again_updates_the_collection_and_stores_no_password(cli, folder, database):
    said = cli("ingest", database.url, "--table", "people").stderr
    database.run("DELETE FROM people WHERE id = '1'")
    database.run("UPDATE people SET city = 'Ayr' WHERE id = '2'")
    said += cli("ingest", database.url, "--table", "people").stderr
    assert "199 records (1 updated, 1 removed, 198 unchanged)" in said
    said += cli("info").stdout
    assert "#people" in said
    assert b"s3cr" not in said.encode() + (folder / "fuzzydedup.db").read_bytes()


@postgres_only
def test_two_schemas_behind_one_address_are_two_files(postgres, folder):
    postgres.run("CREATE SCHEMA north; CREATE TABLE north.people AS SELECT * FROM people LIMIT 5")
    postgres.run("UPDATE north.people SET id = 'n' || id")
    north = f"{postgres.url}{'&' if '?' in postgres.url else '?'}options=-csearch_path%3Dnorth"
    with fd.Store("s.db") as store:
        for url in (postgres.url, north, postgres.url):
            people = store.ingest(url, table="people")
        assert (len(people), people.delete(file=north), len(people)) == (205, 5, 200)
    postgres.run("DROP SCHEMA north CASCADE")


def test_two_tables_are_linked(cli, database):
    database.run("CREATE TABLE leads AS SELECT * FROM people WHERE id = '7'")
    rows = cli("link", f"{database.url}#leads", f"{database.url}#people").rows()
    assert ("7", "7") in [(row["left_id"], row["right_id"]) for row in rows]


@postgres_only
def test_types_schemas_and_order(postgres):
    postgres.run(
        'CREATE SCHEMA "Crm"; CREATE TABLE "Crm"."T" (k int PRIMARY KEY, n numeric, d date, '
        "b bool, j jsonb, a text[], x bytea);"
        """INSERT INTO "Crm"."T" VALUES (2, 1.50, 'infinity', true, '{"a": 1}', '{p,q}', 'hi'),"""
        "(1, NULL, '2024-02-03', NULL, NULL, NULL, NULL)"
    )
    assert [list(row.values()) for row in read(postgres.url, table="Crm.T")] == [
        ["1", "", "2024-02-03", "", "", "", ""],
        ["2", "1.50", "infinity", "true", '{"a": 1}', '["p", "q"]', "hi"],
    ]
    assert read(unquote(postgres.url).replace("postgresql:", "postgres:")) == RECORDS
    with pytest.raises(fd.UsageError, match="limit of 63 bytes"):
        write_rows(Address(postgres.url), "t", ["é" * 40], [])


def hang_up(database):
    database.run(
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
        "WHERE pid <> pg_backend_pid() AND usename = 'ann' AND xact_start IS NOT NULL"
    )


@postgres_only
def test_a_connection_that_drops_while_rows_are_streamed_changes_nothing(postgres, folder):
    query = "SELECT n AS id FROM generate_series(1, 50000) n"
    with fd.Store("s.db") as store, pytest.raises(fd.DataError, match="connection was lost"):
        store.ingest(postgres.url, query=query, progress=lambda *_: hang_up(postgres))
    assert list(folder.iterdir()) == []


@postgres_only
def test_one_that_drops_while_they_are_written_leaves_no_table(postgres):
    def rows():
        yield from [["a"]] * 5000
        hang_up(postgres)
        yield from [["b"]] * 5000

    with pytest.raises(fd.DataError, match="No table was made"):
        write_rows(Address(postgres.url), "half", ["name"], rows())
    assert postgres.tables() == ["people"]


@postgres_only
def test_a_refused_login(postgres):
    with pytest.raises(fd.DataError, match="refused the login") as caught:
        read(postgres.url.replace("s3cr", "wr0ng"))
    assert "wr0ng" not in "".join(traceback.format_exception(caught.value, limit=0))


@pytest.fixture
def closed_port():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield unused.getsockname()[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["dedup", "postgresql://{}"], "cannot be reached: Connection refused"),
        (["dedup", "postgresql://127.0.0.1:{port}/a?password=s3cret"], "cannot be reached"),
        (["dedup", "mysql://{}"], "needs a driver: pip install mysqlclient"),
        (["dedup", "nosuch://{}"], "no kind of database"),
        (["dedup", "postgresql://ann:s3cret@127.0.0.1:port/a"], "no database's URL"),
        (["dedup", "postgresql://{}", "--engine", "spark"], "nor a database"),
        (["export", "-o", "postgresql://{}"], "--output-table"),
        (["info", "--db", "postgresql://{}"], "A store is a file"),
        (["dedup", "sqlite:///none.db"], "no such file"),
    ],
)
def test_one_clear_message_and_no_password(
    cli, folder, closed_port, monkeypatch, arguments, message
):
    monkeypatch.setitem(sys.modules, "MySQLdb", None)
    login = f"ann:{PASSWORD}@127.0.0.1:{closed_port}/shop"
    code = 1 if "reached" in message or "such file" in message else 2
    said = cli(*(word.format(login, port=closed_port) for word in arguments), code=code).stderr
    assert (message in said, "s3cr" in said, "w#rd" in said, said.count("\n")) == (
        True,
        False,
        False,
        1,
    )
    assert list(folder.iterdir()) == []


def test_a_missing_psycopg_names_the_extra(monkeypatch, closed_port):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(fd.UsageError, match=r"fuzzydedup\[postgres\]"):
        read(f"postgresql+psycopg://127.0.0.1:{closed_port}/shop")


def test_the_store_is_no_place_for_a_table(cli, folder):
    cli("ingest", "-", "-c", "a", input="name\nAnn\n")
    cli("export", "-o", "sqlite:///fuzzydedup.db", "--output-table", "t", code=2)
