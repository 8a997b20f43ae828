"""Each view of a CRM's export leads with who a row is."""

import io
import re

import pytest
from rich.console import Console

from fuzzydedup.cli.terminal import tables
from fuzzydedup.cli.views import review_screen
from tests.helpers import read_csv, write_csv

LONG = "tyler.kawada.the.third@a-firm-with-a-long-name.example"


@pytest.fixture(autouse=True)
def wide(cli, samples):
    customers = read_csv(samples / "customers.csv")[:400]
    customers[0]["email"] = LONG
    customers.insert(1, customers[0] | {"id": "twin"})
    filler = {"IsDeleted": "false", "Status": "Open - not contacted"}
    filler |= {f"Blank {n}": "" for n in range(10)} | {f"Flag {n}": "false" for n in range(20)}
    rows = [filler | customer for customer in customers]
    write_csv("crm.csv", rows[0], *(row.values() for row in rows))
    cli("ingest", "crm.csv")


@pytest.fixture
def terminal(monkeypatch):
    def sized(module, width):
        screen = Console(
            file=io.StringIO(), width=width, height=24, force_terminal=True, color_system=None
        )
        monkeypatch.setattr(module, "console", lambda: screen)
        return screen.file

    return sized


@pytest.mark.parametrize("width", [80, 140])
@pytest.mark.parametrize(
    "command",
    [
        ["dedup", "crm.csv"],
        ["dedup", "crm.csv", "--merged"],
        ["search", "tyler kawada"],
        ["link", "crm.csv", "crm.csv"],
    ],
    ids=" ".join,
)
def test_tables_show_the_name_and_a_whole_address(cli, terminal, command, width):
    screen = terminal(tables, width)
    cli(*command, "--format", "table")
    shown = screen.getvalue()
    assert {"Tyler", "Kawada"} <= set(shown.split())
    assert "tyler.kawada.the.third" in shown
    assert "@a-firm-with-a-long-name" in shown
    assert not re.search("IsDeleted|Blank|Flag", shown)


def test_review_keeps_the_names_and_the_keys_on_a_small_screen(cli, terminal):
    screen = terminal(review_screen, 80)
    cli("review", 1, "twin", input="q")
    lines = screen.getvalue().rstrip().splitlines()
    assert len(lines) <= 25
    assert "Kawada" in "".join(lines[:7])
    assert "quit" in "".join(lines[-2:])


def test_the_report_folds_away_what_does_not_tell_rows_apart(cli, folder):
    cli("dedup", "-o", "report.html")
    heads = re.search(
        "<thead><tr><th>id.*?</thead>", (folder / "report.html").read_text("utf-8"), re.DOTALL
    )[0]
    assert re.findall("<th>(.*?)</th>", heads)[2:5] == ["first_name", "last_name", "email"]
    assert '<th class="extra">IsDeleted' in heads
    assert "Blank" not in heads
