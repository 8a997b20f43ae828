"""Whose id lives on, and the map from the others."""

import pytest

import fuzzydedup as fd
from tests.clustered import customers, person
from tests.helpers import read_csv, write_csv


def export():
    rows = [
        person("A", signed_up="2024-05-01 10:00:00", phone="", system="shop"),
        person("B", signed_up="2019-01-01 10:00:00", phone="", city="", system="fair"),
        person("", signed_up="2001-01-01 10:00:00", street="", phone="", system="list"),
        person("C", signed_up="2025-09-09 10:00:00", phone="", state="", system="crm"),
        person("D", signed_up="", system="shop", note="regular"),
    ]
    rows += [row | {"id": f"K{row['id']}", "system": "shop"} for row in customers(200)[0]]
    return [{"Customer ID": row.pop("id"), "note": ""} | row for row in map(dict, rows)]


@pytest.fixture(scope="module")
def clusters():
    return fd.dedup(export())


@pytest.mark.parametrize(
    ("rule", "kept"),
    [
        (None, "A"),
        ("oldest", "B"),
        ("newest", "C"),
        ("oldest:signed_up", "B"),
        ("fullest", "D"),
        ("system=CRM,fair", "C"),
        ("system=none such,fair", "B"),
    ],
)
def test_the_merged_row_has_the_id_that_the_map_leads_to(clusters, rule, kept):
    changes = list(clusters.id_map(rule))
    ours = [change for change in changes if change.cluster_id == 1]
    assert {change.surviving_id for change in ours} == {kept}
    assert {change.old_id for change in ours} == {"A", "B", "#3", "C", "D"} - {kept}
    merged = list(clusters.merged({"system": "survivor"}, survivor=rule))
    assert merged[0].record["system"] == export()[int(merged[0].survivor) - 1]["system"]
    left = {entity.record["Customer ID"] for entity in merged}
    assert {change.surviving_id for change in changes} <= left
    assert len(left) + len(changes) == len(left | {c.old_id for c in changes}) == len(export())


def test_a_record_that_is_given_twice_is_not_mapped_to_itself():
    rows = export()[:2] * 2 + export()[5:]
    assert [change[:2] for change in fd.dedup(rows).id_map() if change.cluster_id == 1] == [
        ("B", "A")
    ]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("biggest", "oldest, newest, fullest, or COLUMN=A,B"),
        ("sistem=crm", "no column"),
        ("system=erp", "No row has 'erp'"),
        ("oldest:city", "holds no dates"),
    ],
)
def test_a_wrong_rule_is_refused(clusters, rule, message):
    with pytest.raises(fd.UsageError, match=message):
        clusters.id_map(rule)


@pytest.fixture
def file(folder):
    write_csv(folder / "crm.csv", export()[0], *(row.values() for row in export()))


def test_the_command_writes_both_and_a_settings_file_does_the_same(cli, folder, file):
    result = cli("dedup", "crm.csv", "--merged", "--survivor", "oldest", "--id-map", "map.csv")
    assert result.rows()[0]["Customer ID"] == "B"
    assert 'told by "signed_up"' in result.stderr
    written = read_csv(folder / "map.csv")
    assert list(written[0]) == ["old_id", "surviving_id", "cluster_id", "confidence"]
    assert list(written[0].values())[:3] == ["A", "B", "1"]
    (folder / "c.toml").write_text('survivor = "oldest"\nid_map = "other.csv"\n')
    cli("dedup", "crm.csv", "--config", "c.toml")
    assert read_csv(folder / "other.csv") == written


@pytest.mark.parametrize(
    "options",
    [
        ["--survivor", "oldest"],
        ["--id-map", "crm.csv"],
        ["--id-map", "a.csv", "-o", "a.csv"],
        ["--merged", "--id-map", "a.csv", "--dropped", "a.csv"],
        ["--id-map", "a.csv", "--survivor", "biggest", "-o", "b.csv"],
    ],
)
def test_a_wrong_call_writes_nothing(cli, folder, file, options):
    cli("dedup", "crm.csv", *options, code=2)
    assert [path.name for path in folder.iterdir()] == ["crm.csv"]


@pytest.mark.parametrize("shape", [[], ["--all"], ["--merged"]])
def test_with_ids_a_file_that_has_none_can_be_scored(cli, folder, file, shape):
    entities = [0] * 5 + [f"p{entity}" for entity in customers(200)[1].values()]
    write_csv(folder / "truth.csv", ["id", "entity"], *enumerate(entities, 1))
    cli("dedup", "crm.csv", "--ids", "-o", "found.csv", *shape)
    first = list(read_csv(folder / "found.csv")[0].items())
    assert first[:2] == [("record_id", "1"), ("cluster_id", "1")]
    assert float(cli("evaluate", "found.csv", "truth.csv").rows()[0]["f1"]) > 0.9
