"""Floors on the public query sets."""

import pytest

import fuzzydedup as fd
from benchmarks.search import graded_scores, ids_from, success_rates


@pytest.mark.shared
@pytest.mark.parametrize(
    ("shop", "floors"),
    [
        ("homedepot", {"shopper_queries.csv": (95.5, 98.5), "queries.csv": (98.5, 99.5)}),
        ("instacart", {"queries.csv": (98, 99)}),
    ],
)
def test_relevant_products_come_first(shared, tmp_path, shop, floors):
    folder = shared / "search" / shop
    with fd.Store(tmp_path / "shop.db") as store:
        search = ids_from(store.ingest(folder / "products.csv"))
        for name, (first, ten) in floors.items():
            rates = success_rates(search, folder / name)
            assert rates[0] >= first, name
            assert rates[1] >= ten, name


@pytest.mark.shared
@pytest.mark.parametrize(
    ("shop", "ndcg", "share"), [("crowdflower", 0.83, 0.96), ("homedepot", 0.43, 0.8)]
)
def test_products_that_people_graded_well_come_early(shared, tmp_path, shop, ndcg, share):
    folder = shared / "search" / shop
    with fd.Store(tmp_path / "shop.db") as store:
        search = ids_from(store.ingest(folder / "products.csv"), 100)
        scores = graded_scores(search, folder / "judged.csv")
    assert scores[0] >= ndcg
    assert scores[1] >= share
