"""Floors on the public query sets."""

import pytest

import fuzzydedup as fd
from benchmarks.search import ids_from, success_rates


@pytest.mark.shared
@pytest.mark.parametrize(
    ("shop", "floors"),
    [
        ("homedepot", {"shopper_queries.csv": (95, 98), "queries.csv": (98.5, 99.5)}),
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
