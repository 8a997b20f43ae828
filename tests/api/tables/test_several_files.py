"""Exports with other headers are one list, given together or ingested in turn."""

import pytest

import fuzzydedup as fd
from fuzzydedup.text.full_names import given_and_surname
from tests.clustered import cluster_ids, customers, f1
from tests.helpers import read_csv, write_csv

RECORDS, PEOPLE = customers(800)
CRM, LIST = RECORDS[::2], RECORDS[1::2]
TRUTH = [PEOPLE[row["id"]] for row in CRM + LIST]


def subscriber(number, row):
    return {
        "id": number,
        "Name": f"{row['first_name']} {row['last_name']}".strip(),
        "E-mail Address": row["email"],
        "Tel": row["phone"],
        "Address": row["street"],
        "Town": row["city"],
        "ZIP": row["postcode"],
        "Joined": row["signed_up"],
        "Unsubscribed": ["yes", "no"][number % 2],
    }


def write(path, rows):
    write_csv(path, rows[0], *(row.values() for row in rows))


@pytest.fixture(autouse=True)
def files(folder):
    extra = ({"id": n, "newsletter": ["yes", "no"][n % 2]} for n in range(1, len(CRM) + 1))
    write(folder / "crm.csv", [row | more for row, more in zip(CRM, extra, strict=True)])
    write(folder / "list.csv", [subscriber(*pair) for pair in enumerate(LIST, 1)])


def test_they_are_paired_and_the_summary_says_how(cli):
    found = fd.dedup("crm.csv", "list.csv")
    assert fd.evaluate(found, TRUTH).pairwise.f1 > 0.95
    result = cli("dedup", "crm.csv", "list.csv", "--merged")
    assert "paired first_name + last_name = Name, email = E-mail Address" in result.stderr
    rows = result.rows()
    assert list(rows[0])[3:] == ["source", *CRM[0], "newsletter", "Joined", "Unsubscribed"]
    assert {row["source"] for row in rows} == {"crm.csv", "list.csv", "crm.csv; list.csv"}
    ids = [id for row in rows for id in row["source_ids"].split(";")]
    assert sorted(ids) == sorted(f"{f}.csv:{n}" for f in ("crm", "list") for n in range(1, 401))


def test_the_survivor_is_chosen_by_its_file(cli, folder):
    cli("dedup", "crm.csv", "list.csv", "--survivor", "source=list,crm.csv", "--id-map", "m.csv")
    files = {(row["old_id"][:3], row["surviving_id"][:3]) for row in read_csv(folder / "m.csv")}
    assert files == {("crm", "lis"), ("crm", "crm"), ("lis", "lis")}


def test_ids_that_do_not_collide_stay_as_they_are(folder):
    write(folder / "other.csv", [subscriber(*pair) for pair in enumerate(LIST, 5001)])
    assert set(cluster_ids(fd.dedup("crm.csv", "other.csv"))) > {"1", "5001"}


def test_the_file_that_has_ids_keeps_them(folder):
    rows = [subscriber(*pair) for pair in enumerate(LIST)]
    write(folder / "bare.csv", [dict(list(row.items())[1:]) for row in rows])
    changes = list(fd.dedup("bare.csv", "crm.csv").id_map())
    assert any(c.old_id.startswith("bare.csv:") and c.surviving_id.isdigit() for c in changes)
    assert not any(c.old_id.isdigit() and not c.surviving_id.isdigit() for c in changes)


@pytest.mark.parametrize(
    ("mapping", "there", "gone"),
    [
        ({"signed_up": "Joined"}, "signed_up", "Joined"),
        ({"Joined": "signed_up"}, "city", "Joined"),
        ({"city": ""}, "Town", "ZIP"),
    ],
)
def test_a_mapping_overrules(mapping, there, gone):
    columns = fd.dedup("crm.csv", "list.csv", mapping=mapping).merged().columns
    assert (there in columns, gone in columns) == (True, False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["crm.csv", "crm.csv"], "given twice"),
        (["crm.csv", "--map", "a=b"], "only one"),
        (["crm.csv", "list.csv", "--map", "city=Twon"], 'no column "Twon"'),
        (["crm.csv", "stock.csv"], "Pair them with --map"),
    ],
)
def test_what_cannot_be_one_list_is_refused(cli, folder, arguments, message):
    write_csv(folder / "stock.csv", ["id", "colour", "left"], [1, "red", 4])
    assert message in cli("dedup", *arguments, code=2).stderr


@pytest.mark.parametrize("at_once", [False, True])
def test_in_a_collection_they_match_and_each_is_still_mirrored(cli, folder, at_once):
    for files in [["crm.csv", "list.csv"]] if at_once else [["crm.csv"], ["list.csv"]]:
        said = cli("ingest", *files, "-c", "people").stderr
    assert "email = E-mail Address" in said
    with fd.Store("fuzzydedup.db") as store:
        people = store["people"]
        assert f1(dict(enumerate(people.dedup().labels())), TRUTH) > 0.95
        assert people["list.csv:2"]["email"] == LIST[1]["email"]
        rows = [subscriber(*pair) for pair in enumerate(LIST, 1)]
        write(folder / "list.csv", [rows[0] | {"Town": "Elsewhere"}, *rows[1:-1]])
        changes = store.ingest("list.csv", collection="people").changes
        assert (changes.added, changes.updated, changes.removed) == (0, 1, 1)
        assert people["list.csv:1"]["city"] == "Elsewhere"


def test_an_update_brings_new_columns_and_replaces_no_others(cli, folder):
    cli("ingest", "crm.csv")
    write_csv(
        folder / "new.csv",
        ["id", "city", "Mobile", "Work Email"],
        [1, "Ayr", "415-555-0100", "a@b.org"],
    )
    cli("ingest", "new.csv", "-c", "crm", "--update")
    first = cli("export").rows()[0]
    assert (first["email"], first["Work Email"]) == (CRM[0]["email"], "a@b.org")


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Ann M. de Wit Jr.", ("Ann M.", "de Wit Jr.")),
        ("de Wit, Ann", ("Ann", "de Wit")),
        ("Bo Ek, PhD", ("Bo", "Ek, PhD")),
        ("Al Green", ("Al", "Green")),
        ("Cher", ("Cher", "")),
        ("", ("", "")),
    ],
)
def test_a_name_is_cut_in_two_whole(name, parts):
    assert given_and_surname(name) == parts
