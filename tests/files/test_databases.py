"""Reading and writing databases: SQLite always, and real servers in their own make targets."""

import socket
import sys
import traceback
from pathlib import Path
from urllib.parse import unquote

import pytest
from sqlalchemy import create_engine, inspect, make_url
from sqlalchemy.dialects import mssql
from sqlalchemy.pool import NullPool
from sqlalchemy.schema import CreateTable

import fuzzydedup as fd
from benchmarks import mariadb as mariadb_server
from benchmarks import postgres as postgres_server
from benchmarks.postgres import PASSWORD
from fuzzydedup.files import ReadOptions, open_table
from fuzzydedup.files.database_address import Address
from fuzzydedup.files.writers.database import table_for, write_rows
from tests.clustered import customers

RECORDS = customers(200)[0]
ODD = 'Odd "names"; drop 100%'
postgres_only = pytest.mark.postgres
mariadb_only = pytest.mark.mariadb
SERVERS = [
    pytest.param("postgres", marks=postgres_only),
    pytest.param("mariadb", marks=mariadb_only),
]


class Database:
    """One that holds the table "people"."""

    def __init__(self, url):
        self.url, self.kind = url, url.partition(":")[0]
        driver = {"postgresql": "+psycopg", "mysql": "+pymysql"}.get(self.kind, "")
        self._engine = create_engine(url.replace(":", f"{driver}:", 1), poolclass=NullPool)
        write_rows(Address(url), "people", list(RECORDS[0]), (r.values() for r in RECORDS))

    def run(self, *statements):
        with self._engine.begin() as connection:
            for statement in statements:
                result = connection.exec_driver_sql(statement, None, {"no_parameters": True})
            return result.all() if result.returns_rows else None

    def tables(self):
        return sorted(inspect(self._engine).get_table_names())

    def hang_up(self):
        """End every other connection."""
        if self.kind == "postgresql":
            self.run(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
                "WHERE pid <> pg_backend_pid() AND usename = 'ann' AND xact_start IS NOT NULL"
            )
        else:
            others = "SELECT id FROM information_schema.processlist WHERE db = 'shop'"
            for (other,) in self.run(f"{others} AND id <> connection_id()"):
                self.run(f"BEGIN NOT ATOMIC DECLARE EXIT HANDLER FOR 1094 DO 0; KILL {other}; END")


@pytest.fixture(scope="module")
def postgres_url():
    with postgres_server.server() as url:
        yield url


@pytest.fixture(scope="module")
def mariadb_url():
    with mariadb_server.server() as url:
        yield url


@pytest.fixture
def postgres(postgres_url):
    yield (database := Database(postgres_url))
    database.run("DROP SCHEMA public CASCADE; CREATE SCHEMA public")


@pytest.fixture
def mariadb(mariadb_url):
    yield (database := Database(mariadb_url))
    database.run("DROP DATABASE shop", "CREATE DATABASE shop")


@pytest.fixture
def sqlite(folder):
    return Database(f"sqlite:///{folder}/theirs.db")


@pytest.fixture(params=["sqlite", *SERVERS])
def database(request, folder):
    return request.getfixturevalue(request.param)


@pytest.fixture(params=SERVERS)
def server(request):
    return request.getfixturevalue(request.param)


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
        "VACUUM INTO 'new.db'",
        "PRAGMA user_version = 7",
        "TRUNCATE people",
        "/* SELECT */ DROP TABLE people",
        "ALTER TABLE people RENAME TO folk",
        "CREATE TABLE other AS SELECT * FROM people",
        "SELECT * INTO other FROM people",
        "SELECT 1); DROP TABLE people; SELECT (1",
        "SET STATEMENT tx_read_only = 0 FOR TRUNCATE people",
        "BEGIN NOT ATOMIC COMMIT; DELETE FROM people; COMMIT; END",
        "EXECUTE IMMEDIATE 'TRUNCATE people'",
    ],
)
def test_a_query_cannot_write(database, folder, query):
    with pytest.raises(fd.DataError, match="Check the query"):
        read(database.url, query=query)
    assert (database.tables(), read(database.url)) == (["people"], RECORDS)
    assert not (folder / "new.db").exists()


@pytest.mark.parametrize(
    "query",
    [
        "select 'a;b' AS x -- drop",
        "-- the first\n/* one;\nonly */ WITH t AS (SELECT 'a;b' AS x) SELECT * FROM t LIMIT 1 ;\n",
        "SELECT 'c' AS x UNION SELECT 'a;b' ORDER BY x LIMIT 1",
    ],
)
def test_a_select_may_be_written_in_any_way(database, query):
    assert read(database.url, query=query) == [{"x": "a;b"}]


