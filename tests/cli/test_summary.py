"""What `dedup` and `explain` say of wide, pooled and hopeless tables."""

import random

from sample_data import CONTACT_COLUMNS, make_contacts
from sample_data.writing import write_csv


def test_the_summary_of_ninety_columns_is_a_few_lines(cli, folder):
    spare = [f"Custom {n}" for n in range(90 - len(CONTACT_COLUMNS))]
    rows = [row + [""] * len(spare) for row in make_contacts(300)[0]]
    write_csv(folder / "wide.csv", [*CONTACT_COLUMNS, *spare], rows)
    told = cli("dedup", "wide.csv").stderr
    assert "Custom 0, Custom 1 and 74 more (empty)" in told
    assert len(told) < 6 * 80


def test_that_the_columns_cannot_tell_is_said_first(cli, folder):
    rng = random.Random(1)
    rows = [[rng.randrange(size) for size in (40, 6, 5)] for _ in range(900)]
    write_csv(folder / "answers.csv", ["q1", "q2", "q3"], rows)
    assert cli("dedup", "answers.csv").stderr.startswith("Warning: The columns cannot tell")


def test_explain_says_in_which_column_a_value_was_found(cli, folder):
    rows = [[1, "Ines Varga", "ines@a.test", "iv@b.test"], [2, "Ines Varga", "iv@b.test", ""]]
    write_csv(folder / "two.csv", ["id", "name", "email", "email 2"], rows)
    told = {r["column"]: r["agreement"] for r in cli("explain", 1, 2, "--file", "two.csv").rows()}
    assert (told["email"], told["email 2"]) == ("same, counting email 2", "counted with email")
