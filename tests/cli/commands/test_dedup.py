"""dedup, explain and evaluate."""

import random
from itertools import combinations
from pathlib import Path

import openpyxl
import pandas as pd
import polars as pl
import pytest
from rapidfuzz.distance import OSA, Levenshtein

import fuzzydedup as fd
from tests.helpers import files_in, read_csv, write_csv

PEOPLE = Path(__file__).parents[2] / "store" / "fixtures" / "people.csv"


def groups(result):
    return [[member["id"] for member in line["members"]] for line in result.lines()]


def test_csv_has_our_columns_then_the_users_untouched_and_leaves_no_store(cli, folder):
    result = cli("dedup", PEOPLE)
    assert result.stdout.startswith("cluster_id,cluster_size,confidence,id,name,email,city\n")
    assert [list(row.values())[:2] for row in result.rows()] == [["1", "2"]] * 2 + [["2", "2"]] * 2
    assert [dict(list(row.items())[3:]) for row in result.rows()] == read_csv(PEOPLE)[:4]
    assert "4 of 6 rows are duplicates, in 2 clusters" in result.stderr
    assert not files_in(folder)


def test_jsonl_has_one_line_a_cluster_and_all_adds_the_single_rows(cli):
    result = cli("dedup", PEOPLE, "--format", "jsonl", "--all")
    assert groups(result) == [["1", "2"], ["3", "4"], ["5"], ["6"]]
    first = result.lines()[0]
    assert (first["cluster_id"], first["size"]) == (1, 2)
    assert first["members"][0].pop("confidence") > 0.9
    assert first["members"][0] == {"id": "1", "record": read_csv(PEOPLE)[0]}


def test_a_collection_gives_what_its_file_gives(cli, samples):
    cli("ingest", samples / "customers.csv")
    assert cli("dedup", "--all").stdout == cli("dedup", samples / "customers.csv", "--all").stdout


@pytest.mark.parametrize("convert", [list, pd.DataFrame, pl.DataFrame])
def test_python_takes_dicts_and_frames(convert):
    clusters = fd.dedup(convert(read_csv(PEOPLE)))
    assert [[member.id for member in cluster.members] for cluster in clusters] == [
        ["1", "2"],
        ["3", "4"],
    ]
    assert (clusters[-1], clusters[:1]) == (list(clusters)[1], list(clusters)[:1])


def test_a_users_column_is_never_overwritten(cli):
    path = write_csv("p.csv", ["name", "confidence", "cluster_id"], *[["Ann Lee", "high", "x"]] * 2)
    row = cli("dedup", path, "--field", "name", "--max-edits", 0).rows()[0]
    assert (row["confidence"], row["cluster_id"]) == ("high", "x")
    assert (row["_confidence"], row["_cluster_id"]) == ("1.0", "1")


@pytest.mark.parametrize("rows", [[], [["1", "Ann Lee"]]])
@pytest.mark.parametrize("options", [[], ["--merged"], ["--max-edits", 1]])
def test_no_duplicates_is_a_success(cli, rows, options):
    result = cli("dedup", write_csv("p.csv", ["id", "name"], *rows), *options)
    assert "No duplicates" in result.stderr


def test_an_emptied_collection_has_no_duplicates(cli):
    cli("ingest", PEOPLE)
    cli("dedup")
    cli("delete", *"123456")
    assert cli("dedup").rows() == []


@pytest.mark.parametrize("edits", [0, 1, 2])
@pytest.mark.parametrize(("metric", "oracle"), [("osa", OSA), ("levenshtein", Levenshtein)])
def test_the_exact_rule_gives_the_pairs_of_a_scan_and_their_components(cli, edits, metric, oracle):
    rng = random.Random(edits)
    names = ["".join(rng.choices("abcd", k=rng.randint(0, 8))) for _ in range(150)]
    expected = {
        (str(i), str(j))
        for (i, a), (j, b) in combinations(enumerate(names, 1), 2)
        if a and b and oracle.distance(a, b) <= edits
    }
    path = write_csv("p.csv", ["name", "other"], *([name.upper(), "x"] for name in names))
    rule = ["dedup", path, "--field", "name", "--max-edits", edits, "--metric", metric]
    pairs = [(row["left_id"], row["right_id"]) for row in cli(*rule, "--pairs").rows()]
    assert sorted(pairs) == sorted(expected)

    cluster_of = {}
    for pair in expected:
        joined = frozenset().union(*(cluster_of.get(id, {id}) for id in pair))
        cluster_of |= dict.fromkeys(joined, joined)
    assert set(map(frozenset, groups(cli(*rule, "--format", "jsonl")))) == set(cluster_of.values())


