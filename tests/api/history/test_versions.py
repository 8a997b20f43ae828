import re
import shlex
from pathlib import Path

import pytest

import fuzzydedup as fd
from fuzzydedup.files.database_address import Address
from tests.helpers import files_in, write_csv
from tests.lists import HEADER, export, ids_by_name, people, row, said, with_keys

OTHERS = [row(name, 15 + n) for n, name in enumerate(("Zoe Abernathy", "Yan Kowal", "Xia Feng"))]


def edited():
    return [[*cells[:-2], "away", "UK"] for cells in people()[::-1]]


def test_replace_needs_no_collection_and_also_does_for_the_first_week(store):
    before = ids_by_name(store.ingest(export(people(), "week-1.csv"), replace=True))
    listed = store.ingest(export(edited(), "week-2.csv"), replace=True)
    assert (list(store), ids_by_name(listed)) == (["week-1"], before)
    assert listed.file_of("1") == "week-2.csv"


def test_of_several_files_the_replaced_one_is_named(store):
    store.ingest(export(people(), "crm.csv"), export(OTHERS, "fair.csv"))
    with pytest.raises(fd.UsageError, match=r"crm.csv, fair.csv.*--replaces"):
        store.ingest(export(edited(), "crm-2.csv"), replace=True)
    with pytest.raises(fd.NotFoundError, match='nearest is "crm'):
        store.ingest("crm-2.csv", replaces="crn.csv")
    Path("crm.csv").unlink()
    listed = store.ingest("crm-2.csv", replaces="crm.csv")
    assert (len(listed), listed.changes.updated) == (17, 14)


def test_an_unrelated_file_replaces_a_list_only_if_that_is_named(store):
    listed = store.ingest(export(people()))
    with pytest.raises(fd.DataError, match=r"none of the 14 rows.*-c"):
        store.ingest(export(OTHERS, "fair.csv"), replace=True)
    store.ingest("fair.csv", collection="list", replace=True)
    assert list(listed) == ["15", "16", "17"]


@pytest.mark.parametrize("options", [(), ("-c", "week-1")], ids=["another list", "the same list"])
def test_last_weeks_file_under_a_new_name_gets_a_warning_whose_advice_works(cli, store, options):
    cli("ingest", export(people(), "week-1.csv"))
    before = ids_by_name(store["week-1"])
    warning = cli("ingest", export(edited(), "week 2.csv"), *options).stderr
    assert warning.startswith(
        "Warning: week 2.csv looks like a new version of the stored week-1.csv"
    )
    for command in re.findall("`fuzzydedup (.*?)`", warning):
        cli(*shlex.split(command))
    assert (list(store), len(store["week-1"]), ids_by_name(store["week-1"])) == (
        ["week-1"],
        14,
        before,
    )


def test_a_table_of_something_else_replaces_nothing(store):
    store.ingest(export(with_keys(people()[:3]), key="id"))
    with pytest.raises(fd.DataError, match="shares no column"):
        store.ingest(
            write_csv("p.csv", ["id", "price"], ["5100", "4"]), collection="list", replace=True
        )


def test_the_columns_of_other_rows_are_not_taken_for_renamed_ones(store):
    store.ingest(export(people())).dedup(together="phone", save=True)
    header = [*HEADER[:3], "subscribed", *HEADER[4:]]
    rows = [[*cells[:3], "yes", *cells[4:]] for cells in OTHERS]
    listed = store.ingest(export(rows, "fair.csv", header=header), collection="list", replace=True)
    assert len(listed.dedup()) == 0


def test_a_replacement_in_a_mistyped_collection_gets_a_warning(cli):
    cli("ingest", export(people()))
    assert (
        'Warning: There was no collection "lsit"'
        in cli("ingest", "list.csv", "--replace", "-c", "lsit").stderr
    )


def test_other_people_under_the_same_header_get_no_warning(store):
    store.ingest(export(people()[:3]))
    assert said(store.ingest(export(OTHERS, "fair.csv"), collection="list")) == ""


def test_a_dry_run_counts_and_changes_nothing(cli, folder):
    assert "would have 14 records (14 added)" in cli("ingest", export(people()), "--dry-run").stderr
    assert set(files_in(folder)) == {"list.csv"}
    cli("ingest", "list.csv")
    export([*edited()[1:3], *people()[:11], OTHERS[0]])
    before = files_in(folder)
    told = cli("ingest", "list.csv", "--dry-run").stderr
    assert "(1 added, 2 updated, 1 removed, 11 unchanged). Nothing was changed." in told
    assert files_in(folder) == before


