"""A store is kept over a fork, as gunicorn and multiprocessing keep it."""

import subprocess
import sys

import pytest

import fuzzydedup as fd

SCRIPT = """
import os, threading, time, fuzzydedup as fd
store = fd.Store("shop.db")
products = store["p"]
products.search("lamp")
{before}
closed, signal = os.pipe()
if os.fork() == 0:
    os.read(closed, 1)
    try:
        {child}
        for number in range(10):
            products.add([{{"name": f"stool {{number}}"}}])
    except fd.StoreError as error:
        print(error)
    print(len(products), flush=True)
    os._exit(0)
{after}
store.close()
os.write(signal, b".")
os.wait()
"""

BUSY_THREAD = """
begun = threading.Event()
def read():
    for _ in products.items():
        begun.set()
        time.sleep(0.05)
thread = threading.Thread(target=read)
thread.start()
begun.wait()
"""


def fork(before="", child="", after=""):
    """What the child printed, and how many records the store then has."""
    with fd.Store("shop.db") as store:
        store.ingest([{"name": "lamp"}], collection="p")
    script = SCRIPT.format(before=before, child=child, after=after)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    with fd.Store("shop.db") as store:
        assert store.check() == []
        return done.stdout.splitlines(), len(store["p"])


@pytest.mark.parametrize(
    "scene",
    [{}, {"child": 'products = fd.Store("shop.db")["p"]'}, {"before": BUSY_THREAD}],
    ids=["the same store", "one opened anew", "while a thread reads"],
)
def test_what_a_child_adds_is_kept(folder, scene):
    assert fork(**scene) == (["11"], 11)


def test_a_child_forked_in_mid_transaction_reads_but_refuses_to_write(folder):
    (refusal, read), kept = fork("rest = products.items(); next(rest)", after="rest.close()")
    assert ("was in use when this process was forked" in refusal, read, kept) == (True, "1", 1)
