"""Floors on the public sets, a little under what `python -m benchmarks.dedup` measures."""

import json

import numpy as np
import pytest

from benchmarks.dedup import BASELINES, EXPORTS
from benchmarks.labelled import dedup_f1, generated, link_f1, load, load_export, read
from fuzzydedup.dedup.diagnostics import is_grave

pytestmark = pytest.mark.shared

FLOORS = {
    "chicago": 0.94,
    "restaurants": 0.95,
    "census": 0.91,
    "fake_1000": 0.97,
    "historical_50k": 0.95,
    "cora": 0.85,
    "febrl3": 0.995,
    "rldata10000": 0.96,
    "dblp_acm": 0.92,
}


@pytest.mark.parametrize(("name", "floor"), FLOORS.items())
def test_clusters(shared, name, floor):
    assert load(shared / "dedup" / name).scores().f1 >= floor


@pytest.mark.parametrize(
    "name", ["restaurants", "census", "fake_1000", "febrl3", "rldata10000", "coffee_shops"]
)
def test_a_set_without_its_duplicates_gives_none(shared, name):
    table = load(shared / "dedup" / name)
    labels = table.once_each().resolve().labels
    assert len(np.unique(labels)) == len(labels)


@pytest.mark.parametrize(
    ("name", "floor"), [("febrl4", 0.995), ("dblp_acm", 0.98), ("abt_buy", 0.95)]
)
def test_one_to_one_links(shared, name, floor):
    assert link_f1(shared / "dedup" / name, one_to_one=True) >= floor


@pytest.mark.parametrize(("name", "baselines"), BASELINES.items())
def test_organisations_things_and_places_keep_up_with_tf_idf(shared, name, baselines):
    folder, (dedup, link, one_to_one) = shared / "dedup" / name, baselines
    assert dedup is None or dedup_f1(folder) >= max(dedup, 0.78)
    assert link_f1(folder, one_to_one=False) >= link
    assert link_f1(folder, one_to_one=True) >= one_to_one - 0.015


@pytest.mark.parametrize("name", EXPORTS)
def test_exports(shared, name):
    floor = 0.93 if name == "quickbooks_vendors" else 0.98
    assert load_export(shared / "exports" / name).scores().f1 >= floor


def test_a_survey_gets_the_warning_and_no_large_cluster(shared):
    found = load(shared / "dedup" / "shiw").resolve()
    assert is_grave(found.notes[0])
    assert np.bincount(found.labels).max() <= 50


def test_the_small_cases(shared):
    folders, wrong = sorted((shared.parent / "cases" / "dedup").iterdir()), []
    for folder in folders:
        header, *rows = read(folder / "records.csv")
        ids, expected = [row[0] for row in rows], json.loads((folder / "expect.json").read_text())
        labels = dict(zip(ids, generated(header, (rows, ids)).resolve().labels, strict=True))
        wrong += [(folder.name, a, b) for a, b in expected["together"] if labels[a] != labels[b]]
        wrong += [(folder.name, a, b) for a, b in expected["apart"] if labels[a] == labels[b]]
    assert folders
    assert wrong == []
