import numpy as np
import pytest

from fuzzydedup.dedup.pipeline import find_duplicates
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.text.column import encode_columns
from sample_data import CUSTOMER_COLUMNS, make_customers


def _table(text):
    header, *rows = (
        [cell.strip() for cell in line.split("|")] for line in text.strip().split("\n")
    )
    return encode_columns(header, [rows])


@pytest.fixture(scope="session")
def table():
    """Columns from lines of cells between bars, the header first."""
    return _table


@pytest.fixture(scope="session")
def resolve():
    """Deduplicates a header and rows."""

    def run(header, rows, **settings):
        return find_duplicates(encode_columns(header, [rows]), Settings(**settings))

    return run


@pytest.fixture(scope="session")
def people():
    """The header, rows and true entities of generated customers, without their ids."""
    rows, entities = make_customers(3000, seed=11)
    return list(CUSTOMER_COLUMNS[1:]), [row[1:] for row in rows], np.array(entities)


@pytest.fixture(scope="session")
def resolved(people, resolve):
    return resolve(*people[:2])
