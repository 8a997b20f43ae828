import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.dedup.merge.cluster import dropped, merged, merging

A, B, C = "ann@home.example", "lee@work.example", "al@club.example"
X, Y, Z = "(415) 555-0142", "212-555-0177", "+1 907 333 8761"


@pytest.mark.parametrize(
    ("one", "other", "values"),
    [
        ("Email", "Secondary Email", [A, B]),
        ("email1", "email2", [A, B]),
        ("E-Mail privat", "E-Mail geschäftlich", [A, B]),
        ("Person - Email - Work", "Person - Email - Other", [A, B]),
        ("Phone", "MobilePhone", [X, Y]),
        ("homephone", "otherphone", [X, Y]),
        ("Telefon", "Handy", [X, Y]),
        ("Teléfono", "Móvil", [X, Y]),
        ("Business Fax", "Other Fax", [X, Y]),
    ],
)
def test_distinct_values_fill_a_free_slot(one, other, values):
    columns = {one: values, other: ["", "n/a"]}
    assert (sorted(merged(columns)), dropped(columns)) == (sorted(values), [])


@pytest.mark.parametrize(
    "spellings", [[X, "+14155550142"], ["030 901820", "+49 (0)30 901820"], [X, "'+1 415 555 0142"]]
)
def test_one_number_is_not_written_twice(spellings):
    columns = {"Phone": [spellings[0], ""], "Mobile": ["", spellings[1]]}
    phone, mobile = merged(columns)
    assert (phone in spellings, mobile, dropped(columns)) == (True, "", [])


def test_values_stay_in_their_own_columns_where_they_can():
    assert merged({"Phone": [Y, X, X], "Mobile": [X, "", ""]}) == [Y, X]
    assert merged({"Phone": ["", ""], "Mobile": [X, ""]}) == ["", X]


def test_a_value_that_must_move_takes_the_most_alike_slot():
    free = dict.fromkeys(["Mobile Phone", "Other Phone", "Business Phone 2"], ("", ""))
    assert merged({"Business Phone": [X, Y]} | free) == [Y, "", "", X]


@pytest.mark.parametrize(
    "other", ["Fax", "Home Fax", "Assistant's Phone", "AssistantPhone", "Emergency Contact Phone"]
)
def test_a_fax_or_someone_elses_number_is_kept_apart(other):
    assert merged({"Phone": [X, Y], other: ["", ""]}) == [Y, ""]
    assert merged({"Phone": ["", ""], other: [X, Y]}) == ["", Y]
    assert merged({"Phone": [X, ""], other: ["", X]}) == [X, X]


def test_an_owners_address_is_kept_apart():
    assert merged({"Email": ["", ""], "Owner Email": [A, B]}) == ["", B]


def test_labels_follow_their_values():
    columns = {
        "E-mail Address": [A, B],
        "E-mail Type": ["Home", "Work"],
        "E-mail Display Name": [f"Ann ({A})", f"Ann ({B})"],
        "E-mail 2 Address": ["", ""],
        "E-mail 2 Type": ["", ""],
        "E-mail 2 Display Name": ["", ""],
    }
    assert merged(columns) == [B, "Work", f"Ann ({B})", A, "Home", f"Ann ({A})"]
    assert dropped(columns) == []
    assert merged({"Phone": [X, Y], "Phone Type": ["Mobile", "Work"]}) == [Y, "Work"]


def test_a_label_comes_from_the_cell_that_holds_the_value_alone():
    columns = {
        "Phone 1 - Label": ["Mobile", "Work"],
        "Phone 1 - Value": [f"{X} ::: {Y}", Y],
        "Phone 2 - Label": ["", "Mobile"],
        "Phone 2 - Value": ["", X],
    }
    assert merged(columns) == ["Work", Y, "Mobile", X]


def test_a_number_that_many_share_is_kept_and_a_dummy_is_not():
    names = [a + b + "x" for a in "bcdfghjklm" for b in "aeiouy"]
    phones = [Z if n % 3 == 0 else f"646-555-{1000 + 37 * n}" for n in range(len(names))]
    others = {"Name": [f"{name} {name}son" for name in names], "Phone": phones}
    columns = {"Name": ["Ann Lee"] * 3, "Phone": [X, Z, "000-000-0000"], "Mobile": [""] * 3}
    assert merged(columns, others=others)[1:] == [X, Z]
    assert dropped(columns, others=others) == []


