import random

import pytest

import fuzzydedup as fd
from tests.helpers import write_csv
from tests.lists import (
    HEADER,
    export,
    ids_by_name,
    numbered,
    people,
    row,
    said,
    together,
    with_keys,
)

ZOE = row("Zoe Abernathy", 14)


def test_a_key_is_followed_whatever_else_changes_and_the_ids_stay_assigned(store):
    rows = with_keys(people())
    first = store.ingest(export(rows, key="Record ID"))
    before = {record["Record ID"]: id for id, record in first.items()}
    rows[0][1:] = ZOE
    after = store.ingest(export(rows[::-1], key="Record ID"))
    assert {record["Record ID"]: id for id, record in after.items()} == before
    assert sorted(map(int, before.values())) == list(range(1, 15))


def test_the_same_person_under_a_new_key_is_a_new_record(store):
    rows = with_keys(people())
    store.ingest(export(rows, key="Record ID"))
    rows[0][0] = "9999"
    assert ids_by_name(store.ingest(export(rows, key="Record ID")))["Ann"] == "15"


def test_keys_that_differ_only_in_case_are_two(store):
    rows = [[key, *cells] for key, cells in zip(("aB3x", "Ab3X"), people(), strict=False)]
    before = ids_by_name(store.ingest(export(rows, key="Contact ID")))
    for cells in rows:
        cells[-2] = "gone"
    assert ids_by_name(store.ingest(export(rows[::-1], key="Contact ID"))) == before


@pytest.mark.parametrize("key", ["id", "Record ID"])
def test_keys_that_are_all_issued_anew_are_not_followed(store, key):
    before = ids_by_name(store.ingest(export(with_keys(people()), key=key)))
    for start in (7000, 9000):
        assert ids_by_name(store.ingest(export(with_keys(people(), start), key=key))) == before


@pytest.mark.parametrize(
    "edit",
    [
        {"first name": "Anne"},
        {"first name": "Annie", "street": "9 Mill Lane"},
        {"first name": "Philippa"},
        {"last name": "Whitcombe"},
        {"email": "ann@elsewhere.example"},
        {"phone": "", "status": "gone"},
        {"phone": "555-999-0000", "street": "9 Mill Lane"},
    ],
    ids=str,
)
def test_an_edited_row_keeps_its_id_wherever_it_moves(store, edit):
    rows = people()
    store.ingest(export(rows))
    rows[0] = list((dict(zip(HEADER, rows[0], strict=True)) | edit).values())
    assert list(store.ingest(export(rows[::-1]))) == [str(id) for id in range(14, 0, -1)]


@pytest.mark.parametrize(
    "newcomer",
    [
        pytest.param(dict(zip(HEADER, ZOE, strict=True)), id="a stranger"),
        pytest.param({"first name": "Tom", "email": "tom.lee@example.org"}, id="her husband"),
        pytest.param({"first name": "Tom", "email": ""}, id="with no address of his own"),
        pytest.param({"first name": "Anna", "email": "al2@example.net"}, id="her twin"),
        pytest.param({"last name": "Voss", "email": "ann.voss@example.org"}, id="a colleague"),
        pytest.param(
            {"email": "lee77@example.net", "phone": "555-999-0000", "street": "9 Mill Lane"},
            id="a namesake",
        ),
    ],
)
@pytest.mark.parametrize("week", ["the same", "a later"])
def test_someone_in_a_gone_rows_place_gets_neither_its_id_nor_its_decisions(store, newcomer, week):
    rows = people()
    listed = store.ingest(export(rows))
    listed.decide("1", "2", same=True)
    if week == "a later":
        store.ingest(export(rows[1:]))
    rows[0] = list((dict(zip(HEADER, rows[0], strict=True)) | newcomer).values())
    assert next(iter(store.ingest(export(rows)))) == "15"
    assert together(listed) == []
    assert ("1 decision lapsed" in said(listed)) == (week == "the same")


def test_a_shared_mailbox_does_not_pass_an_id_to_a_spouse(store):
    rows = people()
    rows[0][2] = "thelees@example.org"
    store.ingest(export(rows))
    rows[0][0] = "Tom"
    assert ids_by_name(store.ingest(export(rows)))["Tom"] == "15"


def test_duplicates_each_keep_their_own_id_and_stay_apart(store):
    rows = [*people(), [*people()[0][:4], "2 Other Street", "active", "UK"]]
    listed = store.ingest(export(rows))
    listed.decide("1", "15", same=False)
    rows[0][3], rows[14][5] = "555-999-0000", "gone"
    assert list(store.ingest(export(rows[::-1])))[::14] == ["15", "1"]
    assert together(listed) == []


