import json
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest

import fuzzydedup as fd
from fuzzydedup.api.collection import stored
from fuzzydedup.dedup import tuning
from sample_data import CUSTOMER_COLUMNS, make_customers
from tests.clustered import cluster_ids, customers, person, stranger


def ids(candidates):
    return [candidate.id for candidate in candidates]


def blobs(collection):
    with stored(collection).reading() as snapshot:
        return snapshot.driver.execute("SELECT key, checksum FROM blobs").fetchall()


def test_a_mistyped_record_finds_its_row_with_evidence_that_adds_up(known):
    known.add([person("a")])
    cluster, stored = cluster_ids(known.dedup())["a"], blobs(known)
    [found] = known.match(
        {"First_Name": "Otoline", "last_name": "Quackenbush", "phone": 4155550142}
    )
    assert (found.id, found.cluster_id, found.record) == ("a", cluster, person("a"))
    assert found.confidence > 0.95
    assert found.evidence[0][:4] == ("first_name", "Otoline", "Ottoline", "a typo apart")
    told = found.to_dict()
    bits = sum(evidence["bits"] for evidence in told["evidence"])
    assert told["prior"] + bits == pytest.approx(told["total"], abs=0.06)
    assert (len(known), blobs(known)) == (601, stored)


def test_a_stranger_has_no_candidates(known):
    assert known.match(stranger("b")) == []
    assert known.match({"email": "n/a"}) == []


@pytest.mark.parametrize("small_table", [100_000, 10], ids=["q-grams", "whole values"])
def test_a_partial_record_is_found_and_is_less_sure_the_more_rows_it_fits(
    store, monkeypatch, small_table
):
    monkeypatch.setattr(tuning, "SMALL_TABLE", small_table)
    rows = [*customers(3000)[0], person("a", first_name="Margaret")]
    namesakes = [
        row | {"id": f"n{row['id']}", "first_name": "Ugo", "last_name": "Zwick"}
        for row in customers(600)[0][::30]
    ]
    collection = store.ingest(rows + namesakes, collection="customers")
    collection.dedup()
    for asked, least in [
        ({"email": "Ottoline.Quackenbush@example.org"}, 0.5),
        ({"email": "ottoline.quackenbsuh@example.org"}, 0.2),
        ({"first_name": "Margaret", "last_name": "Quackenbush"}, 0.5),
        ({"first_name": "Peggy", "last_name": "Quakenbush"}, 0.02),
        ({"first_name": "Quackenbush", "last_name": "Margaret"}, 0.02),
    ]:
        best = collection.match(asked)[0]
        assert (best.id, best.confidence > least) == ("a", True), asked
    common = collection.match({"first_name": "Ugo", "last_name": "Zwick"}, limit=0)
    assert set(ids(common[:20])) == {row["id"] for row in namesakes}
    assert 0.8 < sum(candidate.confidence for candidate in common[:20]) < 1
    assert len(collection.match({"last_name": "Zwick"}, limit=3)) == 3


def test_a_list_with_no_duplicates_still_knows_its_customers(store):
    rows, _ = make_customers(2000, duplicates=False)
    records = [dict(zip(CUSTOMER_COLUMNS, row, strict=True)) for row in rows]
    collection = store.ingest([*records, person("a")], collection="customers")
    collection.dedup()
    assert collection.match({"email": person("a")["email"]})[0].confidence > 0.75
    assert 0.5 < collection.match({"phone": person("a")["phone"]})[0].confidence < 0.9
    assert collection.match(person("", first_name="Otoline", phone=""))[0].confidence > 0.9


def test_rows_are_seen_as_soon_as_they_are_added_updated_or_deleted(known):
    assert known.match(person("")) == []
    for count in range(1, 8):
        known.add([person(f"a{count}", phone=f"415-555-014{count}")])
        found = known.match(person(""))
        assert sorted(ids(found)) == [f"a{n + 1}" for n in range(count)]
    assert {(c.cluster_id, c.confidence > 0.99) for c in found} == {(None, True)}
    known.delete(["a1", "a2", "a3", "a4", "a5"])
    known.add([stranger("a6")], update=True)
    assert (ids(known.match(person(""))), ids(known.match(stranger("")))) == (["a7"], ["a6"])
    cluster = cluster_ids(known.dedup())["a7"]
    assert known.match(person(""))[0].cluster_id == cluster


