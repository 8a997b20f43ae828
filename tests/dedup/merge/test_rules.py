import pytest

import fuzzydedup as fd
from tests.dedup.merge.cluster import dropped, merged, merging

DATES = {"Updated": ["2022-01-01", "", "2020-06-01", "2021-01-01"]}


@pytest.mark.parametrize(
    ("rule", "cells", "value"),
    [
        ("sum", ["1.5", "", "2", "2"], "5.5"),
        ("min", ["9", "", "0", "10"], "0"),
        ("min", ["9", "(2)", "0", "n/a"], "(2)"),
        ("max", ["9", "", "1,200", "10"], "1,200"),
        ("max", ["$9", "€50", "$12", ""], "$12"),
        ("min", ["13/02/2020", "0/0/00", "01/03/2019", "02/01/2021"], "01/03/2019"),
        ("max", ["2020-02-13 9:05", "2020-02-13 1:05 PM", "", "2019-12-31"], "2020-02-13 1:05 PM"),
        ("oldest", ["p", "q", "r", "s"], "r"),
        ("oldest:updated", ["p", "q", "", "s"], "s"),
        ("survivor", ["p", "q", "q", "q"], "p"),
        ("survivor", ["", "q", "q", "q"], ""),
        ("prefer:Gold, silver", ["bronze", "bronze", "Silver", "GOLD"], "GOLD"),
        ("prefer:gold,none", ["bronze", "bronze", "none", ""], "none"),
        ("prefer:gold", ["tin", "lead", "lead", ""], "lead"),
    ],
)
def test_each_rule_takes_its_value(rule, cells, value):
    assert merged({"Thing": cells} | DATES, {"thing": rule})[0] == value


def test_oldest_goes_by_the_date_of_creation_or_else_by_place():
    created = {"Create Date": ["2019-01-01", "2018-01-01", "2020-01-01", "2020-01-01"]}
    assert merged({"Thing": list("pqrs")} | DATES | created, {"Thing": "oldest"})[0] == "q"
    assert merged({"Thing": list("pqrs")}, {"Thing": "oldest"}) == ["p"]


def test_a_star_covers_every_column_without_a_rule_but_the_id():
    columns = {"Record ID": ["7", "8"], "Plan": ["a", "b"], "Size": ["c", "d"]}
    assert merged(columns, {"Size": "first", "*": "newest"}) == ["7", "b", "c"]


def test_a_rule_by_name_chooses_the_address_before_that_of_a_star():
    columns = {
        "First name": ["Ann"] * 2,
        "Street": ["4 Elm Rd", "9 Oak St"],
        "City": ["Hull", "York"],
    }
    assert merged(columns, {"*": "newest", "City": "prefer:Hull"}) == ["Ann", "4 Elm Rd", "Hull"]


def test_a_star_passes_over_columns_that_its_rule_does_not_suit():
    columns = {"Plan": ["a", "a"], "Zip": ["10001", "10001"], "Seats": ["2", "3"]}
    assert merged(columns, {"*": "sum"}) == ["a", "10001", "5"]


def test_a_star_that_overrules_consent_is_noted():
    columns = {"Opt in": ["no", "yes"]}
    assert "covers Opt in, so a refusal may be lost" in merging(columns, {"*": "newest"}).notes[0]
    assert merging(columns, {"*": "newest", "Opt in": "prefer:no"}).notes == []


def test_best_turns_a_default_off():
    columns = {"Opt in": ["yes", "yes", "no"], "Orders": ["2", "2", "1"], "Tags": ["a", "a", "b"]}
    assert merged(columns, dict.fromkeys(columns, "best")) == ["yes", "2", "a"]


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("sum", 'needs numbers, but the column "Plan" holds values such as "gold"'),
        ("max", "needs numbers or dates"),
        ("prefer:", "names no values"),
        ("sum:Plan", "take a column of dates"),
        ("oldest:Plan", "cannot tell what is oldest"),
    ],
)
def test_a_rule_that_cannot_work_is_refused_before_any_row_is_merged(rule, said):
    with pytest.raises(fd.UsageError, match=said):
        merging({"Plan": ["gold", "tin"]}, {"Plan": rule})


@pytest.mark.parametrize(
    ("name", "cells", "lost"),
    [
        ("Task", ["Call me", "Call me", "call  ME.", "n/a", ""], []),
        ("Task", ["Call me", "Call me", "Write", "write"], ["Write"]),
        ("Offset", ["5", "5", "-5"], ["-5"]),
        ("Email", ["a@x.example", "a@x.example", "a+shop@x.example"], ["a+shop@x.example"]),
        ("Phone", ["415-555-0142", "(415) 555 0142"], []),
        ("Street", ["4 Elm Road", "4 Elm Rd"], []),
    ],
)
def test_each_distinct_value_is_dropped_once_and_no_mere_spelling(name, cells, lost):
    assert [value for _, value in dropped({name: cells})] == lost


def test_all_drops_nothing():
    assert dropped({"Note": ["Call me", "Write"]}, {"Note": "all"}) == []
