import shutil
import sqlite3
from contextlib import closing

import pytest
import xlsxwriter

import fuzzydedup as fd
from tests.helpers import files_in, write_csv

HEADER = ["id", "name", "city"]
ANN, BOB, CY = ["a", "Ann Lee", "Derby"], ["b", "Bob Ray", "York"], ["c", "Cy Young", "Hull"]


@pytest.fixture
def store(folder):
    with fd.Store("shop.db") as opened:
        yield opened


def rows_of(collection):
    return [list(record.values()) for _, record in collection.items()]


def tally(collection):
    changes = collection.changes
    return changes.added, changes.updated, changes.removed, changes.unchanged


def test_cells_keep_their_exact_text(store):
    cells = [" 00601 ", "Null", 'a "b", \\c', "x\ny\x00", "", "é😀\u2028", '","']
    record = {f"c{i}": cell for i, cell in enumerate(cells)} | {"last": ""}
    assert store.ingest([record])["1"] == record


def test_the_collection_is_named_after_the_first_file(store):
    people = store.ingest(write_csv("people.csv", HEADER, ANN), write_csv("more.csv", HEADER, BOB))
    assert (list(store), list(people), people.columns) == (["people"], ["a", "b"], HEADER)


@pytest.mark.parametrize(
    ("name", "given", "ids"),
    [("ID", "xy", "xy"), ("id", "xx", "12"), ("id", "x ", "12"), ("key", "xy", "12")],
)
def test_an_id_column_is_used_only_if_unique_and_never_blank(store, name, given, ids):
    people = store.ingest(write_csv("p.csv", [name, "name"], *zip(given, "AB", strict=True)))
    assert list(people) == list(ids)
    assert [record[name] for _, record in people.items()] == list(given)


def test_a_named_id_column_with_a_repeat_is_refused_by_row(store):
    path = write_csv("p.csv", HEADER, ANN, BOB, ["c", "Ann Lee", ""])
    with pytest.raises(fd.DataError, match='"Ann Lee" in both row 1 and row 3'):
        store.ingest(path, id="name")


def test_identical_rows_are_all_kept_and_not_doubled_by_a_second_ingest(store):
    path = write_csv("p.csv", ["name", "city"], *[["Ann", "Derby"]] * 3)
    store.ingest(path)
    people = store.ingest(path)
    assert (list(people), tally(people)) == (["1", "2", "3"], (0, 0, 0, 3))


def test_the_same_file_again_leaves_the_store_byte_for_byte(folder):
    path = write_csv("p.csv", HEADER, ANN, BOB)
    states = []
    for _ in range(2):
        with fd.Store("shop.db") as store:
            store.ingest(path)
        states.append(files_in(folder))
    assert states[0] == states[1]


def test_an_edited_file_is_mirrored_in_its_order(store):
    store.ingest(write_csv("p.csv", HEADER, ANN, BOB, CY))
    edited = [["d", "Di Fox", "Bath"], CY, ["a", "Ann Lee", "Ripon"]]
    people = store.ingest(write_csv("p.csv", HEADER, *edited))
    assert (rows_of(people), tally(people)) == (edited, (1, 1, 1, 1))


def test_assigned_ids_follow_moved_and_edited_rows_and_are_never_reused(store):
    store.ingest(write_csv("p.csv", HEADER[1:], ANN[1:], BOB[1:], CY[1:]))
    edited = [["Di Fox", "Bath"], ANN[1:], ["Bob Ray", "Ripon"]]
    people = store.ingest(write_csv("p.csv", HEADER[1:], *edited))
    assert (list(people), rows_of(people)) == (["4", "1", "2"], edited)


def test_a_moved_file_is_still_the_same_file(store):
    store.ingest(write_csv("p.csv", HEADER[1:], ANN[1:], BOB[1:]))
    shutil.move("p.csv", "q.csv")
    assert len(store.ingest("q.csv", collection="p")) == 2
    assert rows_of(store.ingest(write_csv("q.csv", HEADER[1:], BOB[1:]), collection="p")) == [
        BOB[1:]
    ]


def test_an_edit_leaves_the_rows_of_other_files(store):
    store.ingest(write_csv("p.csv", HEADER, ANN, BOB), write_csv("q.csv", HEADER, BOB, CY))
    assert rows_of(store.ingest(write_csv("p.csv", HEADER, ANN))) == [ANN, BOB, CY]


def test_a_taken_id_is_refused_with_the_ways_out_until_update_is_given(store):
    people = store.ingest(write_csv("p.csv", HEADER, ANN, BOB))
    other = write_csv("q.csv", HEADER, CY, ["a", "Al Poe", "Bath"])
    with pytest.raises(fd.DataError, match=r'q.csv, row 2: the id "a".*p.csv.*--update.*--id'):
        store.ingest(other, collection="p")
    assert rows_of(people) == [ANN, BOB]
    store.ingest(other, collection="p", update=True)
    assert rows_of(people) == [["a", "Al Poe", "Bath"], BOB, CY]


