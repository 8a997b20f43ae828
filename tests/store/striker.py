"""``striker.py SIGNAL COMMAND...``: run a command again and again, struck a little later each time.

For each number on standard input it forks a child, which sends itself the signal just before that
call to SQLite, and prints the child's exit code. Forking spares each run the start-up.
"""

import gc
import itertools
import os
import signal
import sqlite3
import sys
from functools import partial
from importlib import import_module

from fuzzydedup.cli.app import build_app

calls = itertools.count()


def striking(method):
    def call(*arguments):
        if next(calls) == target:
            os.kill(os.getpid(), int(sys.argv[1]))
        return method(*arguments)

    return call


class Cursor(sqlite3.Cursor):
    execute = striking(sqlite3.Cursor.execute)


class Connection(sqlite3.Connection):
    execute = striking(sqlite3.Connection.execute)
    executemany = striking(sqlite3.Connection.executemany)
    commit = striking(sqlite3.Connection.commit)

    def cursor(self):
        return super().cursor(Cursor)


for module in ("alembic.command", "fuzzydedup.api.store", "fuzzydedup.api.ingest.pipeline"):
    import_module(module)
app = build_app(sys.argv[2])
sqlite3.connect = partial(sqlite3.connect, factory=Connection)
signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs start with it ignored
gc.freeze()  # or each child would copy every page

for target in map(int, sys.stdin):  # noqa: B007
    if child := os.fork():
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        continue
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    try:
        app(sys.argv[2:])
    except SystemExit as done:
        os._exit(done.code or 0)
