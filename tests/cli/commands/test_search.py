import json

import pytest
from prompt_toolkit.application import create_app_session
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

import fuzzydedup as fd
from fuzzydedup.cli.views import live_search
from fuzzydedup.cli.views.hits import excerpt

PRODUCTS = """id,name,brand,price
17,USB Memory Stick,Sony,9.99
18,Memory Stick Pro Duo,Sony,25
19,[red]Glue\x1b[2J Stick,Acme,1
20,Leather Sofa,Acme,900
"""


@pytest.fixture
def search(cli, folder):
    (folder / "products.csv").write_text(PRODUCTS)
    cli("ingest", "products.csv")
    return lambda *arguments, **options: cli("search", *arguments, **options)


def test_json_lines(search):
    (answer,) = search("memory stik", "--format", "jsonl", "--limit", 1).lines()
    assert 0 < answer["hits"][0].pop("score") < 1
    assert answer == {
        "query": "memory stik",
        "hits": [
            {
                "id": "17",
                "edits": 1,
                "record": {
                    "id": "17",
                    "name": "USB Memory Stick",
                    "brand": "Sony",
                    "price": "9.99",
                },
                "spans": {"name": [[4, 10], [11, 16]]},
                "related": False,
            }
        ],
        "total": 2,
        "correction": "memory stick",
    }


def test_a_pipe_gets_csv_and_remarks_go_to_stderr(search):
    result = search("memory", "stik", "xqzjv", "--facet", "brand")
    assert result.stdout.splitlines()[0] == "score,edits,id,name,brand,price"
    assert [row["id"] for row in result.rows()] == ["17", "18"]
    for remark in ('Showing results for "memory stick"', 'lack "xqzjv"', "Sony (2)", "2 matches"):
        assert remark in result.stderr


def test_the_users_columns_keep_their_names(cli, folder):
    (folder / "games.csv").write_text("name,score\nChess,10\nGo,9\n")
    cli("ingest", "games.csv")
    assert cli("search", "chess").rows() == [
        {"hit_score": "1.0", "edits": "0", "id": "1", "name": "Chess", "score": "10"}
    ]


def test_options_reach_the_search(search):
    def ids(*arguments):
        return [row["id"] for row in search(*arguments).rows()]

    assert ids("stick", "--filter", "price<20", "--sort", "-price") == ["17", "19"]
    assert ids("--filter", "brand=acme") == ["19", "20"]
    assert ids("sony", "--field", "name") == []
    assert ids("leahter sofa", "--mode", "whole", "--max-edits", 1) == ["20"]
    assert ids("leahter sofa", "--mode", "whole", "--max-edits", 1, "--metric", "levenshtein") == []
    assert ids("ick pr", "--mode", "substring") == ["18"]


def test_the_table_is_highlighted_and_inert(search, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    table = search("stik acme", "--format", "table").stdout
    assert "[red]Glue␛[2J \x1b[1;33mStick\x1b[0m" in table


def test_a_long_cell_is_cut_around_its_match():
    cell = "a" * 100 + "match" + "b" * 100
    assert excerpt(cell, [(100, 105)], 20) == [
        ("…", False),
        ("aaaaa", False),
        ("match", True),
        ("bbbbbbbbbb…", False),
    ]


def test_explain(search):
    text = search("memory stik", "--explain", "--filter", "price<20", "--format", "table").stdout
    assert "stick in name for stik (typo)" in text
    assert "2  matching records\n          1  with price<20" in text
    (answer,) = json.loads(
        search("sofa", "--explain", "--mode", "substring", "--format", "json").stdout
    )
    assert answer["candidates"]["after the q-gram filter"] == 1
    assert answer["hits"][0]["reasons"] == ["0 edits from part of name, which has 12 characters"]


def test_queries_file_gets_a_line_for_each_line(search, folder):
    queries = ["sofa", "", "x" * 2000, "???", "glue"]
    (folder / "wanted.txt").write_bytes("\r\n".join(queries).encode("utf-8-sig"))
    result = search("--queries", "wanted.txt", "--format", "jsonl")
    assert [(line["query"], len(line["hits"])) for line in result.lines()] == list(
        zip(queries, [1, 0, 0, 0, 1], strict=True)
    )
    assert "Line 3" in result.stderr
    rows = search("--queries", "-", input="sofa\nglue\n").rows()
    assert [(row["query"], row["id"]) for row in rows] == [("sofa", "20"), ("glue", "19")]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([], 2, "Say what to find"),
        ([""], 0, "The query is empty"),
        (["?!"], 0, "no letters or digits"),
        (["xqzjv"], 0, "No matches"),
        (["x" * 2000], 2, "limit is 1,000"),
        (["sofa", "--sort", "prize"], 2, 'nearest is "price"'),
        (["sofa", "--queries", "products.csv"], 2, "not both"),
        (["--queries", "products.csv", "--facet", "colour"], 2, "no column"),
        (["--queries", "absent.txt"], 1, "absent.txt"),
        (["--queries", "fuzzydedup.db"], 1, "not UTF-8"),
        (["sofa", "-o", "products.csv"], 2, "products.csv"),
    ],
)
def test_clear_answers(search, arguments, code, message):
    result = search(*arguments, code=code)
    assert message in result.stderr
    assert result.rows() == []