@mariadb_only
@pytest.mark.parametrize(
    "query",
    [
        "SELECT emptied()",
        "SELECT logged()",
        "SELECT IF(id = '150', logged(), 0) FROM people",
        "SELECT NEXTVAL(numbers)",
        "CALL empty_people()",
        "/*! CREATE OR REPLACE TABLE people AS */ SELECT 1",
        "SELECT * FROM people INTO OUTFILE '{file}'",
        "SELECT 1 /*! INTO DUMPFILE '{file}' */",
        "(SELECT 1) INTO OUTFILE '{file}'",
        "SELECT 1) INTO OUTFILE '{file}' -- ",
        "SELECT 1; TRUNCATE people",
    ],
)
def test_nor_can_a_select_on_mariadb(mariadb, query):
    file = Path(mariadb.run("SELECT @@secure_file_priv")[0][0], "out.txt")
    mariadb.run(
        "CREATE SEQUENCE numbers",
        "CREATE TABLE log (n int) ENGINE MyISAM",  # which no rollback undoes
        "CREATE FUNCTION emptied() RETURNS int BEGIN DELETE FROM people; RETURN 1; END",
        "CREATE FUNCTION logged() RETURNS int BEGIN "
        "SET STATEMENT tx_read_only = 0 FOR INSERT INTO log VALUES (1); RETURN 1; END",
        "CREATE PROCEDURE empty_people() BEGIN TRUNCATE people; SELECT 1; END",
    )
    several_statements = "?client_flag=65536"
    with pytest.raises(fd.DataError, match="Check the query"):
        read(mariadb.url + several_statements, query=query.format(file=file))
    assert (read(mariadb.url, table="people"), file.exists()) == (RECORDS, False)
    assert mariadb.run("SELECT count(*), NEXTVAL(numbers) FROM log") == [(0, 1)]


@postgres_only
@pytest.mark.parametrize(
    "call",
    ["emptied()", "nextval('numbers')", "set_config('transaction_read_only', 'off', true)"],
)
def test_nor_can_a_function_on_postgres(postgres, call):
    postgres.run(
        "CREATE SEQUENCE numbers",
        "CREATE FUNCTION emptied() RETURNS int LANGUAGE sql AS 'DELETE FROM people RETURNING 1'",
    )
    with pytest.raises(fd.DataError, match="Check the query"):
        read(postgres.url, query=f"SELECT {call}")
    assert (read(postgres.url), postgres.run("SELECT nextval('numbers')")) == (RECORDS, [(1,)])


def test_long_cells_and_any_script_are_written_whole(database):
    cells = ["é" * 100_000, "Łódź 北京 🙂", " a\\b'c%s "]
    write_rows(Address(database.url), "cells", ["名前"], ([cell] for cell in cells))
    assert read(database.url, table="cells") == [{"名前": cell} for cell in cells]


@mariadb_only
def test_a_cell_that_the_connection_cannot_carry_is_refused(mariadb):
    with pytest.raises(fd.DataError, match="No table was made"):
        write_rows(Address(f"{mariadb.url}?charset=utf8"), "cells", ["a"], [["b"], ["🙂"]])
    assert mariadb.tables() == ["people"]


def test_sql_server_is_asked_for_unicode():
    definition = CreateTable(table_for("t", ["size", "name"], [[1, "Łódź"]]))
    assert "name NVARCHAR(max)" in str(definition.compile(dialect=mssql.dialect()))


def test_a_result_goes_to_a_new_table_and_never_over_an_old_one(cli, database):
    arguments = "dedup", database.url, "--table", "people", "--merged", "-o", database.url
    assert f'Wrote the table "{ODD}"' in cli(*arguments, "--output-table", ODD).stderr
    expected = cli(*arguments[:5], "--raw").rows()
    assert read(database.url, table=ODD) == expected
    quoted = f"`{ODD}`" if database.kind == "mysql" else '"{}"'.format(ODD.replace('"', '""'))
    assert database.run(f"SELECT sum(cluster_size) FROM {quoted}") == [(200,)]
    assert "will not be overwritten" in cli(*arguments, "--output-table", "people", code=2).stderr
    assert read(database.url, table="people") == RECORDS
    assert (
        "has several tables"
        in cli("dedup", database.url, code=1 + (database.kind != "sqlite")).stderr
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


@postgres_only
@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("'infinity'::timestamptz", "infinity"),
        ("'-infinity'::timestamptz", "-infinity"),
        ("'12000-01-02 03:04:05Z'::timestamptz", "12000-01-02 03:04:05+00"),
        ("'2024-01-02 03:04:05Z'::timestamptz", "2024-01-02 03:04:05+00:00"),
        ("'{infinity}'::timestamptz[]", '["infinity"]'),
        ("'24:00'::time", "24:00:00"),
        ("B'1'", "1"),
        ("'[1.10, 12345678901234567890.123]'::jsonb", "[1.10, 12345678901234567890.123]"),
        ("""'{"a": 1e400, "a": 2.0}'::json""", '{"a": 1e400, "a_2": 2.0}'),
        ("'19.90'::jsonb", "19.90"),
        ("""'"Ann"'::jsonb""", "Ann"),
    ],
)
def test_a_value_of_postgres(postgres, value, text):
    url = f"{postgres.url}?options=-cTimeZone%3DUTC"
    assert read(url, query=f"SELECT {value} AS v") == [{"v": text}]