@pytest.mark.parametrize("start", [0, 1], ids=["own ids", "assigned ids"])
def test_new_rows_under_an_old_file_name_never_remove_the_old_ones(store, start):
    def week(number):
        rows = [[f"{number}-{i}", f"name {number} {i}", f"town {number}"] for i in range(10)]
        return write_csv("new.csv", *(row[start:] for row in [HEADER, *rows]))

    store.ingest(week(1))
    with pytest.raises(fd.DataError, match=r"none of the 10 rows.*--update"):
        store.ingest(week(2))
    assert len(store.ingest(week(2), update=True)) == 20
    assert len(store.ingest(week(2))) == 20


def test_another_file_may_order_spell_and_add_columns_differently(store):
    store.ingest(write_csv("p.csv", HEADER, ANN))
    other = write_csv("q.csv", ["Name", "job", "ID"], ["Bob Ray", "Baker", "b"])
    people = store.ingest(other, collection="p")
    assert people.columns == [*HEADER, "job"]
    assert rows_of(people) == [[*ANN, ""], ["b", "Bob Ray", "", "Baker"]]
    assert [hit.id for hit in people.search("baker")] == ["b"]


def test_the_only_file_dictates_the_columns(store):
    store.ingest(write_csv("p.csv", HEADER, ANN))
    people = store.ingest(write_csv("p.csv", ["job", "name", "id"], ["Baker", "Ann Lee", "a"]))
    assert people["a"] == {"job": "Baker", "name": "Ann Lee", "id": "a"}
    assert (len(people.search("baker")), len(people.search("derby"))) == (1, 0)
    assert store.check() == []


def test_an_unrelated_table_is_refused_and_nothing_is_left_behind(store, folder):
    files = write_csv("p.csv", HEADER, ANN), write_csv("q.csv", ["id", "title"], ["1", "Lamp"])
    with pytest.raises(fd.DataError, match="shares no column"):
        store.ingest(*files)
    assert set(files_in(folder)) == {"p.csv", "q.csv"}
    assert len(store.ingest(files[0])) == 1


def test_chosen_fields_are_remembered_and_can_be_changed(store):
    path = write_csv("p.csv", HEADER, ANN)
    store.ingest(path, fields=["name"])
    people = store.ingest(write_csv("p.csv", HEADER, ANN, BOB))
    assert (people.fields, len(people.search("derby"))) == (["name"], 0)
    store.ingest(path, fields=["city"])
    assert (people.fields, len(people.search("derby"))) == (["city"], 1)


def test_add_takes_the_same_record_twice_and_skips_taken_ids(store):
    people = store.ingest([{"id": "1", "name": "Ann"}])
    for _ in range(2):
        assert people.add([{"name": "Bob"}]).added == 1
    assert list(people) == ["1", "2", "3"]


def test_add_tells_the_ids_and_numbers_on_from_the_greatest(store):
    people = store.ingest([{"id": id, "name": "Ann"} for id in ("7", "40", "99x", "9" * 30)])
    assert people.add([{"name": "Bob"}, {"name": "Cy"}]).ids == ["41", "42"]
    assert people["42"] == {"id": "42", "name": "Cy"}
    assert people.add([{"id": "43", "name": "Di"}]).ids == ["43"]
    assert people.add([{"name": "Ed"}]).ids == ["44"]
    assert people.add(iter([{"name": "Flo"}])).ids == []


def test_add_does_not_take_a_column_of_data_for_the_ids(store):
    people = store.ingest([{"id": "1", "name": "Ann"}, {"id": "1", "name": "Bob"}])
    assert people.add([{"id": "1", "name": "Cy"}], update=True).ids == ["3"]
    assert people["1"]["name"] == "Ann"


def test_deleting_an_unknown_id_deletes_nothing(store):
    people = store.ingest(write_csv("p.csv", HEADER, ANN, BOB))
    with pytest.raises(KeyError, match='no record with the id "z"'):
        people.delete(["a", "z"])
    assert people.delete("a") == 1
    assert list(people) == ["b"]


def test_names_are_never_sql(store):
    name = 'x"; DROP TABLE records; --'
    assert store.ingest([{name: "lamp"}], collection=name).search("lamp")[0].record == {
        name: "lamp"
    }
    del store[name]
    assert list(store) == []


def test_a_file_of_many_batches_keeps_each_id_with_its_row(store):
    rows = [[f"id {i}", f"name {i}"] for i in range(9000)]
    people = store.ingest(write_csv("p.csv", ["id", "name"], *rows))
    assert [[id, record["name"]] for id, record in people.items()] == rows


