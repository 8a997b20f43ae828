"""Filters, sorting and facets."""

from decimal import Decimal

import pytest

import fuzzydedup as fd
from fuzzydedup.search.query.fields import text_columns
from fuzzydedup.search.refine.filters import parse_number
from fuzzydedup.text.normalize import normalize

COLUMNS = ("name", "brand", "price", "added", "zip")
ROWS = [
    ("Lamp", "Sony", "$1,299.00", "2024-05-31 10:00", "00601"),
    ("Desk Lamp", "SONY", "19,99 €", "2023-01-02", "601"),
    ("Floor Lamp", "Bosé", "", "", ""),
    ("Wall Lamp", "Sony", "20", "2024-06-01", ""),
    ("Lamp Shade", "", "ask", "", ""),
    ("Chair", "Acme", "5", "", ""),
]


@pytest.fixture(scope="module")
def shop(catalogue):
    return catalogue([dict(zip(COLUMNS, row, strict=True)) for row in ROWS])


def ids(hits):
    return "".join(hit.id for hit in hits)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[("20", "20"), ("-3.5", "-3.5"), (".5", "0.5"), ("1e3", "1000"), ("15%", "15")],
        *[("$1,299.00", "1299"), ("1.299,00 €", "1299"), ("1 299,5", "1299.5"), ("R$ 10", "10")],
        *[("1,299", "1299"), ("1.299", "1.299"), ("12,5", "12.5"), ("0,125", "0.125")],
        *[("1.234.567", "1234567"), ("1'234.50", "1234.5"), ("₹1,23,456", "123456")],
        *[("(5.00)", "-5"), ("-$5", "-5"), ("$-5", "-5"), ("USD 7", "7"), ("12 oz.", "12")],
        *[("3/4", "0.75"), ("1½ in", "1.5"), ("1-1/2", "1.5"), ("11/16", "0.6875")],
        *[("", None), ("ask", None), ("2024-05-31", None), ("1.2.3", None), ("A4", None)],
        *[
            ("<20", None),
            ("~5", None),
            ("*5", None),
            ("£5", "5"),
            ("1/0", None),
            ("12/05/2020", None),
        ],
    ],
)
def test_numbers_as_people_write_them(text, number):
    assert parse_number(normalize(text)) == (number and Decimal(number))


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ("price<20", "2"),
        ("price <= $20.00", "24"),
        ("price>1,000", "1"),
        ("price=1299", "1"),
        ("price=", "3"),
        ("brand=sony", "124"),
        ("brand=Bose|Acme", "3"),
        ("brand!=Sony", "35"),
        ("zip=00601", "1"),
        ("added<=2024-05-31", "12"),
        (["Brand=Sony", "price>=20"], "14"),
        (["brand=Nobody", "price>1"], ""),
    ],
)
def test_filters(shop, filters, expected):
    hits = shop.search("lamp", filters=filters)
    assert (ids(hits), hits.total) == (expected, len(expected))


@pytest.mark.parametrize(
    ("filter", "message"),
    [("price", "needs a column"), ("prize<2", 'nearest is "price"'), ("price<low", "neither")],
)
def test_wrong_filters(shop, filter, message):
    with pytest.raises(fd.UsageError, match=message):
        shop.search("lamp", filters=filter)


@pytest.mark.parametrize(
    ("sort", "expected"),
    [("price", "24153"), ("-price", "14253"), ("price:desc", "14253"), ("brand", "31245")],
)
def test_sort_puts_numbers_first_and_blanks_last(shop, sort, expected):
    assert ids(shop.search("lamp", sort=sort)) == expected
    assert ids(shop.search("lamp", sort=sort, limit=2)) == expected[:2]


def test_facets_count_every_match(shop):
    hits = shop.search("lamp", facets=["brand"], limit=1)
    assert list(hits.facets["brand"].items()) == [("Sony", 2), ("Bosé", 1), ("SONY", 1)]
    assert shop.search("xqzjv", facets="brand", sort="price").facets == {"brand": {}}


def test_an_empty_query_browses(shop):
    assert ids(shop.search("", filters="price<100", sort="price")) == "624"


def test_default_fields_are_words_and_codes():
    columns = ["id", "name", "price", "day", "link", "barcode", "stock"]
    row = ["a1", "Lamp", "$9.99", "2024-05-31", "https://example.com/a", "4006381333931", "12"]
    assert text_columns(columns, [row], "id") == ["name", "barcode"]
    assert text_columns(["id", "stock"], [["1", "12"]], "id") == ["stock"]


@pytest.mark.parametrize("signs", ["<>", "=>", "=<", "<<", "===", "=!", "> =", "!==", "=~", "=≥"])
def test_a_second_sign_is_refused(shop, signs):
    with pytest.raises(fd.UsageError, match="no single comparison"):
        shop.search("lamp", filters=f"price{signs}20")
    with pytest.raises(fd.UsageError, match="no single comparison"):
        shop.delete(filters=f"price{signs}20")
    assert len(shop) == len(ROWS)


def test_a_value_that_starts_with_a_sign_is_text(catalogue):
    people = catalogue([{"name": "Ann", "age": age} for age in (">65", "65", "<65")])
    assert ids(people.search("", filters='age=">65"')) == "1"
    assert ids(people.search("", filters="age=65")) == "2"


@pytest.mark.parametrize(
    "option",
    [
        *[{"group": ["name"]}, {"boost": 1}, {"offset": -1}, {"offset": "2"}],
        *[{"sort": [1]}, {"sort": 1}, {"filters": {"brand": "Sony"}}, {"filters": [1]}],
        *[{"filters": 1}, {"facets": True}, {"facets": [["brand"]]}, {"fields": 1}],
        *[{"fields": [1]}, {"fields": {1: 2}}],
    ],
)
def test_options_of_the_wrong_type(shop, option):
    with pytest.raises(fd.UsageError, match=f"{next(iter(option))} must be"):
        shop.search("lamp", **option)
