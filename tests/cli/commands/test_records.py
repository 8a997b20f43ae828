"""ingest, info, export and delete."""

from pathlib import Path

import pytest

from tests.helpers import files_in, read_csv, write_csv

HEADER = ["id", "name", "price"]
ROWS = [["1", "Desk lamp", "19.90"], ["2", "Oak stool", "45"], ["3", "Floor lamp", "80"]]


@pytest.fixture
def shop(cli):
    return cli("ingest", write_csv("shop.csv", HEADER, *ROWS))


def ids(cli):
    return [row["id"] for row in cli("export").rows()]


def test_ingest_reports_on_stderr_only(shop):
    assert shop.stdout == ""
    assert '"shop" in fuzzydedup.db has 3 records (3 added). Searchable: name.' in shop.stderr


def test_standard_input_and_the_environment_variable(cli, monkeypatch):
    monkeypatch.setenv("FUZZYDEDUP_DB", "other.db")
    for _ in range(2):
        cli("ingest", "-", input="name,city\nAnn,York\n")
    assert cli("export", "--db", "other.db", "--ids").rows() == [
        {"record_id": "1", "name": "Ann", "city": "York"}
    ]


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        (["missing.csv"], 1, "missing.csv"),
        (["empty.csv"], 1, "empty.csv is empty"),
        (["shop.csv", "--field", "nmae"], 2, 'nearest is "name". The columns are: id, name, price'),
        (["shop.csv", "--id", "prize"], 2, 'nearest is "price"'),
        (["shop.csv", "--db", "."], 1, "is a folder"),
        (["shop.csv", "--db", "nowhere/shop.db"], 1, "cannot be opened"),
        (["shop.csv", "-c", ""], 2, "--collection"),
    ],
)
def test_a_bad_ingest_gets_one_message_and_leaves_no_store(cli, folder, arguments, code, said):
    write_csv("shop.csv", HEADER, *ROWS)
    Path("empty.csv").touch()
    before = files_in(folder)
    message = cli("ingest", *arguments, code=code).stderr
    assert (said in message, message.count("\n")) == (True, 1)
    assert files_in(folder) == before


@pytest.mark.parametrize("command", [["info"], ["export"], ["check"], ["search", "x"], ["dedup"]])
def test_only_ingest_creates_a_store(cli, folder, command):
    assert "There is no store at fuzzydedup.db" in cli(*command, code=1).stderr
    assert not files_in(folder)


def test_several_collections_are_listed(cli, shop):
    cli("ingest", "shop.csv", "-c", "outlet")
    assert "several collections: outlet, shop" in cli("export", code=2).stderr
    assert 'nearest is "outlet"' in cli("export", "-c", "outlte", code=2).stderr


def test_info(cli, shop):
    (summary,) = cli("info", "--format", "jsonl").lines()
    assert summary.pop("index_bytes") > 0
    assert summary == {
        "collection": "shop",
        "records": 3,
        "id_column": "id",
        "columns": HEADER,
        "fields": ["name"],
        "files": ["shop.csv"],
    }
    assert "id, name, price" in cli("info", "--format", "table").stdout


def test_export_gives_the_file_back(cli, shop):
    cli("export", "-o", "copy.csv")
    assert read_csv("copy.csv") == read_csv("shop.csv")


@pytest.mark.parametrize("name", ["shop.csv", "./fuzzydedup.db"])
def test_export_never_overwrites_the_store_or_its_files(cli, shop, folder, name):
    before = files_in(folder)
    assert "not be overwritten" in cli("export", "-o", name, "--format", "csv", code=2).stderr
    assert files_in(folder) == before


def test_a_table_shows_escapes_and_markup_as_text(cli):
    cli(
        "ingest",
        write_csv("p.csv", ["[red]name\x1b[2J"], ["\x1b]title\x07[bold]x[/bold] :smile:"]),
    )
    shown = cli("export", "--format", "table").stdout
    assert not {"\x1b", "\x07"} & set(shown)
    assert "[bold]x[/bold] :smile:" in shown
    assert "[red]name" in shown


def test_delete_takes_ids_a_filter_or_the_collection(cli, shop):
    cli("delete", "2")
    assert ids(cli) == ["1", "3"]
    cli("delete", "--filter", "price<20")
    assert ids(cli) == ["3"]
    cli("delete", "--all")
    assert cli("info").rows() == []


@pytest.mark.parametrize("arguments", [[], ["-c", "shop"], ["1", "--all"], ["1", "9"]])
def test_an_unclear_delete_removes_nothing(cli, shop, arguments):
    cli("delete", *arguments, code=2)
    assert ids(cli) == ["1", "2", "3"]
