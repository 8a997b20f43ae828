from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydedup.dedup.merge.totals.amounts import Notation
from tests.dedup.merge.cluster import dropped, merged, merging

RUNNING = (
    "Total Spent,total_spend,Total Orders,Orders,orders_count,ordercount,# of Orders,Money spent,"
    "Number of Gifts,Lifetime Giving,LifetimeValue,Total Donations,Open Balance,Loyalty points,"
    "Payment Count,Total Gift Amount,Orders last 12 months,Times contacted,Number of Sessions,"
    "Anzahl Bestellungen,Gesamtausgaben,Nombre de commandes,Total gastado,Saldo,Historic CLV,"
    "NumberOfClosedOpps__c,Won deals,Email Messages Count"
)
NOT_RUNNING = (
    "Price,Total price,Age,Annual Revenue,Total Revenue,Number of Employees,Employee count,"
    "Average Order Value,Spend per order,Lead score,Credit limit,Order ID,Order number,Order #,"
    "Account number,Phone number,Last gift amount,Largest Donation,Number of children,Total area,"
    "Days since last order,Predicted CLV,Invoice Total,Amount,Open rate,Opens %,Letzte Spende"
)


@pytest.mark.parametrize("name", RUNNING.split(","))
def test_running_totals_add_up(name):
    assert merged({name: ["12", "30"]}) == ["42"]


@pytest.mark.parametrize("name", NOT_RUNNING.split(","))
def test_other_numbers_do_not(name):
    assert merged({name: ["12", "30"]}) in (["12"], ["30"])


@pytest.mark.parametrize(
    ("cells", "total"),
    [
        (["0.10", "0.20"], "0.30"),
        (["0.00", "658.06"], "658.06"),
        (["999.5", "0.55"], "1000.05"),
        (["$1,200.50", "$900.00"], "$2,100.50"),
        (["1.200,50 €", "900,00 €"], "2.100,50 €"),
        (["1 200,50", "12,5"], "1 213,00"),
        (["CHF 1'200.50", "CHF 0.50"], "CHF 1'201.00"),
        (["1.200", "950"], "2.150"),
        (["1,200", "950"], "2,150"),
        (["0.125", "1.250"], "1.375"),
        (["₹1,50,000", "₹9,50,000"], "₹11,00,000"),
        (["($50.00)", "$20.00"], "($30.00)"),
        (["($50.00)", "$70.00"], "$20.00"),
        (["-$50.00", "$20.00"], "-$30.00"),
        (["50,00-", "20,00"], "30,00-"),
        (["-5", "5"], "0"),
        (["10", "$5"], "$15"),
        (["", "7"], "7"),
        (["9" * 40, "1"], "1" + "0" * 40),
    ],
)
def test_a_sum_is_exact_and_written_as_the_column_is(cells, total):
    assert merged({"Balance": cells}) == [total]
    assert dropped({"Balance": cells}) == []


@given(st.lists(st.decimals(-(10**9), 10**9, places=2), min_size=1), st.sampled_from([",.", ".,"]))
def test_a_written_sum_reads_back(numbers, marks):
    cells = [f"{number:,}".translate(str.maketrans(",.", marks)) for number in numbers]
    notation = Notation(cells)
    total = notation.add([notation.read(cell) for cell in cells])
    assert notation.read(total).value == sum(numbers, Decimal())


@pytest.mark.parametrize("odd", ["see invoice", "n/a", "5k", "1.2.3", "NaN", "12%", "(4"])
def test_a_cell_that_is_no_number_is_listed(odd):
    columns = {"Total Spent": ["10.00", odd, "5.00"]}
    assert (merged(columns), dropped(columns)) == (["15.00"], [("Total Spent", odd)])


def test_currencies_are_never_added_and_a_row_counts_whole_or_not_at_all():
    columns = {"Total Spent": ["€0.00", "$10.00", "€7.00", "USD 5.00"], "Orders": list("0124")}
    assert merged(columns) == ["$15.00", "5"]
    assert dropped(columns) == [("Total Spent", "€7.00"), ("Orders", "2")]


def test_a_column_of_currencies_names_that_of_the_sum():
    columns = {"Total Spend": ["0", "10", "7", "8"], "Currency": ["gbp", "usd", "eur", "eur"]}
    assert merged(columns) == ["10", "usd"]


@pytest.mark.parametrize(
    ("others", "spent", "orders", "expected"),
    [
        ({"Customer ID": ["7", "7"]}, "25.00", "1", ["25.00", "1"]),
        ({"Customer ID": ["7", "8"], "Name": ["Al Roe", "AL ROE"]}, "25.00", "1", ["25.00", "1"]),
        ({"Source": ["may.csv", "june.csv"]}, "25.00", "1", ["25.00", "1"]),
        ({"Name": ["John Roe", "Jonh Roe"]}, "658.06", "7", ["658.06", "7"]),
        ({"Email": ["al@x.example", ""]}, "658.06", "7", ["658.06", "7"]),
        ({"Name": ["John Roe", "Jon Roe"]}, "49.99", "1", ["99.98", "2"]),
        ({"Email": ["al@x.example", "al+shop@x.example"]}, "119.88", "12", ["239.76", "24"]),
        ({"Create Date": ["2020-01-05", "2023-04-01"]}, "25.00", "1", ["50.00", "2"]),
        ({"Customer ID": ["0", "0"], "City": ["Hull", "York"]}, "25.00", "1", ["50.00", "2"]),
    ],
)
def test_copies_count_once_and_accounts_each(others, spent, orders, expected):
    columns = {"Total Spent": [spent] * 2, "Total Orders": [orders] * 2} | others
    assert (merged(columns)[:2], "Total Spent" in dict(dropped(columns))) == (expected, False)


def test_equal_counts_add_up_beside_unequal_sums():
    assert merged({"Total Spent": ["45.37", "131.10"], "Orders": ["1", "1"]}) == ["176.47", "2"]


def test_of_one_record_exported_twice_the_later_figures_count():
    columns = {
        "Total Spent": ["90.00", "40.00", "5.00"],
        "Orders": ["3", "2", "1"],
        "Customer ID": ["7", "7", "8"],
        "Updated": ["2024-06-01", "2024-01-01", "2022-01-01"],
    }
    assert merged(columns)[:2] == ["95.00", "4"]
    assert dropped(columns)[:2] == [("Total Spent", "40.00"), ("Orders", "2")]


def test_an_explicit_sum_counts_every_row():
    assert merged({"Amount": ["50", "50"], "Donor ID": ["7", "7"]}, {"Amount": "sum"})[0] == "100"


def test_a_column_of_words_is_no_total():
    assert merging({"Orders": ["books", "toys"]}).rules == {}
