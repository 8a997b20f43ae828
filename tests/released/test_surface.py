"""What a release offered is still there. A failure here is a break of someone's program."""

import json
from pathlib import Path

import pytest

from tests.released.surface import describe

RECORDINGS = sorted((Path(__file__).parent / "fixtures").glob("*/surface.json"))


@pytest.fixture(scope="module")
def today():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("FUZZYDEDUP_DB", raising=False)
        return describe()


@pytest.fixture(params=RECORDINGS, ids=lambda path: path.parent.name)
def released(request):
    return json.loads(request.param.read_text())


@pytest.mark.parametrize("part", ["commands", "python", "attributes", "routes", "headers", "keys"])
def test_nothing_is_gone(today, released, part):
    assert released[part]
    assert sorted(set(released[part]) - set(today[part])) == []


def test_no_released_call_needs_more_than_it_did(today, released):
    commands, functions = (
        {fact.split()[0] for fact in released[part]} for part in ("commands", "python")
    )
    added = set(today["demands"]) - set(released["demands"])
    old = (d for d in added if d.split()[0] in (functions if " needs " in d else commands))
    assert list(old) == []
