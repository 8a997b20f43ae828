"""What the routes share: the store, the threads that work on it, and the running dedups.

Searches have threads of their own and writers queue without one, so nothing that waits for the
store's lock can hold a search up.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar
from urllib.parse import unquote

from fastapi import Depends, HTTPException, Request
from starlette.convertors import StringConvertor, register_url_convertor

from fuzzydedup.api.collection import Collection
from fuzzydedup.api.store import Store
from fuzzydedup.errors import Error
from fuzzydedup.progress import silent
from fuzzydedup.web import jobs
from fuzzydedup.web.problems import busy, refusal, reworded
from fuzzydedup.web.shapes import DedupStatus, Outcome

WAIT_SECONDS = 5.0  # for a writer's turn, and as long again for the store's lock

_SEARCH_THREADS = 2  # one slow search blocks no other; more would only contend for the interpreter

T = TypeVar("T")


class Service:
    """Its methods are called on the event loop."""

    def __init__(self, path: Path, *, read_only: bool) -> None:
        Store(path, create=False).close()  # a wrong path is reported as it was typed
        self.path = path.resolve()
        self._open()
        self.read_only = read_only or not self._store._database.writable
        self._searchers = ThreadPoolExecutor(_SEARCH_THREADS)
        self._writing = asyncio.Lock()
        self._merging = asyncio.Lock()
        self._statuses: dict[str, DedupStatus] = {}
        self._dedups: dict[str, asyncio.Task[None]] = {}

    @property
    def store(self) -> Store:
        """Opened anew if the file was replaced: writes to the old one would be lost."""
        if _identity(self.path) != self._identity:
            self._store.close()
            self._open()
        return self._store

    def collection(self, name: str) -> Collection:
        store = self.store
        if name not in self._collections:
            self._collections[name] = store[name]
        return self._collections[name]

    async def search(self, work: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._searchers, work)

    async def write(self, work: Callable[[], T]) -> T:
        """Make a change in its turn. It is on disk when this returns."""
        try:
            await asyncio.wait_for(self._writing.acquire(), WAIT_SECONDS)
        except TimeoutError:
            raise busy() from None
        try:
            return await asyncio.to_thread(work)
        finally:
            self._writing.release()

    async def write_merged(self, name: str, **options: Any) -> None:
        """One at a time, as each holds a whole collection in memory."""
        async with self._merging:
            await jobs.run_apart(self.path, name, partial(jobs.write_merged, **options), silent)

    def dedup_status(self, name: str) -> DedupStatus:
        return self._statuses.get(name) or DedupStatus(state="idle")

    def start_dedup(self, name: str, options: dict[str, Any]) -> None:
        if self.dedup_status(name).state == "running":
            raise HTTPException(409, f'A dedup of "{name}" is running. Wait until it is done.')
        self._statuses[name] = DedupStatus(state="running", stage="Starting")
        self._dedups[name] = asyncio.create_task(self._dedup(name, options))

    async def close(self) -> None:
        for task in self._dedups.values():
            task.cancel()
        await asyncio.gather(*self._dedups.values(), return_exceptions=True)
        self._searchers.shutdown()
        self._store.close()

    def _open(self) -> None:
        identity = _identity(self.path)
        self._store = Store(self.path, create=False, wait=WAIT_SECONDS)
        self._identity = identity
        self._collections: dict[str, Collection] = {}

    async def _dedup(self, name: str, options: dict[str, Any]) -> None:
        def report(stage: str, done: int, total: int | None) -> None:
            self._statuses[name] = DedupStatus(state="running", stage=stage, done=done, total=total)

        try:
            found = await jobs.run_apart(self.path, name, partial(jobs.dedup, **options), report)
            found["notes"] = list(map(reworded, found["notes"]))
            status = DedupStatus(state="done", result=Outcome(**found))
        except Error as error:
            status = DedupStatus(state="failed", detail=refusal(error, self.path).detail)
        except OSError as error:
            status = DedupStatus(state="failed", detail=f"It could not start: {error.strerror}.")
        self._statuses[name] = status


def _identity(file: Path) -> int | None:
    with suppress(OSError):
        return file.stat().st_ino
    return None


class _Quoted(StringConvertor):
    """A part of a path that is unquoted only after routing, so that it may hold a slash."""

    def convert(self, value: str) -> str:
        return unquote(value)


register_url_convertor("quoted", _Quoted())


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _writable(service: "Served") -> Service:
    if service.read_only:
        raise HTTPException(403, "This service is read-only, so it changes nothing.")
    return service


async def _named(name: str, service: "Served") -> Collection:
    return service.collection(name)


Served = Annotated[Service, Depends(_service)]
Writable = Annotated[Service, Depends(_writable)]
Named = Annotated[Collection, Depends(_named)]
