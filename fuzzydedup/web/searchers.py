"""The processes that search.

Much of a search holds the interpreter's lock, so threads would share one processor, and share it
with the writes. Each searcher keeps the index warm, and takes the next query when it is free: a
slow one holds up no other.
"""

import asyncio
import json
import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from fuzzydedup.errors import Error
from fuzzydedup.web.children import Parent, child
from fuzzydedup.web.live import LiveStore
from fuzzydedup.web.wording import reworded

_FEWEST, _MOST = 2, 4  # more than four answer faster than one event loop can ask

_Asked = tuple[str, Mapping[str, Any]]


class Searchers:
    def __init__(self, store: Path) -> None:
        self._store = store
        self._waiting: asyncio.Queue[tuple[_Asked, asyncio.Future[bytes | Error]]] = asyncio.Queue()

    def start(self) -> list[asyncio.Task[None]]:
        """One task for each process. Cancelling it ends the process."""
        count = min(max(os.cpu_count() or 1, _FEWEST), _MOST)
        return [asyncio.create_task(self._tend()) for _ in range(count)]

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
                        asked, answer = await self._waiting.get()
                        try:
                            found = await searcher.ask(asked)
                        except Error as error:
                            found = error
                        _settle(answer, found)
            except Error as error:  # it could not start
                _settle((await self._waiting.get())[1], error)


def _settle(answer: asyncio.Future[bytes | Error], found: bytes | Error) -> None:
    if not answer.cancelled():
        answer.set_result(found)


def _search(store: Path, parent: Parent) -> None:
    import fuzzydedup.api.search  # noqa: F401  (now, so that the first query does not wait for it)

    live = LiveStore(store)
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    while True:
        name, arguments = parent.receive()
        try:
            hits = live.collection(name).search(**arguments)
            hits.note = hits.note and reworded(hits.note)
            parent.send(encode(hits.to_json()).encode())
        except Error as error:
            parent.send(error)