@pytest.mark.parametrize("order", ["pq", "qp"])
def test_a_row_of_two_files_stays_until_both_have_dropped_it(store, order):
    rest = {"p": ANN, "q": CY}
    people = store.ingest(*(write_csv(f"{n}.csv", HEADER, rest[n], BOB) for n in "pq"))
    for name, is_held in zip(order, (True, False), strict=True):
        store.ingest(write_csv(f"{name}.csv", HEADER, rest[name]), collection="p")
        assert ("b" in people) == is_held


@pytest.mark.parametrize("order", ["pq", "qp"])
def test_a_row_of_two_files_can_be_edited_in_both(store, order):
    store.ingest(*(write_csv(f"{n}.csv", HEADER, BOB) for n in "pq"))
    moved = ["b", "Bob Ray", "Ripon"]
    edited = (write_csv(f"{n}.csv", HEADER, moved) for n in order)
    assert rows_of(store.ingest(*edited, collection="p")) == [moved]


def test_each_sheet_is_a_file_of_its_own_and_may_be_renamed(store):
    def save(**sheets):
        with xlsxwriter.Workbook("w.xlsx") as book:
            for name, row in sheets.items():
                sheet = book.add_worksheet(name)
                sheet.write_row(0, 0, HEADER[1:])
                sheet.write_row(1, 0, row[1:])

    save(Jan=ANN, Feb=BOB)
    store.ingest("w.xlsx")
    assert rows_of(store.ingest("w.xlsx", sheet="Feb")) == [ANN[1:], BOB[1:]]
    save(Jan=ANN, February=CY)
    assert rows_of(store.ingest("w.xlsx", sheet="February")) == [ANN[1:], CY[1:]]


def test_each_table_of_a_database_is_a_file_of_its_own(store):
    with closing(sqlite3.connect("s.sqlite")) as other:
        for name, row in (("old", ANN), ("new", BOB)):
            other.execute(f"CREATE TABLE {name} AS SELECT ? AS id, ? AS name, ? AS city", row)
    store.ingest("s.sqlite", table="old")
    assert rows_of(store.ingest("s.sqlite", table="new")) == [ANN, BOB]


@pytest.mark.parametrize(
    "header", [["Name", "City"], ["person", "town"], ["name", "city", "a", "b", "c"]]
)
def test_renamed_and_added_columns_leave_the_ids(store, header):
    rows = [[f"name {i}", f"town {i}", "x", "y", "z"] for i in range(12)]
    before = list(store.ingest(write_csv("p.csv", HEADER[1:], *(row[:2] for row in rows))))
    people = store.ingest(write_csv("p.csv", header, *(row[: len(header)] for row in rows)))
    assert (list(people), people.columns, store.check()) == (before, header, [])


def test_the_same_file_can_be_given_an_id_column(store):
    path = write_csv("p.csv", ["sku", "name"], *([f"s{i}", f"name {i}"] for i in range(12)))
    store.ingest(path)
    assert list(store.ingest(path, id="sku")) == [f"s{i}" for i in range(12)]


def test_an_update_keeps_the_columns_that_its_file_lacks(store):
    store.ingest(write_csv("p.csv", HEADER, ANN, BOB))
    people = store.ingest(
        write_csv("q.csv", ["id", "city"], ["a", "Ripon"]), collection="p", update=True
    )
    assert rows_of(people) == [["a", "Ann Lee", "Ripon"], BOB]


def test_an_update_without_ids_adds_only_rows_that_are_new(store):
    for rows in ([ANN, BOB], [CY], [ANN, CY]):
        people = store.ingest(write_csv("p.csv", HEADER[1:], *(r[1:] for r in rows)), update=True)
    assert rows_of(store.ingest("p.csv")) == [ANN[1:], BOB[1:], CY[1:]]
    assert len(people) == 3


def test_a_deleted_records_id_is_never_assigned(store):
    people = store.ingest([{"id": "1", "name": "Ann"}, {"id": "7", "name": "Bob"}])
    people.delete("7")
    assert (people.add([{"name": "Cy"}]).ids, people.add([]).added) == (["8"], 0)
    assert dict(people) == {"1": {"id": "1", "name": "Ann"}, "8": {"id": "8", "name": "Cy"}}


def test_a_list_of_files_is_not_taken_for_records(store):
    with pytest.raises(fd.UsageError, match="list of files"):
        store.ingest([str(write_csv("p.csv", HEADER, ANN))])


def test_a_copy_of_a_file_adds_nothing_until_it_is_edited(store):
    store.ingest(write_csv("p.csv", HEADER[1:], ANN[1:]))
    assert len(store.ingest(shutil.copy("p.csv", "q.csv"), collection="p")) == 1
    edited = write_csv("q.csv", HEADER[1:], ANN[1:], BOB[1:])
    assert rows_of(store.ingest(edited, collection="p")) == [ANN[1:], BOB[1:]]
