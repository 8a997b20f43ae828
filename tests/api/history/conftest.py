import pytest

import fuzzydedup as fd


@pytest.fixture
def store(folder):
    with fd.Store("fuzzydedup.db") as opened:
        yield opened
