import csv
import io
import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from fuzzydedup.cli.app import build_app

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """Bytes may hold the time, as gzip's do, and parallel workers must agree on a test's name."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def shared():
    """The folder of public data sets, which is no part of the project."""
    folder = Path(os.environ.get("FUZZYDEDUP_SHARED", ROOT.parent / "shared")) / "data"
    if not folder.is_dir():
        pytest.skip("the public data is not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def samples():
    return ROOT / "sample_data"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FUZZYDEDUP_DB", raising=False)
    return tmp_path


@pytest.fixture
def cli(folder):
    """Runs the command in `folder` and checks its exit code.

    The result has .stdout and .stderr, and stdout parsed as .rows() (CSV) or .lines() (JSON Lines).
    """

    def run(*arguments, code=0, input=None):
        words = list(map(str, arguments))
        app = build_app(words[0] if words else None)
        result = CliRunner().invoke(app, words, input=input, catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        result.rows = lambda: list(csv.DictReader(io.StringIO(result.stdout)))
        result.lines = lambda: [json.loads(line) for line in result.stdout.split("\n") if line]
        return result

    return run