def test_a_row_that_fits_two_records_equally_is_new(store):
    rows = [[*people()[0][:3], phone, *people()[0][4:]] for phone in ("555-1", "555-22", "555-333")]
    store.ingest(export([*rows[:2], *people()[1:]]))
    assert next(iter(store.ingest(export([rows[2], *people()[1:]])))) == "16"


def test_a_branch_does_not_get_the_id_of_another(store):
    towns = ["Leeds", "Derby", "Ripon", "Hull", "Bath"]
    rows = [["Northern Counties Savings Bank", town] for town in towns]
    store.ingest(write_csv("b.csv", ["company", "city"], *rows[:4]))
    assert list(store.ingest(write_csv("b.csv", ["company", "city"], *rows[1:])))[-1] == "5"


def test_products_are_followed_when_all_their_figures_change(store):
    def week(seed):
        rng = random.Random(seed)
        names = [f"{a} {b}" for a in ("Oak", "Steel", "Glass") for b in ("Desk", "Lamp", "Shelf")]
        rows = [
            [n, *(f"{rng.uniform(1, 900):.2f}" for _ in range(3))] for n in rng.sample(names, 9)
        ]
        listed = store.ingest(write_csv("p.csv", ["name", "price", "cost", "weight"], *rows))
        return {record["name"]: id for id, record in listed.items()}

    assert week(1) == week(2)


def test_an_id_that_only_numbers_the_rows_is_given_up(store, cli):
    rows = people()
    listed = store.ingest(export(numbered(rows), key="id"))
    before = ids_by_name(listed)
    listed.decide(before["Bob"], before["Dev"], same=True)
    store.ingest(export(numbered([*rows[1:], ZOE]), key="id"))
    assert "only numbers the rows" in said(listed)
    store.ingest(export(numbered([ZOE, *rows]), key="id"))
    assert ids_by_name(listed) == before | {"Zoe": "15"}
    assert together(listed) == [["Bob", "Dev"]]
    assert [change[:2] for change in listed.dedup().id_map()] == [("4", "2")]


@pytest.mark.parametrize(
    "newcomer",
    [
        ZOE,
        ["Tom", "Lee", people()[0][2], "555-999-0000", *people()[0][4:]],
        ["Ann", "Lee", "lee77@example.net", "555-999-0000", "9 Mill Lane", "active", "UK"],
    ],
    ids=["a stranger", "a spouse with her address", "a namesake"],
)
def test_another_under_an_old_row_number_inherits_nothing(store, newcomer):
    rows = people()
    listed = store.ingest(export(numbered(rows), key="id"))
    listed.decide("1", "2", same=True)
    before = listed.dedup()
    store.ingest(export(numbered([newcomer, *rows[1:]]), key="id"))
    assert "1 decision lapsed" in said(listed)
    assert [change[:2] for change in listed.dedup().changes()] == [("removed", "1"), ("added", "1")]
    assert together(listed) == []
    store.ingest(export(numbered(rows), key="id"))
    assert listed.dedup().labels().tolist() == before.labels().tolist()


def test_ids_that_the_user_names_are_followed_even_if_they_count_the_rows(store):
    rows = people()
    store.ingest(export(numbered(rows), key="id")).decide("1", "2", same=True)
    listed = store.ingest(export(numbered([ZOE, *rows[1:]]), key="id"), id="id")
    assert together(listed) == [["Bob", "Zoe"]]


def test_nothing_is_updated_by_a_rows_number(store):
    listed = store.ingest(export(numbered(people()), key="id"))
    with pytest.raises(fd.DataError, match="only numbers the rows"):
        store.ingest(export(numbered(people()[1:]), key="id"), update=True)
    store.ingest("list.csv")
    fix = write_csv("fix.csv", ["id", "phone"], ["1", "555-999-0000"])
    store.ingest(fix, collection="list", update=True)
    assert ("1" in listed, listed["2"]["phone"]) == (False, people()[1][3])


def test_a_namesake_in_the_same_town_is_new(store):
    header = ["name", "phone", "street", "city"]
    rows = [
        [f"{first} {last}", phone, street, "Derby"]
        for first, last, _, phone, street, *_ in people()[:3]
    ]
    store.ingest(write_csv("p.csv", header, *rows))
    rows[0][1:3] = "555-999-0000", "9 Mill Lane"
    assert list(store.ingest(write_csv("p.csv", header, *rows))) == ["4", "2", "3"]


def test_a_new_id_column_is_not_taken_if_ids_would_change_hands(store):
    listed = store.ingest(export(people()))
    before = ids_by_name(listed)
    listed.decide("1", "2", same=True)
    for _ in range(2):
        store.ingest(export(numbered(people()[::-1]), key="id"))
        assert (ids_by_name(listed), together(listed)) == (before, [["Ann", "Bob"]])


