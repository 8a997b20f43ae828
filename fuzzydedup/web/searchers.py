"""The processes that search.

Much of a search holds the interpreter's lock, so threads would share one processor, and share it
with the writes. Each searcher keeps the index warm, and takes the next query when it is free.
Under load it takes a few at once, which saves switching between processes.
"""

import asyncio
import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from fuzzydedup.errors import Error, for_request
from fuzzydedup.threads import thread_count
from fuzzydedup.web.open_store import OpenStore
from fuzzydedup.web.processes import Child, Parent, child

_FEWEST, _MOST = 2, 4  # more than four answer faster than one event loop can ask
_LARGEST_BATCH = 4  # so a slow query holds up at most three others

_Asked = tuple[str, Mapping[str, Any]]

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Searchers:
    def __init__(self, store: Path) -> None:
        self._store = store
        self._count = min(max(thread_count(None), _FEWEST), _MOST)
        self._waiting: asyncio.Queue[tuple[_Asked, asyncio.Future[bytes | Error]]] = asyncio.Queue()

    def start(self) -> list[asyncio.Task[None]]:
        """One task for each process. Cancelling it ends the process."""
        return [asyncio.create_task(self._tend()) for _ in range(self._count)]

    async def search(self, name: str, arguments: Mapping[str, Any]) -> bytes:
        """What ``Collection.search`` finds, as JSON."""
        answer = asyncio.get_running_loop().create_future()
        self._waiting.put_nowait(((name, arguments), answer))
        found: bytes | Error = await answer
        if isinstance(found, Error):
            raise found
        return found

    async def _tend(self) -> None:
        """Keep one searcher at work, and replace it if it dies."""
        while True:
            try:
                async with child(partial(_search, self._store)) as searcher:
                    while not searcher.is_gone:
                        await self._ask(searcher)
            except Error as error:  # it could not start
                _settle((await self._waiting.get())[1], error)

    async def _ask(self, searcher: Child) -> None:
        """Have one searcher answer its share of the waiting queries."""
        batch = [await self._waiting.get()]
        share = min(self._waiting.qsize() // self._count, _LARGEST_BATCH - 1)
        batch += (self._waiting.get_nowait() for _ in range(share))
        try:
            results = await searcher.ask([asked for asked, _ in batch])
        except Error as error:
            results = [error] * len(batch)
        for (_, answer), found in zip(batch, results, strict=True):
            _settle(answer, found)


def _settle(answer: asyncio.Future[bytes | Error], found: bytes | Error) -> None:
    if not answer.cancelled():
        answer.set_result(found)


def _search(store: Path, parent: Parent) -> None:
    import fuzzydedup.api.records.searcher  # noqa: F401  (now, so that the first query does not wait for it)

    live = OpenStore(store)
    while True:
        parent.send([_answer(live, *asked) for asked in parent.receive()])


def _answer(live: OpenStore, name: str, arguments: Mapping[str, Any]) -> bytes | Error:
    try:
        hits = live.collection(name).search(**arguments)
    except Error as error:
        return error
    hits.note = hits.note and for_request(hits.note)
    return _encode(hits.to_dict()).encode()
