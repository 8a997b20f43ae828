import re
from itertools import pairwise

import pytest

from fuzzydedup.cli.app import COMMANDS
from fuzzydedup.names import unknown


@pytest.mark.parametrize("name", COMMANDS)
def test_help_names_values_as_people_do(cli, name):
    shown = cli(name, "--help").stdout
    assert shown.startswith(f"Usage: fuzzydedup {name} [OPTIONS]")
    assert not re.search(r"<\w+>|\[\[|\bNone\b", shown)


def test_paragraphs_fill_the_line(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    lines = [line.rstrip() for line in cli("dedup", "--help").stdout.split("\n\n")[2].splitlines()]
    assert len(lines) > 2
    for line, following in pairwise(lines):
        assert len(line) <= 60 < len(f"{line} {following.split()[0]}")


def test_a_wrong_call_does_not_repeat_a_password(cli):
    said = cli("info", "postgresql://ann:sesame@db.example/shop", code=2).stderr
    assert "db.example" in said
    assert "sesame" not in said


@pytest.mark.parametrize(
    ("name", "nearest"),
    [
        ("emial", "email"),
        ("SURNAME", "surname"),
        ("phone", "Business Phone"),
        ("colour", None),
        ("x", None),
    ],
)
def test_a_name_is_offered_only_if_it_is_near(name, nearest):
    said = str(unknown("column", name, ["id", "email", "surname", "Business Phone"]))
    assert re.findall(r'nearest is "(.*?)"', said) == [nearest] * bool(nearest)