@pytest.mark.parametrize("rows", [with_keys(people()), numbered(people()[::-1])])
def test_new_ids_that_are_taken_carry_decisions_and_clusters(store, rows):
    listed = store.ingest(export(people()))
    listed.decide("1", "2", same=True, note="one couple")
    cluster = listed.dedup()[0].cluster_id
    store.ingest(export(rows, key="id"), id=None if rows[0][0] != "1" else "id")
    assert list(listed) == [cells[0] for cells in rows]
    assert (together(listed), listed.dedup()[0].cluster_id) == ([["Ann", "Bob"]], cluster)
    changes = [change.change for change in listed.dedup().changes(since=1)]
    assert changes == ["removed"] * 14 + ["added"] * 14
    assert (listed.decisions()[0].note, store.check()) == ("one couple", [])


@pytest.mark.parametrize("key", [None, "id", "Record ID"])
def test_a_record_that_returns_gets_back_its_id_cluster_and_decisions(store, folder, key):
    rows = with_keys(people()) if key else people()
    listed = store.ingest(export(rows, key=key))
    ids = ids_by_name(listed)
    listed.decide(ids["Marco"], ids["Nora"], same=True)
    before = listed.dedup().labels().tolist()
    store.ingest(export(rows[:3], key=key)).dedup()
    assert listed.decisions()[0].lapsed
    store.check(rebuild=True)
    store._database.vacuum()
    assert b"Quigley" not in (folder / "fuzzydedup.db").read_bytes()
    rows[-1][-6], rows[-2][-4] = "Quiggley", "555-999-0000"
    store.ingest(export(rows, key=key))
    assert (ids_by_name(listed), listed.dedup().labels().tolist()) == (ids, before)
    assert "with them 1 decision" in said(listed)


def test_a_record_returns_after_the_columns_were_rearranged(store):
    before = ids_by_name(store.ingest(export(people())))
    store.ingest(export(people()[:5]))
    header, rows = ["job", *HEADER[::-1]], [["baker", *cells[::-1]] for cells in people()]
    store.ingest(export(rows[:5], header=header))
    assert ids_by_name(store.ingest(export(rows, header=header))) == before


@pytest.mark.parametrize("key", [None, "id", "Record ID"])
def test_the_next_export_takes_over_a_record_that_was_added(store, key):
    rows = with_keys([*people(), ZOE]) if key else [*people(), ZOE]
    listed = store.ingest(export(rows[:-1], key=key))
    form = dict(zip(HEADER[:3], ZOE, strict=False))
    (id,) = listed.add([form]).ids
    listed.decide(id, ids_by_name(listed)["Ann"], same=True)
    store.ingest(export(rows, key=key))
    zoe = ids_by_name(listed)["Zoe"]
    assert (len(listed), zoe) == (15, rows[-1][0] if key == "id" else id)
    assert (together(listed), listed.file_of(zoe)) == ([["Ann", "Zoe"]], "list.csv")


def test_an_added_record_makes_way_when_the_export_gives_its_id_to_another(store):
    rows = numbered(people())
    listed = store.ingest(export(rows[:-1], key="id"))
    assert listed.add([dict(zip(HEADER, ZOE, strict=True))]).ids == ["14"]
    listed.decide("14", "1", same=True)
    store.ingest(export(rows, key="id"))
    assert (listed["14"]["first name"], listed["14~1"]["first name"]) == ("Nora", "Zoe")
    assert (together(listed), store.check()) == ([["Ann", "Zoe"]], [])
    assert "14 is now 14~1" in said(listed)


def test_a_record_that_was_updated_from_elsewhere_is_still_its_files(store):
    rows = with_keys(people())
    listed = store.ingest(export(rows, key="id"))
    listed.add([listed["5100"] | {"status": "away"}], update=True)
    store.ingest(
        write_csv("fix.csv", ["id", "status"], ["5113", "away"]), collection="list", update=True
    )
    store.ingest(export(rows, key="id"))
    assert {record["status"] for _, record in listed.items()} == {"active"}


def test_a_file_of_changes_updates_by_the_exports_key(store):
    listed = store.ingest(export(with_keys(people()), key="Record ID"))
    changes = write_csv("fix.csv", ["Record ID", "status"], ["5113", "away"])
    store.ingest(changes, collection="list", update=True)
    assert (len(listed), listed["2"]["status"], listed["2"]["first name"]) == (14, "away", "Bob")


def test_another_files_id_is_still_refused_with_the_way_out(store):
    rows = with_keys(people())
    store.ingest(export(rows, key="id"))
    rows[0][-2] = "away"
    with pytest.raises(fd.DataError, match="give --replaces list"):
        store.ingest(export(rows, "list-2.csv", key="id"), collection="list")
