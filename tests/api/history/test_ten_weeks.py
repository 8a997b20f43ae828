import pytest

from benchmarks.weeks import EXPORTS, follow, follow_export
from sample_data import CUSTOMER_COLUMNS, make_customers
from sample_data.weekly import make_weeks


@pytest.mark.parametrize("key", ["id", "Record ID", None, "row numbers"])
def test_a_list_stays_the_same_list(key):
    """Households, twins and namesakes come and go; one week is cut short, and one renames."""
    rows, people = make_customers(600, seed=5)
    header, table = list(CUSTOMER_COLUMNS[1:-1]), [list(row[1:-1]) for row in rows]
    has_key = key in ("id", "Record ID")
    if has_key:
        header, table = [key, *header], [[str(900 + 7 * n), *row] for n, row in enumerate(table)]
    weeks = make_weeks(header, table, seed=2, edited=0.3, key=key, numbered=key == "row numbers")
    kept, passed, replays = follow(weeks, people)
    assert (passed, replays) == (0, True)
    assert kept == 1 if has_key else kept >= 0.99


@pytest.mark.shared
@pytest.mark.parametrize("keyed", [True, False])
@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_does(shared, name, keyed):
    kept, passed, replays = follow_export(shared / "exports" / name, keyed=keyed, edited=0.1)
    assert (passed, replays) == (0, True)
    assert kept == 1 if keyed else kept >= 0.997
