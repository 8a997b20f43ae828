"""A command that is cut off, or pointed at its own input, spoils no file."""

import signal
import subprocess
import time
from functools import partial
from pathlib import Path

import pytest

from sample_data import write_customers
from tests.helpers import COMMAND, read_csv, run_command


@pytest.fixture
def customers(folder):
    write_customers(Path("e.csv"), 3000)
    return Path("e.csv")


@pytest.mark.parametrize("flag", ["-o", "--id-map", "--rejects"])
def test_a_file_on_standard_input_is_not_overwritten(customers, flag):
    before = customers.read_bytes()
    with customers.open() as stream:
        result = run_command("dedup", "-", flag, customers, stdin=stream)
    assert (result.returncode, customers.read_bytes() == before) == (2, True)
    assert "is an input" in result.stderr


def test_a_closed_pipe_leaves_the_other_files_whole(customers):
    words = ["dedup", "e.csv", "--merged", "--id-map", "map.csv", "--dropped", "lost.csv"]
    run_command(*words)
    whole = read_csv("map.csv"), read_csv("lost.csv")
    for name in ("map.csv", "lost.csv"):
        Path(name).write_text("old\n")
    with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
    assert (process.returncode, read_csv("map.csv"), read_csv("lost.csv")) == (0, *whole)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP])
def test_a_command_that_is_stopped_leaves_no_temporary_file(folder, monkeypatch, stop):
    monkeypatch.setenv("TMPDIR", str(folder))
    words = [*COMMAND, "dedup", "-", "--rejects", "bad.csv"]
    heed = partial(signal.signal, stop, signal.SIG_DFL)  # as nohup's children do not
    with subprocess.Popen(words, stdin=subprocess.PIPE, preexec_fn=heed) as process:
        while len(list(folder.iterdir())) < 2 and process.poll() is None:
            time.sleep(0.02)
        time.sleep(0.1)
        process.send_signal(stop)
        process.wait(60)
    assert (process.returncode, list(folder.iterdir())) == (128 + stop, [])
