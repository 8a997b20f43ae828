import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

import pytest

import sample_data
from sample_data import CUSTOMER_COLUMNS, make_customers, make_products

SAMPLES = Path(sample_data.__file__).parent


@pytest.fixture(scope="module")
def customers():
    rows, entities = make_customers(10_000, seed=1)
    return [
        dict(zip(CUSTOMER_COLUMNS, row, strict=True), entity=entity)
        for row, entity in zip(rows, entities, strict=True)
    ]


def people_sharing(customers, *columns):
    groups = defaultdict(set)
    for row in customers:
        groups[tuple(row[column] for column in columns)].add(row["entity"])
    return {key: people for key, people in groups.items() if len(people) > 1 and all(key)}


def test_the_committed_files_are_what_the_generator_writes(tmp_path):
    for kind in ("customers", "products"):
        command = [sys.executable, "-m", "sample_data", kind, tmp_path / f"{kind}.csv"]
        subprocess.run(command, cwd=SAMPLES.parent, check=True)
    for name in ("customers.csv", "customers_truth.csv", "products.csv"):
        assert (tmp_path / name).read_bytes() == (SAMPLES / name).read_bytes()


def test_the_seed_decides_the_rows():
    assert make_customers(50, seed=3) == make_customers(50, seed=3) != make_customers(50, seed=4)


@pytest.mark.parametrize("rows", [1, 2, 7, 333])
def test_the_row_count_is_exact(rows):
    customers, entities = make_customers(rows)
    assert [row[0] for row in customers] == [str(n) for n in range(1, rows + 1)]
    assert len(entities) == rows


def test_about_one_person_in_six_has_several_rows(customers):
    sizes = Counter(row["entity"] for row in customers).values()
    assert 0.14 < sum(size > 1 for size in sizes) / len(sizes) < 0.18


def test_without_duplicates_every_row_is_another_person():
    _, entities = make_customers(2000, duplicates=False)
    assert len(set(entities)) == 2000


def test_different_people_share_what_households_and_namesakes_share(customers):
    assert len(people_sharing(customers, "last_name", "street", "postcode")) > 700
    assert len(people_sharing(customers, "email", "street")) > 50
    assert len(people_sharing(customers, "last_name", "postcode", "birth_date")) > 10
    assert 30 < len(people_sharing(customers, "first_name", "last_name")) < 120
    assert any(row["last_name"].endswith(" Jr") for row in customers)


def test_surnames_are_skewed_as_in_life(customers):
    counts = Counter(row["last_name"] for row in customers)
    assert 0.004 < max(counts.values()) / len(customers) < 0.012
    assert len(counts) > len(customers) / 3


def test_e_mail_domains_are_reserved_ones(customers):
    domains = {row["email"].partition("@")[2] for row in customers} - {""}
    assert {d for d in domains if not d.endswith(".example")} == {
        "example.com",
        "example.net",
        "example.org",
    }


def test_the_product_vocabulary_grows_with_the_catalogue():
    small, large = (
        len({word for row in make_products(rows) for word in row[1].split()})
        for rows in (2_000, 20_000)
    )
    assert large > 4 * small
