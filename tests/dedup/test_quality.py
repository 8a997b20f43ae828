"""Floors on the public sets, a little under what `python -m benchmarks.dedup` measures."""

import numpy as np
import pytest

from benchmarks.dedup import link_f1, load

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


# Two hotels each hold two restaurants that share the hotel's name, address and phone.
@pytest.mark.parametrize(
    ("name", "merges"),
    [("restaurants", 2), ("census", 0), ("fake_1000", 0), ("febrl3", 0), ("rldata10000", 0)],
)
def test_a_set_without_its_duplicates_gives_none(shared, name, merges):
    table = load(shared / "dedup" / name)
    labels = table.rows(np.unique(table.entities, return_index=True)[1]).resolve().labels
    assert len(labels) - len(np.unique(labels)) <= merges


@pytest.mark.parametrize(
    ("name", "floor"), [("febrl4", 0.995), ("dblp_acm", 0.98), ("abt_buy", 0.9)]
)
def test_one_to_one_links(shared, name, floor):
    assert link_f1(shared / "dedup" / name, one_to_one=True) >= floor