@mariadb_only
@pytest.mark.parametrize(
    ("kind", "value", "text"),
    [
        ("BIT(1)", "1", "1"),
        ("BIT(1)", "0", "0"),
        ("BIT(8)", "49", "49"),
        ("BIT(16)", "12345", "12345"),
        ("INT(5) ZEROFILL", "2134", "02134"),
        ("DECIMAL(6, 2) ZEROFILL", "1.5", "0001.50"),
        ("DOUBLE(6, 2) ZEROFILL", "1.5", "001.50"),
        ("BIGINT UNSIGNED", "18446744073709551615", "18446744073709551615"),
        ("TIME", "'-26:00:00'", "-26:00:00"),
        ("DATE", "'0000-00-00'", "0000-00-00"),
        ("DATETIME", "'2024-02-03 04:05:06'", "2024-02-03 04:05:06"),
        ("TIMESTAMP", "'2024-02-03'", "2024-02-03"),
        ("JSON", "'[1.10, 1e400]'", "[1.10, 1e400]"),
        ("VARCHAR(9)", "'Zoë'", "Zoë"),
        ("BIT(1)", "NULL", ""),
    ],
)
def test_a_value_of_mariadb(mariadb, kind, value, text):
    mariadb.run(f"CREATE TABLE t (k int, v {kind})", f"INSERT INTO t VALUES (1, {value})")
    assert read(mariadb.url, table="t") == [{"k": "1", "v": text}]
    if kind.startswith("BIT"):
        assert read(mariadb.url, query="SELECT 1, max(v) AS v FROM t")[0]["v"] == text


@mariadb_only
def test_views_schemas_and_order_on_mariadb(mariadb):
    mariadb.run(
        "CREATE TABLE t (k int PRIMARY KEY) ENGINE MyISAM",
        "INSERT INTO t VALUES (2), (1)",
        "CREATE VIEW everyone AS SELECT * FROM people",
    )
    url = mariadb.url.replace("mysql:", "mariadb:")
    assert read(url, table="shop.t") == [{"k": "1"}, {"k": "2"}]
    assert read(url, query="SELECT k FROM t ORDER BY k DESC") == [{"k": "2"}, {"k": "1"}]
    assert read(url, table="everyone") == RECORDS
    with pytest.raises(fd.UsageError, match="names no database"):
        read(url.removesuffix("/shop"))


def test_a_connection_that_drops_while_rows_are_streamed_changes_nothing(server, folder):
    query = "SELECT concat(a.id, '-', b.id, '-', c.id) AS id FROM people a, people b, people c"
    with fd.Store("s.db") as store, pytest.raises(fd.DataError, match="connection was lost"):
        store.ingest(server.url, query=query, progress=lambda *_: server.hang_up())
    assert list(folder.iterdir()) == []


def test_a_reading_may_stop_early(server):
    query = "SELECT a.id FROM people a, people b, people c, people d"
    with open_table(server.url, ReadOptions(query=query)) as table:
        assert len(next(table.batches())) > 0


def test_one_that_drops_while_they_are_written_leaves_no_table(server):
    def rows():
        yield from [["a"]] * 5000
        server.hang_up()
        yield from [["b"]] * 5000

    with pytest.raises(fd.DataError, match=r"No table was made|Nothing was changed"):
        write_rows(Address(server.url), "half", ["name"], rows())
    assert server.tables() == ["people"]


@mariadb_only
def test_an_unfinished_table_that_cannot_be_dropped_is_named(mariadb):
    mariadb.run("GRANT SELECT, CREATE ON shop.* TO bo@'127.0.0.1' IDENTIFIED BY 'pw'")
    url = make_url(mariadb.url).set(username="bo", password="pw").render_as_string(False)
    with pytest.raises(fd.DataError, match='table "half" could not be removed'):
        write_rows(Address(url), "half", ["name"], [["a"]])


def test_a_refused_login(server):
    with pytest.raises(fd.DataError, match="refused the login") as caught:
        read(server.url.replace("s3cr", "wr0ng"))
    assert "wr0ng" not in "".join(traceback.format_exception(caught.value, limit=0))
    with pytest.raises(fd.DataError, match="Check the query"):
        read(server.url, query="SELECT password FROM people")