def test_many_deleted_copies_do_not_hide_the_one_that_is_left(known):
    known.add([person(f"a{n}") for n in range(150)])
    assert len(known.match(person(""))) == 10
    known.delete([f"a{n}" for n in range(1, 150)])
    assert ids(known.match(person(""))) == ["a0"]


@pytest.mark.parametrize("others", [0, 3, 600])
def test_with_no_saved_model_one_is_learned_in_memory(store, others):
    collection = store.ingest([*customers(600)[0][:others], person("a")], collection="customers")
    stored = blobs(collection)
    found = collection.match(person("", first_name="Otoline"))
    assert [(c.id, c.cluster_id, c.confidence > 0.9) for c in found] == [("a", None, True)]
    assert "`fuzzydedup dedup`" in found.notes[-1]
    assert blobs(collection) == stored
    collection.dedup()
    assert collection.match({"last_name": "Quackenbush"}).notes == []
    collection.delete(list(collection))
    assert collection.match(person("")) == []


def test_a_read_only_store_is_matched_and_deduplicated(known):
    known.add([person("a"), person("b")])
    stored(known).database._is_permitted = False
    assert sorted(ids(known.match(person("")))) == ["a", "b"]
    found = known.dedup()
    assert (found[-1].size, "not saved" in found.notes[-1]) == (2, True)


def test_threads_match_while_rows_are_added_and_deduplicated(known):
    rows = [row for row in customers(600)[0] if row["first_name"] and row["email"]][:40]

    def work(number):
        if number % 10:
            return rows[number]["id"] in ids(known.match(rows[number]))
        known.add([person(f"a{number}")])
        known.dedup()
        return f"a{number}" in ids(known.match(person("")))

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(40)))


def test_explain_uses_the_saved_model_and_clusters(known):
    first, second = known.dedup()[0].members[:2]
    assert known.explain(first.id, second.id).same_cluster
    known.add([person("a"), person("b")])
    fresh = known.explain("a", "b")
    assert (fresh.confidence > 0.99, fresh.same_cluster) == (True, False)
    known.dedup()
    assert known.explain("a", "b").same_cluster


def test_the_command_writes_json_csv_and_a_table(known, cli):
    known.add([person("a")])
    asked = ("match", "first_name=Otoline", "last_name=Quackenbush", "signed_up=today")
    [answer] = cli(*asked, "--format", "jsonl").lines()
    assert answer == json.loads(json.dumps(known.match(answer["record"]).to_dict()))
    assert answer["notes"] == ["Not compared: signed_up."]
    [row] = cli(*asked).rows()
    assert (row["match_id"], row["cluster_id"], row["city"]) == ("a", "", "Yarrowby")
    assert row["evidence"].startswith("first_name +")
    assert "a typo apart" in cli(*asked, "--format", "table").stdout
    assert "No record is like this one." in cli("match", "last_name=Xyzzyx").stderr


@pytest.mark.parametrize(
    ("argument", "said"),
    [
        ("emial=a@b.c", "email"),
        ("Smith", "COLUMN=VALUE"),
        ("email= ", "nothing to match"),
        ("id=3", "does not compare id"),
    ],
)
def test_a_wrong_call_says_what_to_give(known, cli, argument, said):
    assert said in cli("match", argument, code=2).stderr


@pytest.mark.parametrize("again", ["last_name=Lee", "Last_Name=Lee"])
def test_a_column_given_twice_is_refused(known, cli, again):
    assert "given twice" in cli("match", "last_name=Ray", again, code=2).stderr


def test_values_are_read_as_those_of_an_added_record(known):
    known.add([person("a")])
    asked = {"email": float("nan"), "city": None, "phone": 4155550142.0, "first_name": "\ud800"}
    assert known.match(asked).record == asked | {"email": "", "city": "", "phone": "4155550142"}
    assert ids(known.match({"birth_date": date(1931, 3, 9), "last_name": "Quackenbush"})) == ["a"]


def test_a_negative_limit_is_refused(known):
    with pytest.raises(fd.UsageError, match="0 means all"):
        known.match(person(""), limit=-1)
