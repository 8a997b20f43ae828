import shutil

import pytest

import fuzzydedup as fd
from tests.clustered import customers


@pytest.fixture
def store(folder):
    with fd.Store(folder / "fuzzydedup.db") as store:
        yield store


@pytest.fixture(scope="session")
def deduplicated_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("deduplicated") / "store.db"
    with fd.Store(path) as store:
        store.ingest(customers(600)[0], collection="customers").dedup()
    return path


@pytest.fixture
def known(deduplicated_file, folder):
    """600 customers, after one dedup."""
    with fd.Store(shutil.copy(deduplicated_file, folder / "fuzzydedup.db")) as store:
        yield store["customers"]


@pytest.fixture
def stages():
    """A progress callback that lists the stages that it is told of."""

    class Stages(list):
        def __call__(self, stage, done, total):
            self.append(stage)

    return Stages()
