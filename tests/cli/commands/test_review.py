from pathlib import Path

import pytest

from tests.helpers import read_csv, write_csv

HEADER = ["left_id", "right_id", "decision"]


@pytest.fixture(autouse=True)
def customers(cli, samples):
    cli("ingest", samples / "customers.csv")


def saved(cli):
    return [list(row.values()) for row in cli("review", "--export", "-").rows()]


def test_keys_save_skip_and_undo(cli):
    assert "Saved 2 decisions: 1 same, 1 different" in cli("review", input="ysyu?nq").stderr
    assert [decision for _, _, decision in saved(cli)] == ["same", "different"]


def test_a_decided_pair_is_not_asked_again(cli):
    for key in "nn":
        cli("review", input=key)
    first, second = saved(cli)
    assert first != second


def test_a_named_pair_is_shown_side_by_side_and_can_be_reversed(cli, samples):
    shown = cli("review", 1, 2, input="y").stdout
    one, other = read_csv(samples / "customers.csv")[:2]
    assert any(one["city"] in line and other["city"] in line for line in shown.splitlines())
    assert "decided before: same" in cli("review", 2, 1, input="n").stdout
    assert saved(cli) == [["2", "1", "different"]]


def test_decisions_go_out_and_in_as_csv(cli):
    decisions = [["1", "2", "same"], ["2", "5", "different"]]
    cli("review", "--import", write_csv("d.csv", HEADER, *decisions, ["7", "8", ""]))
    cli("review", "--export", "out.csv")
    assert read_csv("out.csv") == read_csv("d.csv")[:2]
    result = cli("review", "--import", write_csv("d.csv", HEADER, [1, 2, "unknown"], [5, 2, "YES"]))
    assert 'reverses the earlier decision that "2" differs from "5"' in result.stderr
    assert saved(cli) == [["5", "2", "same"]]


@pytest.mark.parametrize(
    ("answer", "chain"),
    [
        ([1, 5, "different"], '"1" is the same as "2", and "2" is the same as "5"'),
        (
            [2, 8, "same"],
            '"2" is the same as "5", and "5" differs from "7", and "7" is the same as "8"',
        ),
    ],
)
def test_a_contradiction_through_third_rows_is_explained_and_nothing_is_saved(cli, answer, chain):
    known = [["1", "2", "same"], ["2", "5", "same"], ["5", "7", "different"], ["8", "7", "same"]]
    cli("review", "--import", write_csv("d.csv", HEADER, *known))
    write_csv("d.csv", HEADER, [10, 11, "same"], answer)
    assert chain in cli("review", "--import", "d.csv", code=1).stderr
    assert (
        "It cannot be that"
        in cli("review", *answer[:2], input="y" if answer[2] == "same" else "n").stdout
    )
    assert saved(cli) == known


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        ("left_id,right_id,decision\n1,2,maybe\n", 1, 'row 1: "maybe" is not a decision'),
        ("left_id,right_id,decision\n1,nobody,same\n", 2, 'no record with the id "nobody"'),
        ("left_id,right_id,decision\n1,1,same\n", 2, "two records"),
        ("left_id,right_id,confidence\n1,2,0.5\n", 1, "no column decision"),
    ],
)
def test_a_bad_file_of_decisions_is_refused(cli, text, code, said):
    Path("d.csv").write_text(text)
    assert said in cli("review", "--import", "d.csv", code=code).stderr
    assert saved(cli) == []
