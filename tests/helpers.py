"""Small things that tests of several layers need."""

import csv
import ctypes
import os
import subprocess
import sys
from pathlib import Path

COMMAND = [sys.executable, "-m", "fuzzydedup"]


def write_csv(path, *rows):
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return Path(path)


def read_csv(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def run_command(*arguments, **options):
    """Run the command as a real process."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=120, **options
    )


def files_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def obey_permissions():
    """Root may write anywhere, unless it gives that up before it starts the command."""
    drop_capability, override_permissions = 24, 1
    if os.geteuid() == 0 and ctypes.CDLL(None).prctl(drop_capability, override_permissions):
        raise PermissionError
