import itertools

import pytest

import fuzzydedup as fd


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    """Makes a collection of names, or of dicts, with ids from 1."""
    numbers = itertools.count()
    with fd.Store(tmp_path_factory.mktemp("search") / "shop.db") as store:

        def make(records):
            rows = [
                {"id": str(id), **({"name": record} if isinstance(record, str) else record)}
                for id, record in enumerate(records, 1)
            ]
            return store.ingest(rows, collection=f"c{next(numbers)}")

        yield make
