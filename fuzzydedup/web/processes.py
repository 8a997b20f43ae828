"""The processes that work for the service."""

import asyncio
import multiprocessing
import pickle
import signal
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any

from fuzzydedup.errors import Error, StoreError

_LENGTH_BYTES = 4


class Child:
    """The service's end of a connection. What crosses it is pickled, behind its length."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self.is_gone = False

    async def ask(self, message: object) -> Any:
        if not self._writer.is_closing():
            self._writer.write(_framed(message))
        return await self.receive()

    async def receive(self) -> Any:
        """The next message. One that is an error is raised."""
        try:
            length = int.from_bytes(await self._reader.readexactly(_LENGTH_BYTES))
            message = pickle.loads(await self._reader.readexactly(length))
        except (EOFError, ConnectionError):
            self.is_gone = True
            raise StoreError(
                "The work stopped before it was done, perhaps for lack of memory. Try again."
            ) from None
        if isinstance(message, Error):
            raise message
        return message


class Parent:
    """The child's end."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection, self._incoming = connection, connection.makefile("rb")

    def send(self, message: object) -> None:
        self._connection.sendall(_framed(message))

    def receive(self) -> Any:
        length = int.from_bytes(self._incoming.read(_LENGTH_BYTES))
        return pickle.loads(self._incoming.read(length))


@asynccontextmanager
async def child(main: Callable[[Parent], None]) -> AsyncIterator[Child]:
    """Run a function, which must pickle, in a new process that ends with the block."""
    ours, theirs = socket.socketpair()
    context = multiprocessing.get_context("spawn")  # a fork would share SQLite's connections
    process = context.Process(target=_run, args=(main, theirs), daemon=True)
    reader, writer = await asyncio.open_connection(sock=ours)
    try:
        with theirs:
            process.start()
    except OSError as error:
        writer.close()
        raise StoreError(f"No process could be started for this: {error.strerror}.") from error
    try:
        yield Child(reader, writer)
    finally:
        process.kill()
        writer.close()
        await asyncio.to_thread(process.join)


def _run(main: Callable[[Parent], None], connection: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the service's to act on
    with suppress(EOFError, ConnectionError):  # the service is gone, so the work stops too
        main(Parent(connection))


def _framed(message: object) -> bytes:
    data = pickle.dumps(message)
    return len(data).to_bytes(_LENGTH_BYTES) + data
