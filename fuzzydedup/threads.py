"""Spreading a range of work over threads, for kernels that release the GIL."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event
from typing import TypeVar

from fuzzydedup.progress import Progress, silent

T = TypeVar("T")
R = TypeVar("R")

_BATCH = 1 << 15  # a few hundredths of a second, so that Ctrl-C and progress bars are prompt
_SMALL_BATCH = 1 << 13
_AHEAD = 4


def thread_count(workers: int | None) -> int:
    """As many as were asked for, or else one for each core that the process may use."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(workers or allowed or 1, 1)


def each(work: Callable[[T], R], items: Iterable[T], threads: int) -> Iterator[R]:
    """``map`` on threads, in order."""
    if threads == 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield from pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)


def streamed(
    work: Callable[[T], R], items: Iterable[T], helpers: int, ahead: int = _AHEAD
) -> Generator[R, None, None]:
    """``map`` on so many other threads, while this one makes the items, so many ahead for each."""
    if not helpers:
        yield from map(work, items)
        return
    pool, pending = ThreadPoolExecutor(helpers), deque[Future[R]]()
    try:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > ahead * helpers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def meanwhile(work: Callable[[], R], threads: int) -> Iterator[Callable[[], R]]:
    """Do some work beside a block, if there is a thread to spare. Gives what gets its result."""
    if threads == 1:
        yield work
    else:
        with ThreadPoolExecutor(1) as pool:
            yield pool.submit(work).result


@contextmanager
def head_start(work: Callable[[slice], R], total: int, threads: int) -> Iterator[list[R]]:
    """Work on the first batches of ``range(total)`` beside a block, if there is a thread to spare.

    The list holds the results of those that were done when the block ended.
    """
    results: list[R] = []
    is_over = Event()

    def run() -> None:
        for start in range(0, total, _SMALL_BATCH):
            if is_over.is_set():
                break
            results.append(work(slice(start, min(start + _SMALL_BATCH, total))))

    with meanwhile(run, threads) as finish:
        try:
            yield results
        finally:
            is_over.set()
        finish()


def in_batches(
    work: Callable[[slice], R],
    total: int,
    threads: int,
    stage: str = "",
    progress: Progress = silent,
) -> list[R]:
    """Do the work on each batch of ``range(total)``. There is always at least one batch."""
    size = min(_BATCH, max(-(-total // threads), 1024))
    batches = [slice(start, min(start + size, total)) for start in range(0, max(total, 1), size)]
    results = []
    for batch, result in zip(batches, each(work, batches, min(threads, len(batches))), strict=True):
        results.append(result)
        progress(stage, batch.stop, total)
    return results