def test_a_version_that_removes_more_than_allowed_is_refused(cli, store):
    cli("ingest", export(people()))
    export(people()[:7])
    assert "7 of the 14 rows" in cli("ingest", "list.csv", "--max-removed", "49%", code=1).stderr
    assert len(store["list"]) == 14
    assert "Warning: list.csv lacks 7" in cli("ingest", "list.csv", "--max-removed", "50").stderr


@pytest.mark.parametrize(
    "options",
    [{"max_removed": 101}, {"max_removed": "5"}, {"replace": True, "update": True}],
    ids=str,
)
def test_options_that_make_no_sense_are_refused(store, options):
    with pytest.raises(fd.UsageError):
        store.ingest(export(people()), **options)


@pytest.mark.parametrize(("cut", "is_cut"), [(2, False), (20, True)])
def test_a_file_that_ends_in_mid_row_gets_a_warning(store, cut, is_cut):
    path = export(people())
    path.write_bytes(path.read_bytes()[:-cut])
    assert ("ends in mid-row" in said(store.ingest(path))) == is_cut


def test_a_file_that_ends_inside_a_quoted_cell_is_refused_as_cut_short(store):
    path = export([*people(), [*OTHERS[0][:4], "Flat 2, 9 Mill Lane", "active", "UK"]])
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(fd.DataError, match="probably cut short"):
        store.ingest(path)


def test_a_file_is_taken_out_but_for_the_rows_that_another_has(cli, store):
    rows = with_keys([*people(), *OTHERS])
    cli("ingest", export(rows[:14], key="id"), export(rows[13:], "oops.csv", key="id"))
    files = [line["file"] for line in cli("export", "--files").rows()]
    assert files == ["list.csv"] * 14 + ["oops.csv"] * 3
    assert "Removed 3 records" in cli("delete", "--file", "oops.csv").stderr
    assert cli("info", "--format", "jsonl").lines()[0]["files"] == ["list.csv"]
    assert (len(store["list"]), store.check()) == (14, [])
    cli("delete", "--file", "oops.csv", code=2)


def test_a_file_that_was_taken_out_by_mistake_comes_back_with_its_ids(store):
    listed = store.ingest(export(people()), export(OTHERS, "fair.csv"))
    before = ids_by_name(listed)
    assert listed.delete(file="list.csv") == 14
    assert ids_by_name(store.ingest(export(edited(), "list-2.csv"), collection="list")) == before


def test_a_second_systems_ids_keep_their_prefix_under_a_new_name(store):
    store.ingest(export(with_keys(people()), key="id"))
    header, rows = ["id", "Forename", "Surname", "Mail"], [r[:4] for r in with_keys(OTHERS)]
    listed = store.ingest(write_csv("shop-1.csv", header, *rows), collection="list")
    before = list(listed)
    store.ingest(write_csv("shop-2.csv", header, *rows), replaces="shop-1.csv")
    assert (list(listed), before[-1]) == (before, "shop-1.csv:5126")


def test_a_column_that_one_of_several_files_renames_stays_one_column(store):
    listed = store.ingest(export(people()), export(OTHERS, "fair.csv"))
    store.ingest(export(people(), header=[*HEADER[:5], "stage", "country"]))
    assert (listed.columns, listed.changes.unchanged) == (HEADER, 14)


def test_a_renamed_column_of_ids_still_gives_the_ids(store):
    rows = with_keys([*people(), *OTHERS])
    store.ingest(export(rows[:14], key="id"))
    assert list(store.ingest(export(rows, key="Nr"))) == [cells[0] for cells in rows]


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("postgresql://ann@h/db", "postgresql://bob@h/db", False),
        (
            "postgresql://h/db?options=-csearch_path=a",
            "postgresql://h/db?options=-csearch_path=b",
            False,
        ),
        ("oracle://h/?service_name=a", "oracle://h/?service_name=b", False),
        (
            "mssql://?odbc_connect=Server%3Dh%3BDatabase%3Da",
            "mssql://?odbc_connect=Server%3Dh%3BDatabase%3Db",
            False,
        ),
        (
            "mssql://?odbc_connect=Server%3Dh%3BPWD%3D{a%3Bx%3D1}",
            "mssql://?odbc_connect=PWD%3Db%3BServer%3Dh",
            True,
        ),
        ("postgresql://ann:old@h/db", "postgresql+psycopg://ann:new@h/db?sslmode=require", True),
    ],
)
def test_a_database_is_known_by_whose_data_it_gives(one, other, is_same):
    assert (Address(one).login == Address(other).login) == is_same


def test_a_lists_file_that_starts_another_list_gets_the_warning_too(cli):
    cli("ingest", export(people(), "week-1.csv"), "-c", "crm")
    assert 'added as the list "week-1", beside "crm"' in cli("ingest", "week-1.csv").stderr
    assert "Warning" not in cli("ingest", "week-1.csv", "-c", "crm").stderr
