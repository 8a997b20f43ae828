import json
from pathlib import Path

import pytest

import fuzzydedup as fd
from tests.helpers import files_in, read_csv, write_csv

HEADER = ["Company ID", "Record ID", "Name", "Opt in", "Orders", "Phone", "Mobile", "Tags", "Job"]
ROWS = [
    ["c1", "501", "Ann Lee", "yes", "2", "415-555-0142", "", "a", "Baker"],
    ["c1", "502", "Bob Ray", "yes", "1", "", "", "", "Cook"],
    ["c1", "503", "Ann Lee", "no", "3", "212-555-0177", "", "b", "=Head baker"],
]
LOST = [
    ["1", "503", "Record ID", "503", "501"],
    ["1", "501", "Opt in", "yes", "no"],
    ["1", "501", "Job", "Baker", "'=Head baker"],
]
RULE = ("--field", "Name", "--max-edits", 0)
MERGE = ("dedup", "people.csv", *RULE, "--merged")


@pytest.fixture(autouse=True)
def people(folder):
    write_csv("people.csv", HEADER, *ROWS)


def lost(path="lost.csv"):
    return [list(row.values()) for row in read_csv(path)]


def test_the_dropped_file_names_each_value_by_the_files_own_id(cli):
    ann, _ = cli(*MERGE, "--dropped", "lost.csv").rows()
    assert (ann["source_ids"], ann["Record ID"]) == ("1;3", "501")
    assert Path("lost.csv").read_text("utf-8-sig").startswith("cluster_id,id,column,value,kept\n")
    assert lost() == LOST


def test_ids_that_the_merged_row_lists_are_not_dropped(cli):
    cli(*MERGE, "--id", "Record ID", "--dropped", "lost.csv")
    assert lost() == LOST[1:]


@pytest.mark.parametrize(
    ("name", "id"),
    [("Customer ID", "501"), ("Kundennummer", "501"), ("Person - ID", "501"), ("Room", "1")],
)
def test_the_own_id_is_found_by_its_name(name, id):
    rows = [{name: row[1], "Name": row[2], "Opt in": row[3]} for row in ROWS]
    entity = next(fd.dedup(rows, fields=["Name"], max_edits=0).merged())
    assert entity.dropped[-1] == (1, id, "Opt in", "yes", "no")


def test_the_summary_names_the_rules_and_counts_the_losses(cli):
    assert cli(*MERGE).stderr.splitlines()[1:-1] == [
        "Refusals win in: Opt in.",
        "Added up: Orders.",
        "Filled with distinct values: Phone, Mobile.",
        "Lists united: Tags.",
        "Not kept: 3 values (Record ID 1, Opt in 1, Job 1). --dropped FILE lists them.",
    ]


def test_the_summary_tells_of_a_total_that_lacks_something(cli):
    write_csv("people.csv", ["Name", "Balance"], ["Ann Lee", "$5"], ["Ann Lee", "€7"])
    assert "another currency or an older figure: Balance 1." in cli(*MERGE).stderr


def test_a_config_file_holds_the_rules_and_the_dropped_file(cli):
    Path("c.toml").write_text('dropped = "lost.jsonl"\nkeep = { "*" = "survivor", Orders = "max" }')
    cli("dedup", "people.csv", *RULE, "--config", "c.toml")
    assert not Path("lost.jsonl").exists()
    ann, _ = cli(*MERGE, "--config", "c.toml").rows()
    assert (ann["Job"], ann["Orders"]) == ("Baker", "3")
    last = json.loads(Path("lost.jsonl").read_text().splitlines()[-1])
    assert list(last.values()) == [1, "503", "Job", "=Head baker", "Baker"]


def test_a_collection_gives_the_same_and_its_files_are_safe(cli):
    cli("ingest", "people.csv")
    cli("dedup", *RULE, "--merged", "--dropped", "lost.csv")
    assert lost() == LOST
    assert "is an input" in cli("dedup", "--merged", "--dropped", "people.csv", code=2).stderr


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--dropped", "lost.csv"], "needs --merged"),
        (["--merged", "--dropped", "people.csv"], "will not be overwritten"),
        (["--merged", "--dropped", "out.csv", "-o", "./out.csv"], "a file of its own"),
        (["--merged", "--dropped", "bad.csv", "--rejects", "bad.csv"], "will not be overwritten"),
        (["--merged", "--dropped", "lost.html"], "ends in one of .csv"),
        (["--merged", "--dropped", "-"], "ends in one of .csv"),
        (["--merged", "--dropped", "nowhere/lost.csv"], "folder does not exist"),
        (["--merged", "--dropped", "lost.csv", "--keep", "Job=sum"], "needs numbers"),
        (
            ["--merged", "--dropped", "lost.csv", "--engine", "spark"],
            "--dropped does not work with --engine",
        ),
    ],
)
def test_a_wrong_call_writes_nothing(cli, folder, options, said):
    before = files_in(folder)
    result = cli("dedup", "people.csv", *options, code=2)
    assert (said in result.stderr, result.stdout, files_in(folder)) == (True, "", before)