def test_a_slot_that_is_emptied_loses_its_label():
    columns = {
        "Phone 1 - Label": ["Mobile", ""],
        "Phone 1 - Value": [X, ""],
        "Phone 2 - Label": ["", "Work"],
        "Phone 2 - Value": ["", X],
    }
    assert merged(columns) == ["Mobile", X, "", ""]
    assert dropped(columns) == [("Phone 2 - Label", "Work")]


def test_a_column_of_several_addresses_takes_all_the_rest():
    columns = {"Email": [A, B, C], "Additional email addresses": ["", A, ""]}
    email, others = merged(columns)
    assert (email, sorted(others.split(";"))) == (C, [A, B])


def test_a_cell_of_several_numbers_is_taken_number_by_number():
    assert merged({"Phone 1": [f"{X} ::: {Y}", X], "Phone 2": ["", Y]}) == [X, Y]
    assert merged({"Phone 1": [f"{X} ::: {Y}"] * 2, "Phone 2": ["", ""]}) == [f"{X} ::: {Y}", ""]


def test_what_finds_no_slot_is_listed():
    columns = {"Phone": [X, Y, Z, "ask at the desk"], "Mobile": [""] * 4}
    assert merged(columns) == [Z, Y]
    assert ("Phone", X) in dropped(columns)


def test_a_refusal_moves_with_its_address():
    columns = {
        "Email": [A, B],
        "Email Opt Out": ["true", "false"],
        "Email 2": ["", ""],
        "Email 2 Opt Out": ["false", "false"],
    }
    assert merged(columns, others={"Email 2 Opt Out": ["true"]}) == [B, "true", A, "true"]


def test_a_slot_with_a_rule_keeps_it_and_the_others_take_the_rest():
    columns = {"Email": [A, B], "Email 2": ["", A]}
    assert merged(columns, {"Email": "first"}) == [A, B]
    assert merged(columns, {"Email": "all"}) == [f"{A}; {B}", ""]
    assert merged({"Email": [A, ""], "Email 2": ["", A]}, {"*": "best"}) == [A, A]


@given(st.lists(st.tuples(*[st.sampled_from(["", A, B, C, "d@x.example"])] * 3), min_size=2))
def test_no_address_is_doubled_or_dropped_beside_a_free_slot(rows):
    columns = dict(zip(["Email", "Email 2", "Work Email"], zip(*rows, strict=True), strict=True))
    distinct = {cell for row in rows for cell in row} - {""}
    kept = list(filter(None, merged(columns)))
    assert len(kept) == min(len(distinct), 3)
    assert sorted(kept + [value for _, value in dropped(columns)]) == sorted(distinct)


@pytest.mark.parametrize(
    ("name", "cells", "united"),
    [
        ("Tags", ["VIP, new", "vip, trade"], "VIP, new, trade"),
        ("Tags", ["VIP", "n/a", "trade"], "VIP, trade"),
        ("Categories", ["a;b", "c"], "a;b;c"),
        ("Labels", ["a ::: * mine", "b ::: * mine"], "a ::: * mine ::: b"),
        ("TAGS", ['"a, b","c"', '"c","d"'], '"a, b","c","d"'),
        ("Schlagwörter", ["a|b", "b|c"], "a|b|c"),
        ("lists", ['["a", "b"]', '["c"]', "[]"], '["a", "b", "c"]'),
        ("Products owned", ["saw; drill", "saw", "drill", "lathe"], "saw; drill; lathe"),
    ],
)
def test_lists_are_united_with_their_own_separator(name, cells, united):
    assert (merged({name: cells}), dropped({name: cells})) == ([united], [])


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Name", ["Lee, Ann", "Lee"]),
        ("Location", ["Austin, TX", "Dallas, TX"]),
        ("Category", ["Toys", "Books"]),
        ("Number of tags", ["1", "2"]),
    ],
)
def test_other_columns_are_no_lists(name, cells):
    assert merging({name: cells}).rules == {}
