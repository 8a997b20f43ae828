"""Compile every module in any ``kernels`` folder, and ship ``migrations/`` inside the package.

``FUZZYDEDUP_CHECKED=1`` builds the kernels with bounds checks on.
"""

import gc
import multiprocessing
import os
import re
from itertools import count
from pathlib import Path
from zlib import crc32

from Cython.Build import cythonize
from Cython.Compiler import Options
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("FUZZYDEDUP_CHECKED") == "1"
PACKAGE = Path("fuzzydedup")
# A checked build keeps its line numbers, for a sanitizer's report.
FLAGS = [] if os.name == "nt" else ["-O1", "-g1"] if CHECKED else ["-O3", "-g0"]
# Cython's support code is compiled once here and not into every kernel, which halves the build.
RUNTIME = "fuzzydedup._cython_runtime"
# Most of the C that Cython writes is glue: it starts a module, parses arguments, counts references
# and raises errors. GCC is told to hurry over it. Our own functions are f, pf and gb.
GLUE = re.compile(
    r"^static (CYTHON_INLINE )?(?=[\w *]*\b__[pP]yx_(?!f_|pf_|gb_|fuse)\w+\()", re.MULTILINE
)
ALL_HOT = "fuzzydedup.dp.kernels.strings"  # one call of `distance` is mostly glue
MARK = """\
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wattributes"
#define GLUE(inlined) __attribute__((optimize("Og"), noinline, unused))
#else
#define GLUE(inlined) inlined
#endif
"""


def marked(source: str) -> str:
    """The name of a copy of a C file in which the glue is marked. It is as old as the original."""
    original = Path(source)
    copy, written = original.with_suffix(".marked.c"), original.stat().st_mtime_ns
    code = GLUE.sub(r"static GLUE(\1) ", original.read_text(encoding="utf-8"))
    copy.write_text(MARK + code, encoding="utf-8")
    os.utime(copy, ns=(written, written))
    return str(copy)


class Build(build_ext):
    """Uses every core, and says how far it is, in lines that the Makefile shows."""

    done = count(1)

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def build_extension(self, ext: Extension) -> None:
        if ext.name != ALL_HOT:
            ext.sources = list(map(marked, ext.sources))
        super().build_extension(ext)
        print(
            f"Compiled {next(self.done)} of {len(self.extensions)}: {ext.name}\n",
            end="",
            flush=True,
        )


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["."],
        depends=[str(header) for header in source.parent.glob("*.h")],
        extra_compile_args=FLAGS,
    )


Options.buffer_max_dims = 2  # an array argument has room for so many, and is copied at each call
gc.disable()  # Cython's trees live to its end, and searching them takes a fifth of its time
setup(
    packages=[
        *find_packages(include=["fuzzydedup*"]),
        "fuzzydedup.web.static",
        "fuzzydedup.web.templates",
        "fuzzydedup.migrations",
        "fuzzydedup.migrations.versions",
    ],
    package_dir={"fuzzydedup": "fuzzydedup", "fuzzydedup.migrations": "migrations"},
    ext_modules=cythonize(
        [
            Extension(RUNTIME, [], extra_compile_args=FLAGS),
            *map(extension, sorted(PACKAGE.glob("**/kernels/[!_]*.py"))),
        ],
        # A process that is spawned, not forked, would run this file again.
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
        shared_utility_qualified_name=RUNTIME,
        # Cython would keep what it wrote under other settings, which does not fit the rest.
        build_dir=f"build/cython/{crc32(Path(__file__).read_bytes(), CHECKED):x}",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            # These leave out code that no kernel needs, and so shorten the build.
            "auto_pickle": False,
            "binding": False,
            "optimize.unpack_method_calls": False,
        },
    ),
    cmdclass={"build_ext": Build},
)