def test_synonyms_are_saved_listed_and_removed(cli, search):
    cli("synonyms", "sofa", "couch")
    cli("ingest", "products.csv")
    assert cli("synonyms").stdout == "sofa, couch\n"
    assert [row["id"] for row in search("couch").rows()] == ["20"]
    cli("synonyms", "--remove", "settee", code=2)
    cli("synonyms", "--remove", "COUCH")
    assert search("couch").rows() == []


@pytest.mark.parametrize(
    ("keys", "chosen"),
    [
        ("memry\r", "17"),
        ("memry\x1b[B\x1b[B\r", "18"),
        ("memry\x1b[B\x1b[A\r", "17"),
        ("xqzjv\r\x15sof\r", "20"),
        ("memry\x03", None),
    ],
)
def test_search_as_you_type(search, monkeypatch, keys, chosen):
    monkeypatch.setattr(live_search, "create_output", lambda stream: DummyOutput())
    with fd.Store("fuzzydedup.db") as store, create_pipe_input() as keyboard:
        keyboard.send_text(keys)
        with create_app_session(input=keyboard):
            hit = live_search.choose(store["products"].search, ["name"], ["brand"])
    assert (hit and hit.id) == chosen


def test_csv_has_related_hits_only_when_asked(search):
    assert [row["id"] for row in search("usb stick").rows()] == ["17"]
    assert "related" not in search("usb stick").stdout
    asked = search("usb stick", "--related")
    assert asked.stdout.startswith("score,edits,id,name,brand,price,related")
    assert [row["related"] for row in asked.rows()] == ["false", "true", "true"]
    assert "1 match, and 2 related records" in asked.stderr


def test_tables_and_json_have_them_unless_refused(search):
    (answer,) = search("usb stick", "--format", "jsonl").lines()
    assert ([hit["related"] for hit in answer["hits"]], answer["total"]) == ([False, True, True], 1)
    assert search("usb stick", "--format", "table").stdout.count("related") == 2
    assert "Duo" not in search("usb stick", "--format", "table", "--no-related").stdout


@pytest.mark.parametrize(
    ("options", "ids", "said"),
    [
        (["--sort", "-brand", "--sort", "-price"], ["18", "17", "19"], "3 matches."),
        (["--sort", "price", "--offset", 1], ["17", "18"], "2 to 3 of 3 matches."),
        (["--offset", 5], [], "3 matches, before this page."),
        (["--group", "brand", "--sort", "price"], ["19", "17"], "2 matches."),
        (["--boost", "price"], ["18", "17", "19"], "3 matches."),
    ],
)
def test_order_and_pages(search, options, ids, said):
    result = search("stick", *options)
    assert ([row["id"] for row in result.rows()], result.stderr.strip()) == (ids, said)
