import sqlite3
from contextlib import closing

import pytest

import fuzzydedup as fd
from fuzzydedup.api.collection import stored
from fuzzydedup.api.duplicates.dedup_collection import dedup_collection
from fuzzydedup.dedup.settings import Settings
from tests.clustered import customers, person
from tests.lists import HEADER, export, ids_by_name, numbered, people, said, with_keys

TRACES = ["ottoline", "quackenbush", "quackenbusch", "zinnia", "5550142", "555-0142", "yarrowby"]


def traces(folder):
    """Derived data may hold text in wide characters."""
    data = b"".join(path.read_bytes() for path in folder.glob("fuzzydedup.db*")).lower()
    codes = ("utf-8", "utf-16-le", "utf-32-le")
    return {word for word in TRACES for code in codes if word.encode(code) in data}


@pytest.fixture
def listed(store):
    """Someone with three records, who was edited, searched for, matched and decided on."""
    theirs = [person("ottoline-1"), person("ottoline-2", last_name="Quackenbusch"), person("3000")]
    listed = store.ingest([*customers(300)[0], *theirs], collection="customers")
    listed.dedup()
    listed.add([person("3000", phone="")], update=True)
    listed.decide("ottoline-1", "7", same=False, note="Ottoline says so")
    listed.decide("8", "9", same=False, note="says OTTOLINE QUACKENBUSH, of 77 Zinnia Causeway")
    listed.delete("ottoline-2")
    listed.dedup()
    assert listed.search("quackenbush")
    assert listed.match({"email": person("")["email"]})[0].confidence > 0.5
    return listed


@pytest.mark.parametrize("id", ["3000", "ottoline-2"], ids=["a record", "one that has left"])
def test_no_byte_of_the_person_is_left(store, listed, folder, id):
    assert traces(folder) >= {"ottoline", "zinnia"}
    assert sorted(listed.forget(id).ids) == ["3000", "ottoline-1", "ottoline-2"]
    assert traces(folder) == set()
    assert [decision.note for decision in listed.decisions()] == ["says [erased], of [erased]"]
    assert (len(listed), store.check()) == (300, [])
    assert all(found.confidence < 0.5 for found in listed.match(person("")))
    gone = [change.id for change in listed.dedup().changes() if change.change == "removed"]
    assert (sorted(gone), traces(folder)) == (["", "3000"], set())


def test_a_dedup_that_began_before_does_not_save_them_again(store, listed, folder):
    def forget_meanwhile(stage, done, total):
        if stage == "Saving the clusters" and "3000" in listed:
            listed.forget("3000")

    dedup_collection(stored(listed), Settings(), forget_meanwhile, retrain=True)
    assert traces(folder) == set()


def test_a_forget_that_a_reader_holds_up_is_reported_and_can_be_finished(listed, folder):
    with fd.Store("fuzzydedup.db", wait=0.2) as store:
        with closing(sqlite3.connect("fuzzydedup.db", isolation_level=None)) as reader:
            reader.execute("BEGIN")
            reader.execute("SELECT count(*) FROM records").fetchone()
            with pytest.raises(fd.StoreError, match="check --rebuild"):
                store["customers"].forget("3000")
        assert "may still hold bytes" in store.check()[0]
        assert (store.check(rebuild=True), traces(folder)) == ([], set())


@pytest.mark.parametrize("keys", [None, with_keys, numbered])
def test_later_exports_do_not_bring_them_back_however_they_change(store, keys):
    def ingest(rows):
        return store.ingest(export(keys(rows) if keys else rows, key=keys and "id"))

    rows = people()
    listed = ingest(rows)
    listed.forget(ids_by_name(listed)["Nora"])
    for place, value in ((5, "away"), (2, "nq@example.net"), (3, "555-1"), (1, "Voss"), (4, "")):
        rows[-1][place] = value
        assert len(ingest(rows)) == 13
        assert "someone who was forgotten, and are left out: 14." in said(listed)


