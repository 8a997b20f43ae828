import gzip
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

import fuzzydedup as fd
from tests.helpers import read_csv, write_csv
from tests.lists import export, people, row, with_keys

RELEASED = Path(__file__).parents[2] / "released" / "fixtures" / "b0b5a18" / "store.sqlite.gz"


def changes(cli, *options):
    result = cli("dedup", "--changes", "changes.csv", *options)
    return [",".join(line.values()) for line in read_csv("changes.csv")], result.stderr


def test_each_kind_of_change_is_written_once(cli, store):
    listed = store.ingest(export([*people(), people()[0]]))
    assert changes(cli)[0][:2] == ["added,1,,1", "added,2,,2"]
    assert Path("changes.csv").read_text().startswith("change,id,old_cluster_id,cluster_id")
    listed.decide("1", "15", same=False)
    listed.decide("2", "3", same=True)
    store.ingest(export([*people()[:-1], people()[0], row("Zoe Abernathy", 14)]))
    lines, told = changes(cli)
    assert lines == ["removed,14,14,", "joined,3,3,2", "split,15,1,15", "added,16,,16"]
    assert "1 added, 1 removed, 1 joined, 1 split from run 1 to run 2" in told
    assert changes(cli)[0] == []
    assert changes(cli, "--since", "1")[0] == lines


def test_a_run_in_between_is_pointed_out(cli, store):
    listed = store.ingest(export(people()))
    changes(cli)
    listed.decide("1", "2", same=True)
    cli("review", input="q")
    lines, told = changes(cli)
    assert (lines, "--since 1 takes theirs in too" in told) == ([], True)
    assert changes(cli, "--since", "1")[0] == ["joined,2,2,1"]


def test_changes_need_a_store_and_a_run_that_it_knows(cli, store):
    assert (
        "for a store: --changes"
        in cli("dedup", export(people()), "--changes", "c.csv", code=2).stderr
    )
    with pytest.raises(fd.UsageError, match="no history"):
        fd.dedup("list.csv").changes()
    with pytest.raises(fd.NotFoundError, match="no run 7"):
        store.ingest("list.csv").dedup().changes(7)


def test_an_older_store_has_changes_from_its_last_run_on(folder):
    Path("old.db").write_bytes(gzip.decompress(RELEASED.read_bytes()))
    with fd.Store("old.db") as store:
        customers = store["customers"]
        assert customers.dedup().changes() == []
        assert customers.decisions()[0].time is None
        id = next(c for c in customers.dedup().all() if c.size == 1).members[0].id
        customers.delete(id)
        assert [change[:2] for change in customers.dedup().changes()] == [("removed", id)]


@pytest.mark.parametrize("rule", [None, "oldest", "newest", "fullest"])
def test_a_survivor_does_not_change_with_the_order_of_the_rows(store, rule):
    rows = with_keys([*people(), *people()[:3]])
    before = list(store.ingest(export(rows, key="Record ID")).dedup().id_map(rule))
    after = store.ingest(export(rows[::-1], key="Record ID")).dedup(retrain=True)
    assert len(before) == 3
    assert [change[:3] for change in after.id_map(rule)] == [change[:3] for change in before]


def test_the_survivor_of_the_cluster_whose_id_stays_lives_on(store):
    listed = store.ingest(export([*people(), people()[5]]))
    assert [change[:2] for change in listed.dedup().id_map()] == [("15", "6")]
    listed.decide("1", "6", same=True)
    listed.decide("15", "6", same=True)
    assert [change[:2] for change in listed.dedup().id_map()] == [("1", "6"), ("15", "6")]


def test_an_id_that_lives_on_in_another_cluster_is_not_retired(cli):
    ann, bob = people()[:2]
    rows = [["A1", *ann], ["B2", *ann], ["B2", *bob], ["C3", *bob], *with_keys(people()[2:])]
    told = cli("dedup", export(rows, key="Customer ID"), "--id-map", "map.csv").stderr
    assert [(r["old_id"], r["surviving_id"]) for r in read_csv("map.csv")] == [("C3", "B2")]
    assert "another cluster have too: B2" in told


def test_decisions_have_a_time_and_a_note_and_can_be_listed_and_withdrawn(cli, store):
    listed = store.ingest(export(people()))
    cli("review", "1", "2", "--note", "married", input="y")
    write_csv(
        "d.csv", ["left_id", "right_id", "decision", "note"], ["3", "4", "different", "twins"]
    )
    cli("review", "--import", "d.csv")
    listed.decide("2", "1", same=True)
    listed.delete("4")
    assert listed.decisions() == [("3", "4", False), ("1", "2", True)]
    assert datetime.now(UTC) - listed.decisions()[0].time < timedelta(minutes=5)
    rows = cli("review", "--list").rows()
    assert [(r["note"], r["lapsed"]) for r in rows] == [("twins", "yes"), ("married", "")]
    cli("review", "--withdraw", "4", "3")
    assert listed.decisions() == [("1", "2", True)]
    assert "Nothing was decided" in cli("review", "--withdraw", "4", "3", code=2).stderr
