"""Prints what building and testing need, with each lower bound of pyproject.toml as a pin.

It runs in an empty environment, so it uses the standard library alone.
"""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parents[2] / "pyproject.toml"


def requirements(config, extra):
    """Those of an extra, with the project's other extras that it names spelled out."""
    project = config["project"]
    for requirement in project["optional-dependencies"][extra]:
        if ours := re.fullmatch(rf"{project['name']}\[(.*)\]", requirement):
            for other in ours[1].split(","):
                yield from requirements(config, other.strip())
        else:
            yield requirement


def pinned(requirement):
    versions, semicolon, marker = requirement.partition(";")
    return versions.replace(">=", "==") + semicolon + marker


def lowest(config):
    needed = [*config["build-system"]["requires"], *config["project"]["dependencies"]]
    return [pinned(requirement) for requirement in (*needed, *requirements(config, "test"))]


if __name__ == "__main__":
    print(*lowest(tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))), sep="\n")
