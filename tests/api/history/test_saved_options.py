import pytest

import fuzzydedup as fd
from fuzzydedup.api.collection import stored
from fuzzydedup.api.duplicates.review import refresh
from fuzzydedup.progress import silent
from tests.lists import HEADER, export, people, said, together


@pytest.fixture
def rows():
    """Ann and Bob are there twice, and Ann's rows differ in their country."""
    ann, bob = people()[:2]
    return [*people(), [*ann[:-1], "IE"], [*bob[:-2], "vip", "UK"]]


@pytest.fixture
def listed(store, rows):
    return store.ingest(export(rows))


def test_saved_options_are_the_defaults_until_they_are_overruled_or_reset(listed):
    both, bob = [["Ann", "Ann"], ["Bob", "Bob"]], [["Bob", "Bob"]]
    assert [together(listed, apart="country"), together(listed)] == [bob, both]
    assert [together(listed, apart="country", save=True), together(listed)] == [bob, bob]
    assert [together(listed, apart=[]), together(listed, reset=True)] == [both, both]
    assert [together(listed, threshold=0.6, save=True), together(listed)] == [bob, bob]
    assert [together(listed, reset=True, save=True), together(listed)] == [both, both]


def test_merging_options_are_saved_too(cli, listed):
    cli("dedup", "--keep", "status=prefer:vip", "--survivor", "newest", "--save")
    result = cli("dedup", "--merged", "--ids")
    assert "Saved options: --keep status=prefer:vip --survivor newest" in result.stderr
    assert [(r["record_id"], r["status"]) for r in result.rows()[:2]] == [
        ("15", "active"),
        ("16", "vip"),
    ]
    assert [change.surviving_id for change in listed.dedup().id_map()] == ["15", "16"]
    assert cli("dedup", "--merged", "--keep", "status=first").rows()[1]["status"] == "active"
    assert len(cli("dedup", "--max-edits", "0", "--field", "email").rows()) == 4


@pytest.mark.parametrize(
    "options",
    [
        {"keep": {"status": "nonsense"}},
        {"survivor": "tallest"},
        {"apart": "land"},
        {"max_edits": 1},
    ],
    ids=str,
)
def test_a_wrong_option_is_not_saved(listed, options):
    with pytest.raises(fd.UsageError):
        listed.dedup(save=True, **options)
    assert "options" not in stored(listed).info().settings


def test_options_follow_columns_that_are_renamed_and_moved(cli, store, listed, rows):
    listed.dedup(apart="country", keep={"status": "prefer:vip"}, survivor="status=vip", save=True)
    header = [*HEADER[:5], "Stufe", "Land"]
    store.ingest(export([cells[::-1] for cells in rows], header=header[::-1]))
    assert '"status" is now "Stufe", "country" is now "Land"' in said(listed)
    saved = "--apart Land --keep Stufe=prefer:vip --survivor Stufe=vip"
    assert saved in cli("dedup").stderr
    assert together(listed) == [["Bob", "Bob"]]


def test_the_last_runs_rule_follows_a_renamed_column_too(store, listed, rows):
    listed.dedup(apart="country")
    store.ingest(export(rows, header=[*HEADER[:-1], "Land"]))
    refresh(stored(listed), silent)
    assert not listed.explain("1", "15").same_cluster


def test_a_rule_does_not_pass_to_another_column_in_the_same_place(cli, store, listed, rows):
    listed.dedup(apart="country", save=True)
    store.ingest(
        export(
            [[*r[:-1], f"{n % 3} kg"] for n, r in enumerate(rows)], header=[*HEADER[:-1], "size"]
        )
    )
    warning = "These columns are gone, so their options do not apply: country."
    assert warning in said(listed)
    assert f"Warning: {warning}" in cli("dedup").stderr
    listed.dedup(threshold=0.6, save=True)
    assert listed.match({"email": rows[0][2]})
    store.ingest(export(rows))
    assert together(listed) == [["Bob", "Bob"]]