def test_a_user_and_a_password_that_both_hold_an_at_sign(cli, folder, server):
    if server.kind == "mysql":
        server.run(
            f"GRANT SELECT ON *.* TO 'bo@example.org'@'127.0.0.1' IDENTIFIED BY '{PASSWORD}'"
        )
    else:
        server.run(f"""CREATE USER "bo@example.org" SUPERUSER PASSWORD '{PASSWORD}'""")
    url = unquote(server.url).replace("ann:", "bo@example.org:")
    said = cli("ingest", url).stderr + cli("info").stdout
    assert "200 records" in said
    kept = said.encode() + (folder / "fuzzydedup.db").read_bytes()
    assert (b"s3cr" in kept, b"t/w" in kept) == (False, False)


@pytest.mark.parametrize(
    ("url", "user", "password", "label", "table"),
    [
        ("a@b:p@q@h:5/db#t", "a@b", "p@q", "h:5/db", "t"),
        ("a@b@c:p@/q#r:s@h/db?user=x@y", "a@b@c", "p@/q#r:s", "h/db", None),
        ("a%40b:p%40q@h/db", "a@b", "p@q", "h/db", None),
        ("a@b:12/p#q@r@h/db", "a@b", "12/p#q@r", "h/db", None),
        ("a:p?q=r@h/db", "a", "p?q=r", "h/db", None),
        ("a:12/p#q@h", "a", "12/p#q", "h", None),
        ("a@b:p@h/db#t%40u", "a@b", "p", "h/db", "t@u"),
        ("a@h:5/db#t@u", "a", None, "h:5/db", "t@u"),
        ("a@[::1]:5/db#t@u", "a", None, "[::1]:5/db", "t@u"),
        ("a@b@h:5/db?password=p@q", "a@b", None, "h:5/db", None),
    ],
)
def test_where_a_login_ends(url, user, password, label, table):
    address = Address(f"mysql://{url}")
    assert (address.url.username, address.url.password) == (user, password)
    assert (address.label, address.table) == (f"mysql://{label}", table)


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
        (["dedup", "mysql://{}"], "cannot be reached: Can't connect"),
        (["dedup", "mysql+mysqldb://{}"], "needs a driver: pip install mysqlclient"),
        (["dedup", "mysql://127.0.0.1:{port}/a?user=a@b&password=s3cr@s3cr"], "cannot be reached"),
        (["info", "--db", "mysql://127.0.0.1:{port}/a?passwd=s3cret"], "no store"),
        (["dedup", "mysql://a@b:p?q=r@s3cr@127.0.0.1:{port}/a"], "no clear end"),
        (["dedup", "nosuch://{}"], "no kind of database"),
        (["dedup", "postgresql://ann:s3cret@127.0.0.1:port/a"], "no database's URL"),
        (["dedup", "postgresql://{}", "--engine", "spark"], "nor a database"),
        (["export", "-o", "postgresql://{}"], "--output-table"),
        (["info", "--db", "postgresql://{}"], "A store is a file"),
        (["dedup", "sqlite:///none.db"], "no such file"),
    ],
)
@pytest.mark.parametrize("user", ["ann", "ann@example.org"])
def test_one_clear_message_and_no_password(
    cli, folder, closed_port, monkeypatch, arguments, message, user
):
    monkeypatch.setitem(sys.modules, "MySQLdb", None)
    login = f"{user}:{PASSWORD}@127.0.0.1:{closed_port}/shop"
    code = 1 if any(words in message for words in ("reached", "such file", "no store")) else 2
    said = cli(*(word.format(login, port=closed_port) for word in arguments), code=code).stderr
    assert (message in said, "s3cr" in said, "t/w" in said, said.count("\n")) == (
        True,
        False,
        False,
        1,
    )
    assert list(folder.iterdir()) == []


@pytest.mark.parametrize(
    ("scheme", "driver", "extra"),
    [("postgresql+psycopg", "psycopg", "postgres"), ("mariadb+pymysql", "pymysql", "mysql")],
)
def test_a_missing_driver_names_the_extra(monkeypatch, closed_port, scheme, driver, extra):
    monkeypatch.setitem(sys.modules, driver, None)
    with pytest.raises(fd.UsageError, match=rf"fuzzydedup\[{extra}\]"):
        read(f"{scheme}://127.0.0.1:{closed_port}/shop")


def test_the_store_is_no_place_for_a_table(cli, folder):
    cli("ingest", "-", "-c", "a", input="name\nAnn\n")
    cli("export", "-o", "sqlite:///fuzzydedup.db", "--output-table", "t", code=2)
