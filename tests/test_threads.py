import pytest

import fuzzydedup as fd
from fuzzydedup.threads import streamed


@pytest.mark.parametrize("helpers", [0, 1, 3])
def test_streaming_keeps_the_order_and_reads_only_a_little_ahead(helpers):
    items = iter(range(1000))
    results = streamed(lambda number: -number, items, helpers)
    assert [next(results) for _ in range(5)] == [0, -1, -2, -3, -4]
    assert next(items) < 20


def test_a_helpers_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(streamed(lambda number: 1 / number, range(-50, 50), 2))


@pytest.mark.parametrize("workers", [0, -1])
def test_too_few_workers_are_refused(workers):
    with pytest.raises(fd.UsageError, match="at least one worker"):
        fd.dedup([{"name": "Ann"}], workers=workers)
