import random

import pytest

from fuzzydedup.dp.bulk.kernels.batch import BEST_LEVEL, use_level


@pytest.fixture
def rng(request):
    """Seeded by the test's name."""
    return random.Random(request.node.name)


@pytest.fixture(params=range(BEST_LEVEL + 1), ids="level{}".format)
def each_vector_width(request):
    use_level(request.param)
    yield
    use_level(BEST_LEVEL)
