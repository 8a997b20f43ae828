"""What the routes share: the store, the searchers, the writers' queue and the running dedups."""

import asyncio
import os
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar
from urllib.parse import unquote

from fastapi import Depends, FastAPI, HTTPException, Request
from starlette.convertors import StringConvertor, register_url_convertor

from fuzzydedup.api.collection import Collection
from fuzzydedup.api.store import Store, database_of
from fuzzydedup.errors import Error
from fuzzydedup.files import Upload
from fuzzydedup.progress import silent
from fuzzydedup.web import jobs, uploads
from fuzzydedup.web.open_store import WAIT_SECONDS, OpenStore
from fuzzydedup.web.problems import busy, refusal
from fuzzydedup.web.schemas import DedupStatus, Outcome, UploadOptions
from fuzzydedup.web.searchers import Searchers

T = TypeVar("T")


class Service:
    """Its methods are called on the event loop."""

    def __init__(self, path: Path, *, read_only: bool) -> None:
        # The first upload makes the store, if it can. A wrong path is reported as it was typed.
        may_create = not read_only and os.access(path.parent, os.W_OK)
        Store(path, create=may_create).close()
        self.path = path.resolve()
        self.live = OpenStore(self.path)
        self.read_only = read_only or (
            path.exists() and not database_of(self.live.store()).writable
        )
        self.searchers = Searchers(self.path)
        self._writing = asyncio.Lock()
        self._merging = asyncio.Lock()
        self._ingesting = asyncio.Lock()
        self._statuses: dict[str, DedupStatus] = {}
        self._dedups: dict[str, asyncio.Task[None]] = {}

    @asynccontextmanager
    async def running(self, _: FastAPI) -> AsyncIterator[None]:
        searching = self.searchers.start()
        yield
        tasks = [*searching, *self._dedups.values()]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        self.live.close()

    async def write(self, work: Callable[[], T]) -> T:
        """Make a change in its turn. It is on disk when this returns.

        Writers queue here and not in threads, which the readers would then lack.
        """
        try:
            await asyncio.wait_for(self._writing.acquire(), WAIT_SECONDS)
        except TimeoutError:
            raise busy() from None
        try:
            return await asyncio.to_thread(work)
        finally:
            self._writing.release()

    async def on_whole(self, name: str, work: jobs.Work) -> Any:
        """One at a time, as each holds a whole collection in memory."""
        async with self._merging:
            return await jobs.run_apart(partial(jobs.on_collection, self.path, name, work), silent)

    async def ingest(self, name: str, upload: Upload, options: UploadOptions) -> Any:
        """One at a time. Other writes meanwhile are told that the store is busy."""
        job = partial(uploads.ingest, path=self.path, name=name, upload=upload, options=options)
        async with self._ingesting:
            return await jobs.run_apart(job, silent)

    def dedup_status(self, name: str) -> DedupStatus:
        return self._statuses.get(name) or DedupStatus(state="idle")

    def start_dedup(self, name: str, work: jobs.Work) -> None:
        if self.dedup_status(name).state == "running":
            raise HTTPException(409, f'A dedup of "{name}" is running. Wait until it is done.')
        self._statuses[name] = DedupStatus(state="running", stage="Starting")
        self._dedups[name] = asyncio.create_task(self._dedup(name, work))

    async def _dedup(self, name: str, work: jobs.Work) -> None:
        def report(stage: str, done: int, total: int | None) -> None:
            self._statuses[name] = DedupStatus(state="running", stage=stage, done=done, total=total)

        try:
            found = await jobs.run_apart(partial(jobs.on_collection, self.path, name, work), report)
            status = DedupStatus(state="done", result=Outcome(**found))
        except Error as error:
            status = DedupStatus(state="failed", detail=refusal(error, self.path).detail)
        self._statuses[name] = status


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
    return service.live.collection(name)


Served = Annotated[Service, Depends(_service)]
Writable = Annotated[Service, Depends(_writable)]
Named = Annotated[Collection, Depends(_named)]
