"""Compile every module in any ``kernels`` folder, and ship ``migrations/`` inside the package.

``FUZZYDEDUP_CHECKED=1`` builds the kernels with bounds checks on.
"""

import gc
import multiprocessing
import os
from itertools import count
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("FUZZYDEDUP_CHECKED") == "1"
PACKAGE = Path("fuzzydedup")
# A checked build keeps its line numbers, for a sanitizer's report.
FLAGS = [] if os.name == "nt" else ["-O1", "-g1"] if CHECKED else ["-O3", "-g0"]
# Cython's support code is compiled once here and not into every kernel, which halves the build.
RUNTIME = "fuzzydedup._cython_runtime"


class CountingBuild(build_ext):
    """Says how far it is, in lines that the Makefile shows."""

    done = count(1)

    def build_extension(self, ext: Extension) -> None:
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
        build_dir="build/checked" if CHECKED else "build/cython",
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
    cmdclass={"build_ext": CountingBuild},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
