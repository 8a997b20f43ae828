"""Stores of every schema version open whole. The fixtures are never made again."""

import shutil
from importlib.resources import files
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import create_engine

import fuzzydedup as fd
from fuzzydedup.store.schema import metadata
from fuzzydedup.store.upgrade import REVISIONS, upgrade
from tests.helpers import read_csv

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture
def open_fixture(folder):
    def open_copy(revision):
        shutil.copy(FIXTURES / f"{revision}.sqlite", "shop.db")
        shutil.copy(FIXTURES / "people.csv", "people.csv")
        return fd.Store("shop.db")

    return open_copy


def test_the_listed_revisions_are_alembics():
    scripts = ScriptDirectory(str(files("fuzzydedup.migrations")))
    assert tuple(script.revision for script in scripts.walk_revisions())[::-1] == REVISIONS


def test_the_head_equals_the_metadata():
    with create_engine("sqlite://").begin() as connection:
        upgrade(connection)
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


@pytest.mark.parametrize("revision", REVISIONS)
def test_a_store_of_each_version_opens_whole(open_fixture, revision):
    records = read_csv(FIXTURES / "people.csv")
    with open_fixture(revision) as store:
        people = store["people"]
        assert dict(people.items()) == {record["id"]: record for record in records}
        assert {hit.id for hit in people.search("jurgen mueller")} == {"3", "4"}
        assert store.check() == []
        assert store.ingest("people.csv").changes.unchanged == len(records)


def test_saved_cluster_ids_and_decisions_are_kept(open_fixture):
    with open_fixture("0002") as store:
        people = store["people"]
        assert people.decisions() == [("5", "6", True)]
        clusters = {c.cluster_id: [member.id for member in c.members] for c in people.dedup()}
        assert clusters == {1: ["1", "2"], 2: ["3", "4"], 3: ["5", "6"]}
        assert people.cluster(4).cluster_id == 3
