"""Every kernel is compiled; under `make test-sanitized`, with checks that stop the process."""

import os
import signal
import subprocess
import sys
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

from fuzzydedup.dedup.clean.kernels.digests import first_equal, row_digests

ROOT = Path(__file__).resolve().parents[2]
KERNELS = sorted(
    ".".join(source.relative_to(ROOT).with_suffix("").parts)
    for source in (ROOT / "fuzzydedup").rglob("*.py")
    if "kernels" in source.relative_to(ROOT).parts and source.stem != "__init__"
)

sanitized = pytest.mark.skipif(
    os.environ.get("FUZZYDEDUP_CHECKED") != "1", reason="is for make test-sanitized"
)


def child(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_every_kernel_is_compiled():
    files = [import_module(name).__file__ for name in KERNELS]
    assert files
    assert [file for file in files if not file.endswith(tuple(EXTENSION_SUFFIXES))] == []


@sanitized
@pytest.mark.parametrize("name", KERNELS)
def test_a_kernel_calls_both_sanitizers(name):
    binary = Path(import_module(name).__file__).read_bytes()
    assert b"__asan_report_load" in binary and b"__ubsan_handle_" in binary


@sanitized
def test_a_child_in_another_folder_imports_the_same_kernels(folder):
    run = child(f"import importlib\nfor k in {KERNELS}: print(importlib.import_module(k).__file__)")
    assert run.stdout.splitlines() == [import_module(name).__file__ for name in KERNELS]


@sanitized
@pytest.mark.parametrize(
    ("kernel", "arguments", "report"),
    [
        (row_digests, "np.int32([1]), 1, np.uint64([7])", "IndexError: Out of bounds"),
        (first_equal, "as_strided(np.zeros(999, np.uint64), [1000])", "heap-buffer-overflow"),
    ],
    ids=["of an array", "of an allocation"],
)
def test_a_read_past_the_end_stops_a_child(folder, kernel, arguments, report):
    run = child(
        "import numpy as np; from numpy.lib.stride_tricks import as_strided\n"
        f"from {kernel.__module__} import {kernel.__name__} as kernel; kernel({arguments})"
    )
    assert run.returncode and report in run.stderr, run.stderr


@sanitized
def test_an_index_error_that_cannot_be_raised_stops_a_child(folder):
    run = child("class Stray:\n def __del__(self): [][0]\nStray()")
    assert run.returncode == -signal.SIGABRT, run.stderr