def test_a_toml_file_holds_the_options_and_flags_overrule_it(cli):
    Path("rules.toml").write_text('fields = ["city:category"]\nignore = ["email"]\nthreshold = 0.6')
    said = cli("dedup", PEOPLE, "--config", "rules.toml").stderr
    assert ("city (category)" in said, "email (as asked)" in said) == (True, True)
    assert (
        "email (as asked)"
        not in cli("dedup", PEOPLE, "--config", "rules.toml", "--ignore", "id").stderr
    )


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--field", "emial"], 'nearest is "email". The columns are: id, name, email, city'),
        (["--field", "name:persn"], "The kinds are"),
        (["--max-edits", 1], "needs a --field"),
        (["--max-edits", 1, "--field", "name", "--threshold", 0.9], "exact rule"),
        (["--threshold", 7], "probability"),
        (["--all", "--pairs"], "Choose one"),
        (["--keep", "name=first"], "needs --merged"),
        (["--merged", "--keep", "name=lastest"], "The rules are"),
        (["--merged", "--keep", "name=newest:city"], "holds no dates"),
        (["--config", "bad.toml"], 'ignore = ["notes"]'),
        (["-o", PEOPLE], "not be overwritten"),
        (["--format", "xlsx"], "add -o FILE"),
    ],
)
def test_a_wrong_call_gets_one_message_and_no_output(cli, options, said):
    Path("bad.toml").write_text("ignore = [1]")
    result = cli("dedup", PEOPLE, *options, code=2)
    assert (said in result.stderr, result.stderr.count("\n"), result.stdout) == (True, 1, "")


def test_a_workbook_bands_the_clusters_under_a_frozen_header(cli):
    cli("dedup", PEOPLE, "-o", "clusters.xlsx")
    sheet = openpyxl.load_workbook("clusters.xlsx").active
    fills = [row[3].fill.fgColor.rgb for row in sheet.iter_rows(min_row=2)]
    assert fills[0] == fills[1] != fills[2] == fills[3]
    assert sheet.freeze_panes == "A2"


def test_explain_adds_up_and_is_the_same_for_a_file_and_its_collection(cli):
    (found,) = cli("explain", 3, 4, "--file", PEOPLE, "--format", "jsonl").lines()
    assert [evidence["column"] for evidence in found["evidence"]] == ["name", "email", "city"]
    bits = sum(evidence["bits"] for evidence in found["evidence"])
    assert found["prior"] + bits == pytest.approx(found["total"], abs=0.03)
    assert found["same_cluster"]
    cli("ingest", PEOPLE)
    cli("dedup")
    assert cli("explain", 3, 4, "--format", "jsonl").lines() == [found]
    assert 'no record with the id "9"' in cli("explain", 3, 9, code=2).stderr


def test_explain_lines_the_values_up(cli):
    shown = cli("explain", 1, 2, "--file", PEOPLE, "--format", "table").stdout.splitlines()
    above, below = (line for line in shown if "Okafor" in line)
    assert above.index("Okafor") == below.index("Okafor")


@pytest.mark.parametrize(
    "options",
    [
        ["-o", "c.csv"],
        ["-o", "c.jsonl"],
        ["--pairs", "-o", "c.csv"],
        *(["--merged", "-o", f"c.{end}"] for end in ("csv", "json", "jsonl", "xlsx")),
    ],
)
def test_evaluate_reads_each_form_of_clusters(cli, options):
    cli("dedup", PEOPLE, *options)
    write_csv("truth.csv", ["id", "entity"], *zip("123456", "aabbbc", strict=True))
    (scores,) = cli("evaluate", options[-1], "truth.csv", "--format", "jsonl").lines()
    assert scores["pairwise"] == {"precision": 1, "recall": 0.5, "f1": 0.6667}
    assert scores["bcubed"] == {"precision": 1, "recall": 0.7778, "f1": 0.875}
    write_csv("truth.csv", ["id", "entity"], ["1", "a"])
    assert "truth.csv lacks" in cli("evaluate", options[-1], "truth.csv", code=1).stderr
