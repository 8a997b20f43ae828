"""Wrong calls, memory, interruption and what is imported."""

import doctest
import math
import signal
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import fuzzydedup as fd

ROOT = Path(__file__).resolve().parents[2]
OF_TWO_STRINGS = [fd.distance, fd.find, fd.edit_script, fd.edit_scripts, fd.distance_table]


def python(code):
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout.strip()


@pytest.mark.parametrize("function", [*OF_TWO_STRINGS, fd.align])
@pytest.mark.parametrize("wrong", [None, b"abc", 3, ["a"]])
def test_only_strings_are_compared(function, wrong):
    for arguments in [("a" * 200, wrong), (wrong, "a" * 200)]:
        with pytest.raises(TypeError, match="Expected a str"):
            function(*arguments)


@pytest.mark.parametrize("function", OF_TWO_STRINGS)
def test_an_unknown_metric_is_told_the_real_ones(function):
    with pytest.raises(ValueError, match='"osa"'):
        function("a", "b", metric="hamming")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: fd.distance("a", "b", max_edits=-1), ValueError, "0 or more"),
        (lambda: fd.distance("a", "b", max_edits=1.5), TypeError, "whole number"),
        (lambda: fd.distance("a", "b", costs=(1, 1, 2)), TypeError, "Costs"),
        (lambda: fd.find("a", "b", metric="indel"), ValueError, "Substring"),
        (lambda: fd.distance_matrix("abc", ["a"]), TypeError, "list of strings"),
        (lambda: fd.distance_matrix(["a"], ["a", None]), TypeError, r"choices\[1\]"),
        (lambda: fd.distance_matrix(["a"], ["a"], workers=0), ValueError, "workers"),
        (lambda: fd.Costs(insert=-1), ValueError, "insert"),
        (lambda: fd.Costs(swap=math.nan), ValueError, "finite"),
        (lambda: fd.Costs(swap=10**400), ValueError, "finite"),
        (lambda: fd.Costs(delete="1"), TypeError, "number"),
        (lambda: fd.Costs(pairs={("ph", "f"): 1}), ValueError, "two characters"),
        (lambda: fd.Costs(pairs={("a", "a"): 1}), ValueError, "no edit"),
        (
            lambda: fd.distance("a", "b", metric="indel", costs=fd.Costs(pairs={("a", "b"): 1})),
            ValueError,
            "never replaces",
        ),
        (lambda: fd.align("a", "b", mode="infix"), ValueError, "local"),
        (lambda: fd.align("a", "b", gap=2), ValueError, "use -2"),
        (lambda: fd.align("a", "b", gap_extend=-math.inf), ValueError, "finite"),
        (lambda: fd.align("a", "b", substitutions=[1]), TypeError, "mapping"),
        (lambda: fd.align("a", "b", substitutions={("a", ""): 1}), ValueError, "two characters"),
    ],
)
def test_wrong_arguments(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_table_too_big_for_memory_is_refused():
    long = "a" * 2_000_000
    for call in (
        lambda: fd.distance_table(long, long),
        lambda: fd.edit_scripts(long, long),
        lambda: fd.edit_script(long, long, costs=fd.Costs()),
        lambda: fd.distance_matrix(list(long), list(long)),
    ):
        with pytest.raises(ValueError, match="GB"):
            call()


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
def test_long_alignments_keep_no_table():
    grown_mb = python(
        "import fuzzydedup as fd\n"
        "def peak(): return int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])\n"
        "fd.align('a', 'b'), fd.edit_script('a', 'b')\n"
        "a, b, before = 'acgt' * 2000, 'agt' * 2500, peak()\n"
        "fd.align(a, b, gap=-5, gap_extend=-1), fd.edit_script(a, b)\n"
        "print((peak() - before) // 1024)"
    )
    assert int(grown_mb) < 30  # half a byte for each cell


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
@pytest.mark.parametrize(
    "call",
    [
        fd.distance,
        fd.find,
        fd.align,
        lambda a, b: fd.align(a, b, mode="local"),
        lambda a, b: fd.distance(a, b, costs=fd.Costs()),
        lambda a, b: fd.distance_matrix([a], [b]),
        lambda a, b: fd.distance_matrix([a[:9000]] * 900, [b[:9000]] * 900, workers=2),
    ],
)
def test_ctrl_c_ends_a_call_that_would_take_minutes(call):
    a, b = "abc" * 1_000_000, "xyz" * 1_000_000
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.2, 5)  # again, if a finaliser swallows the first
            call(a, b)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)


def test_comparing_two_strings_imports_nothing_heavy():
    assert (
        python(
            "import sys, fuzzydedup as fd\n"
            "fd.distance('a', 'b', costs=fd.Costs()), fd.find('a', 'b'), fd.align('a', 'b')\n"
            "fd.edit_script('a', 'b'), fd.edit_scripts('a', 'b').count\n"
            "print([name for name in ('numpy', 'sqlalchemy') if name in sys.modules])"
        )
        == "[]"
    )


def test_the_examples_in_the_manual_and_the_docstrings_are_true():
    modules = [
        import_module(f"fuzzydedup.dp.{m}")
        for m in ("alignment.align", "find", "bulk.matrix", "paths")
    ]
    page = doctest.testfile(str(ROOT / "docs" / "edit-distance.md"), module_relative=False)
    for result in [page, *map(doctest.testmod, modules)]:
        assert result.attempted
        assert not result.failed
