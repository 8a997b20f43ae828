"""Dates in filters and sorting."""

import pytest

import fuzzydedup as fd
from fuzzydedup.search.refine.dates import readings
from fuzzydedup.text.normalize import normalize

MIXED = ["31.01.2024", "2024/02/01", "3 Jul 1971", "8/20/1966", "02.03.2024", "2/3/2024", "", "no"]


@pytest.fixture
def dated(catalogue):
    return lambda days: catalogue([{"name": f"n{n}", "date": day} for n, day in enumerate(days, 1)])


def ids(hits):
    return "".join(hit.id for hit in hits)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        *[(text, ["2024-01-31"]) for text in ("2024-1-31", "31/1/24", "20240131", "31-JAN-24")],
        *[(text, ["2024-01-31"]) for text in ("January 31st, 2024", "Wed, 31. Januar 2024")],
        ("1/31/2024 1:05 PM", ["2024-01-31 13:05"]),
        ("1/31/2024 12:05 am", ["2024-01-31 00:05"]),
        ("2024-01-31T09:30:00Z", ["2024-01-31 09:30:00"]),
        ("01/02/2024", ["2024-02-01", "2024-01-02"]),
        ("2/2/2024", ["2024-02-02"]),
        ("2024-05", ["2024-05"]),
        *[(text, []) for text in ("31.02.2024", "1.2.3", "12 Markers 24", "2 x 4 x 96", "5 of 10")],
    ],
)
def test_readings(text, days):
    assert readings(normalize(text)) == days


@pytest.mark.parametrize(
    ("filter", "expected"),
    [
        ("date>2024-01-01", "1256"),
        ("date>=2024-03", "5"),
        ("date<31.01.2024", "34"),
        ("date=2024-02-03|1971-07-03", "36"),
        ("date!=2024-01-31", "2345678"),
        ("date=2/3/2024", "6"),
    ],
)
def test_search_and_delete_read_each_separator_in_its_own_order(dated, filter, expected):
    records = dated(MIXED)
    hits = records.search("", filters=filter)
    assert (ids(hits), hits.note) == (expected, None)
    records.delete(filters=filter)
    assert set(ids(records.search("", sort="date"))) == set("12345678") - set(expected)


def test_dates_sort_by_time(dated):
    records = dated(MIXED)
    assert ids(records.search("", sort="date")) == "43126587"
    assert ids(records.search("", sort="-date")) == "56213487"


def test_the_order_comes_from_the_whole_column_as_it_is_now(dated):
    records = dated(["01/02/2024", "12/25/2020"])
    hits = records.search("n1", filters="date<2024-01-15")
    assert (ids(hits), hits.note) == ("1", None)
    records.delete("2")
    assert records.search("n1", filters="date<2024-01-15").note


@pytest.mark.parametrize("others", [[], ["25/12/2020", "12/25/2020"]])
def test_an_unsettled_order_is_said_and_deletes_nothing(dated, others):
    records = dated(["01/02/2024", "2025-01-01", *others])
    doubt = "01/02/2024 could be 2024-02-01 or 2024-01-02"
    assert doubt in records.search("", filters="date>2024-01-15").note
    assert doubt in records.search("", sort="date").note
    assert records.search("", filters="date>2023-12-31").note is None
    for filter in ("date>2024-01-15", "date<2024-01-15", "date!=2024-01-02"):
        with pytest.raises(fd.UsageError, match=doubt):
            records.delete(filters=filter)
    assert len(records) == 2 + len(others)
    records.delete(filters=["date>2024-01-15", "name=n2"])
    assert len(records) == 1 + len(others)


def test_an_unclear_bound_is_refused(dated):
    with pytest.raises(fd.UsageError, match="Write 2024-02-01 or 2024-01-02"):
        dated(MIXED).search("", filters="date>1/2/2024")
