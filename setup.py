"""Compile every module in a ``kernels`` folder, and ship ``migrations/`` inside the package.

``FUZZYDEDUP_CHECKED=1`` builds the kernels with bounds checks on.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

CHECKED = os.environ.get("FUZZYDEDUP_CHECKED") == "1"
PACKAGE = Path("fuzzydedup")


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["."],
        depends=[str(header) for header in source.parent.glob("*.h")],
        extra_compile_args=[] if os.name == "nt" else ["-O3", "-g0"],
    )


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
        [extension(source) for source in sorted(PACKAGE.glob("*/kernels/[!_]*.py"))],
        build_dir="build/checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
