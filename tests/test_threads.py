from threading import Event

import pytest

import fuzzydedup as fd
from fuzzydedup.threads import head_start, streamed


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


def test_a_head_start_gives_the_first_batches_and_stops_with_its_block():
    third = Event()

    def work(batch):
        if batch.start > 10_000:
            third.set()
        return batch

    with head_start(work, 10**15, 2) as batches:
        third.wait()
    assert len(batches) >= 3
    assert [batch.start for batch in batches] == [0, *(batch.stop for batch in batches[:-1])]


def test_one_thread_takes_no_head_start():
    with head_start(str, 100, 1) as batches:
        pass
    assert batches == []