@pytest.mark.parametrize("week", [lambda rows: rows[::-1], lambda rows: rows], ids=["moved", "not"])
def test_someone_of_whom_little_is_known_stays_out_too(store, week):
    rows, header = [[*cells[:2], "Leeds"] for cells in people()], [*HEADER[:2], "city"]
    store.ingest(export(numbered(rows), key="id", header=header)).forget("1")
    rows[0][2] = "York"
    assert "Ann" not in ids_by_name(
        store.ingest(export(numbered(week(rows)), key="id", header=header))
    )


def test_they_are_known_by_their_key_alone_and_by_an_address_in_a_new_column(store):
    rows = with_keys(people())
    listed = store.ingest(export(rows, key="id"))
    listed.forget("5100")
    listed.forget("5113")
    rows[0][1:6] = "Annie", "Voss", "av@example.net", "", ""
    rows[1][:6] = "9000", "Robert", "Ray", "rr@example.net", "", ""
    rows = [[*cells, "bob.ray@example.org" * (cells[0] == "9000")] for cells in rows]
    assert len(store.ingest(export(rows, key="id", header=[*HEADER, "email 2"]))) == 12


def test_they_do_not_come_back_by_another_file_or_under_renamed_columns(store):
    listed = store.ingest(export(people()))
    listed.forget("1")
    store.ingest(export(people(), header=["Vorname", "Nachname", "Mail", *HEADER[3:]]))
    store.ingest(
        export([["Annie", "ANN.LEE@example.org"]], "b.csv", header=["Vorname", "Mail"]),
        collection="list",
    )
    assert len(listed) == 13


def test_relatives_namesakes_and_the_next_holder_of_a_row_number_are_let_in(store):
    ann = people()[0]
    tom, bea = ([name, "Lee", "thelees@example.org", *ann[3:]] for name in ("Tom", "Bea"))
    listed = store.ingest(export(numbered([[*ann[:2], *tom[2:]], tom, *people()[1:]]), key="id"))
    listed.decide("1", "2", same=False)
    assert "share an e-mail address" in listed.forget("1").notes[0]
    namesake = [*ann[:2], "lee77@example.net", "555-999-0000", "9 Mill Lane", *ann[5:]]
    store.ingest(export(numbered([bea, tom, *people()[1:], namesake]), key="id"))
    assert len(listed) == 16


def test_only_readmit_lets_them_be_added_again(store):
    listed = store.ingest(export(people()))
    ann = listed["1"]
    listed.forget("1")
    with pytest.raises(fd.DataError, match="readmit=True"):
        listed.add([ann])
    assert listed.add([ann], readmit=True).ids == ["15"]
    assert ids_by_name(store.ingest("list.csv"))["Ann"] == "15"


def test_the_command_asks_first_and_warns_of_other_lists(cli, store):
    store.ingest(export(people()))
    store.ingest(export(people()[:2], "gala.csv"))
    assert "Ann, Lee" in cli("forget", "1", "-c", "list", input="", code=2).stderr
    assert len(store["list"]) == 14
    assert 'Warning: Records of "gala"' in cli("forget", "1", "-c", "list", input="y\n").stderr
    cli("forget", "2", "-c", "list", "--yes")
    cli("forget", "2", "-c", "list", "--yes", code=2)
    assert len(store["list"]) == 12


def test_the_last_person_can_be_forgotten(store, folder):
    listed = store.ingest([person("1")])
    listed.forget("1")
    assert (len(listed), traces(folder), store.check()) == (0, set(), [])


def test_the_exports_own_number_is_answered_with_the_records_id(store):
    rows = [
        {"Record ID": f"510{7919 * number}"} | {k: v for k, v in row.items() if k != "id"}
        for number, row in enumerate(customers(30)[0], 1)
    ]
    listed = store.ingest(rows, collection="crm")
    with pytest.raises(fd.NotFoundError, match='the Record ID of the record with the id "3"'):
        listed.forget(rows[2]["Record ID"])
    assert len(listed) == 30
