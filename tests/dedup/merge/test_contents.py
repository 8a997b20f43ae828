"""Columns that are merged by what they hold."""

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import fuzzydedup as fd
from fuzzydedup.text.garbled import ungarbled
from tests.dedup.merge.cluster import dropped, merged, merging


def stacked(*tables):
    """The merge of one row of each table, which all have the key a."""
    keyed = (
        [{"key": "a" if n == 0 else f"b{place}{n}"} | row for n, row in enumerate(table)]
        for place, table in enumerate(tables)
    )
    return next(fd.dedup(*keyed, fields=["key"], max_edits=0).merged()).record


@pytest.mark.parametrize("name", ["Contact by email", "Contact me via SMS", "Kontakt per Post"])
def test_a_name_that_only_asks_about_a_channel_is_consent(name):
    assert merged({name: ["Yes", "Yes", "No"]}) == ["No"]


@pytest.mark.parametrize(
    ("flag", "detail", "value", "notes"),
    [
        ("Is Deceased", "Deceased Date", "2024-10-30", 0),
        ("Has allergy", "Allergy", "nuts", 0),
        ("Is Deceased", "Date of Death", "2024-10-30", 1),
    ],
)
def test_a_flag_goes_with_the_cell_that_bears_it_out(flag, detail, value, notes):
    result = merging({flag: ["0", "0", "1"], detail: ["", "", value]})
    assert [next(result).record[flag], *result, len(result.notes)] == ["1", notes]


@pytest.mark.parametrize(
    "columns",
    [
        {"Deceased": ["No", "Yes"], "Birthdate": ["1940-01-01", ""]},
        {"Deceased": ["No", "Yes"], "Last Gift Date": ["2020-01-01", ""]},
        {"Gift Aid": ["No", "Yes"], "Last Gift Amount": ["", "50"]},
        {"Bad Address": ["No", "Yes"], "Address": ["1 Oak St", ""]},
    ],
)
def test_a_cell_that_is_filled_by_chance_settles_no_flag(columns):
    result = merging(columns)
    assert [entity.record[next(iter(columns))] for entity in result] == ["Yes"]
    assert "says both Yes and No" in result.notes[0]


def test_a_flag_that_is_off_can_be_borne_out_too():
    columns = {"Active": ["yes", "yes", "no"], "Left on": ["", "", "2024-10-30"]}
    assert merged(columns, others={"Active": ["yes"]})[0] == "no"


def test_a_conflict_with_no_known_cautious_side_is_named_with_the_rule_that_settles_it():
    columns = {"Tax Exempt": ["Yes", "No"], "Hat": ["red", ""]}
    for keep, count in ((None, 1), ({"Tax Exempt": "prefer:Yes"}, 0)):
        result = merging(columns, keep)
        list(result)
        assert sum("--keep 'Tax Exempt=prefer:Yes'" in note for note in result.notes) == count


@pytest.mark.parametrize(
    ("name", "cells", "kept"),
    [
        ("Create Date", ["2019-01-02 17:46", "2019-01-02 09:00", "2023-01-01 10:00"], 1),
        ("first_order_at", ["3 May 2021", "0/0/00", "4 June 2020"], 2),
        ("Member since", ["2011", "2019", "2019"], 0),
        ("Last Gift Date", ["8/9/2025", "1/17/2016", "1/17/2016"], 0),
        ("LastModified__c", ["2020-01-01", "2020-01-01", "2024-06-01"], 2),
        ("Birthday", ["1980-01-01", "1990-01-05", "1990-01-05"], 1),
        ("Registration Expires", ["2027-01-01", "2027-01-01", "2019-01-01"], 0),
        ("Recreation Pass", ["2027-01-01", "2027-01-01", "2019-01-01"], 0),
        ("Letzte Spende", ["01.12.2024", "05.03.2024"], 0),
        ("Dernier don", ["1 juin 2025", "15 décembre 2016"], 0),
        ("Last Gift Date", ["Feb 2025", "2016-03", "never", "n/a"], 0),
        ("First gift", ["2000", "1950", "2000"], 0),
    ],
)
def test_a_first_date_takes_the_earliest_and_a_last_the_latest(name, cells, kept):
    assert merged({name: cells}) == [cells[kept]]


def test_what_goes_with_a_last_date_comes_from_its_row():
    columns = {
        "Last Gift Date": ["2016-01-17", "2025-08-09", "2016-01-17"],
        "Last Gift Amount": ["500.00", "20.00", "500.00"],
        "Last Name": ["Lee", "Li", "Lee"],
    }
    assert merged(columns) == ["2025-08-09", "20.00", "Lee"]
    days = ["2016-01-17", "2025-08-09"]
    assert merged({"Date of Last Gift": days, "Last Gift": ["500", "20"]})[1] == "20"
    assert merged({"Last Gift Date": days, "Last Gift Amount": ["500", ""]})[1] == ""
    assert (
        merged({"Registered": days, "Registered Address": ["1 Oak St", "9 Elm Rd"]})[1]
        == "9 Elm Rd"
    )


@pytest.mark.parametrize(
    ("name", "cells", "kept"),
    [
        (
            "Tags",
            ["vip, donor, gala, board", "vip, donor, gala, golf"],
            "vip, donor, gala, board, golf",
        ),
        ("Marketing consent", ["I agree to get your emails.", "I do not want any emails."], 1),
        ("Lead Source", ["Referred by a friend", "Found us on the web"], 0),
        ("Status Description", ["Active", "Lapsed"], 1),
        ("Delivery Note", ["DN-1001", "DN-1002"], 1),
    ],
)
def test_lists_consent_labels_and_codes_are_no_notes(name, cells, kept):
    assert merged({name: cells}) == [kept if isinstance(kept, str) else cells[kept]]


@pytest.mark.parametrize("name", ["Notes", "Description", "Internal comment", "Diet"])
def test_notes_are_joined_and_none_is_taken_for_consent(name):
    notes = ["Severe nut allergy; tell the caterer.", "Do not call before five, she works nights."]
    columns = {"First name": ["Ann"] * 4, name: [*notes, "n/a", notes[0].upper()]}
    assert (merged(columns)[1], dropped(columns)) == ("\n".join(notes), [])
    assert merged({"Notes": ["\n".join(notes), notes[1]]}) == ["\n".join(notes)]


def test_short_notes_are_told_from_labels_by_not_coming_again():
    notes = ["Allergic to all nuts", "Needs a seat near the door"]
    others = [f"Came with {count} of her friends" for count in range(2, 9)]
    columns = {"Needs": notes, "First name": ["Ann"] * 2}
    names = ["Bob", "Carl", "Dora", "Eve", "Fred", "Gina", "Hugo"]
    once, often = ({"Needs": others * times, "First name": names * times} for times in (1, 3))
    assert merged(columns, others=once)[0] == "\n".join(notes)
    assert merged(columns, others=often)[0] in notes


def test_a_products_descriptions_are_not_joined():
    columns = {
        "Product name": ["Oak Desk 120", "Oak Desk 120"],
        "Description": ["A desk of solid oak.", "A desk of solid oak, with a drawer."],
    }
    assert merged(columns)[1] == columns["Description"][1]


@pytest.mark.parametrize(
    "names",
    [
        "Billing Street,Billing City,Billing Zip,Shipping Street,Shipping City,Shipping Zip",
        "Address,City,Zip,Postal Address,Postal City,Postal Zip",
        "Street,City,Postcode,Work Street,Work City,Work Postcode",
        "Address 1 - Street,Address 1 - City,Address 1 - Zip,Address 2 - Street,Address 2 - City,"
        "Address 2 - Zip",
    ],
)
def test_each_address_merges_on_its_own(names):
    rows = [
        ["12 Alder St", "Salem", "97301", "", "", ""],
        ["12 Alder St", "Salem", "97301", "5 Pine Ct", "Bend", "97701"],
        ["77 Lakeshore Boulevard", "Eugene", "", "800 Dock Rd", "Astoria", ""],
        ["", "", "", "800 Dock Rd", "Astoria", ""],
    ]
    columns = dict(zip(names.split(","), zip(*rows, strict=True), strict=True))
    assert merged(columns) == ["12 Alder St", "Salem", "97301", "800 Dock Rd", "Astoria", ""]


@pytest.mark.parametrize(
    "names",
    [
        "Street Address,Supplemental Address 1,City",
        "Straße,Adresszusatz,Ort",
        "Mailing Street,Apt,City",
        "Address line 1,Address line 2,City",
        "Address1,Address2,Town",
    ],
)
def test_the_lines_of_one_address_stay_together(names):
    rows = [["12 Alder St", "", "Salem"]] * 2 + [["800 Dock Rd", "Flat 4", "Astoria"]]
    columns = dict(zip(names.split(","), zip(*rows, strict=True), strict=True))
    assert merged(columns) == rows[0]


def test_addresses_that_share_their_cells_are_all_kept():
    columns = {
        "Address 1 - Street": ["14 Elm St ::: 3 Shore Rd", "3 Shore Road", "9 Mill Lane"],
        "Address 1 - City": ["Boston ::: Truro", "Truro", "Hull"],
        "Address 1 - Postal Code": ["02134 ::: ", "02666", ""],
    }
    streets, cities = "14 Elm St ::: 3 Shore Rd ::: 9 Mill Lane", "Boston ::: Truro ::: Hull"
    assert (merged(columns), dropped(columns)) == ([streets, cities, "02134 ::: 02666 ::: "], [])


@pytest.mark.parametrize(
    ("name", "sound", "junk"),
    [
        ("First name", "Hélène", "HÃ©lÃ¨ne"),
        ("City", "Besançon", "BesanÃƒÂ§on"),
        ("Company", "O’Neil & Sons", "Oâ€™Neil & Sons"),
        ("Last name", "Иванов", "Ð˜Ð²Ð°Ð½Ð¾Ð²"),
        ("Company", "Smith & Co", "Smith &amp; Co"),
        ("Last name", "Nuñez", "Nu?ez"),
        ("Name", "Al Roe", "alexander.roe@example.org"),
        ("Company", "Acme", "https://www.acme.example"),
    ],
)
def test_junk_loses_however_long_and_common_it_is(name, sound, junk):
    assert merged({name: [junk, sound, junk]}) == [sound]


@pytest.mark.parametrize("text", ["groß…", "CAFÉ®", "NÃO", "Ângela", "où ça"])
def test_sound_text_is_not_taken_for_garbled(text):
    assert ungarbled(text) == text


@pytest.mark.parametrize(
    "whole",
    [
        ("Ruben Kuipers", ""),
        ("", "Kuipers, Ruben"),
        ("Ruben Kuipers", "Kuipers"),
        ("Ruben", "Ruben Kuipers"),
        ("Rubens Kuypers", ""),
    ],
)
def test_a_whole_name_does_not_win_a_column_for_one_part(whole):
    names = [whole, ("Ruben", "Kuipers"), whole]
    columns = dict(zip(("First name", "Last name"), zip(*names, strict=True), strict=True))
    assert merged(columns) == ["Ruben", "Kuipers"]


def test_a_double_name_is_no_whole_name():
    columns = {"First name": ["Mary", "Mary Lee", "Mary Lee"], "Last name": ["Lee", "Roe", "Roe"]}
    assert merged(columns) == ["Mary Lee", "Roe"]
    assert merged({"Prénom": ["Léa", "Léa Petit"], "Nom": ["Petit", ""]}) == ["Léa", "Petit"]


@pytest.mark.parametrize("name", ["Export Date", "SystemModstamp", "Last Activity"])
def test_two_exports_of_one_account_are_copies(name):
    columns = {"Total Spent": ["658.06"] * 2, name: ["2024-01-01", "2024-02-01"]}
    assert merged(columns)[0] == "658.06"


def test_a_workbooks_number_has_a_point_whatever_stands_beside_it(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "accounts.xlsx") as book:
        sheet = book.add_worksheet()
        for place, row in enumerate([("key", "Balance"), ("a", 950), ("a", 1.125)]):
            sheet.write_row(place, 0, row)
    entity = next(fd.dedup(path, fields=["key"], max_edits=0).merged())
    assert entity.record["Balance"] == "951.125"


def test_a_file_that_lacks_a_column_refuses_nothing():
    subscribers = [{"Subscribed": "yes"}, {"Subscribed": ""}]
    assert stacked(subscribers, [{"Hat": "red"}])["Subscribed"] == "yes"
    assert stacked(subscribers, subscribers[::-1])["Subscribed"] == ""


def test_each_files_numbers_and_dates_are_read_as_it_writes_them():
    english = [{"Total Spent": "19.99", "Last order": "03/04/2024"}] + [
        {"Total Spent": f"{n}.50", "Last order": "12/25/2020"} for n in range(3)
    ]
    german = [{"Total Spent": "1.200", "Last order": "02/05/2024"}]
    german.append({"Total Spent": "950", "Last order": "25/12/2020"})
    record = stacked(english, german)
    assert (record["Total Spent"], record["Last order"]) == ("1219.99", "02/05/2024")


def test_equal_gifts_on_different_days_both_count_and_copies_are_named():
    columns = {"Total Gifts": ["$250.00"] * 2, "Donor ID": ["7", "8"]}
    assert merged(columns | {"Gift date": ["2024-01-05", "2025-03-09"]})[0] == "$500.00"
    result = merging(columns)
    assert [entity.record["Total Gifts"] for entity in result] == ["$250.00"]
    assert "--keep 'Total Gifts=sum' counts every row" in result.notes[0]


@pytest.mark.parametrize(
    ("name", "cells", "is_named"),
    [
        ("Gift Amount", ["250", "250"], True),
        ("Pledge", ["$250.00", "$40.00"], True),
        ("Pledge", ["$250.00", ""], False),
        ("Age", ["41", "42"], False),
        ("GPA", ["3.50", "3.75"], False),
        ("Room", ["R12", "R14"], False),
        ("Annual Revenue", ["250000", "100000"], True),
    ],
)
def test_money_that_is_not_added_up_is_named(name, cells, is_named):
    result = merging({name: cells})
    list(result)
    assert any(f"{name} in 1 merged row" in note for note in result.notes) == is_named


def test_a_custom_field_is_a_slot():
    columns = {"Email": ["a@x.example", "b@x.example"], "Email_2__c": ["", ""]}
    assert sorted(merged(columns)) == ["a@x.example", "b@x.example"]


PHONES = [
    "+1 207 946 0958",
    "+44 20 7946 0958",
    "+31 207 946 0958",
    "+1 207 946 0958 x12",
    "ask Jo",
]
EMAILS = ["a.b@gmail.com", "ab@gmail.com", "a.b+shop@gmail.com", "a.b@x.example", "at the desk"]
DISTINCT = {
    "Phone": PHONES,
    "Mobile": PHONES,
    "Fax": PHONES,
    "Email": EMAILS,
    "Email 2": EMAILS,
    "Voucher": ["aB3x", "Ab3X", "ab3X", "aB3xQ"],
    "Coupon": ["aBxq", "AbXq"],
    "Link": ["https://x.example/aB3x", "https://x.example/Ab3X"],
    "Country": ["NA", "ZA", "BW", "US"],
    "First name": ["Ann", "Anne", "Annabel Lee", "Null", "ann@x.example", "Ren?e"],
    "Last name": ["Lee", "Li", "Lee Ann", "Null"],
    "Company": ["Acme Inc", "Acme GmbH", "Acme 2", "Ac me"],
    "Street": ["4 Elm Rd", "4 Elm St", "4a Elm Rd", "14 Elm Rd", "4 Elm Rd Apt 2", "1/4 Elm Rd"],
    "Shipping Street": ["9 Oak St", "9 Oak St ::: 2 Bay Rd", "3 Ash Ln"],
    "Zip": ["02134", "02134-1000", "02134-2000", "2135"],
    "Created": ["2020-01-02", "2020-02-01", "2020-01-02 10:00", "2020-01-02 22:00", "soon"],
    "Notes": [
        "Call",
        "Call me",
        "Owes 5",
        "Owes -5",
        "Owes 1.5",
        "Owes 15",
        "Owes $5",
        "Type A+",
        "Type A-",
        "Door aB3x",
        "Door Ab3X",
        "Is she in?",
        "👍",
        "👎",
    ],
    "Tags": ["vip", "vip2", "aB3x", "Ab3X"],
    "Opt in": ["yes", "no", "ask first"],
    "Tax Exempt": ["yes", "no"],
    "Offset": ["5", "-5", "0.5", "50", "1234.56", "123456"],
    "Balance": ["10.00", "€7.00", "$3.00", "see invoice"],
}


@given(st.data())
def test_every_distinct_value_is_kept_added_up_or_listed(data):
    names = data.draw(st.lists(st.sampled_from(sorted(DISTINCT)), min_size=1, unique=True))
    size = data.draw(st.integers(2, 4))
    columns = {
        name: data.draw(
            st.lists(st.sampled_from(["", *DISTINCT[name]]), min_size=size, max_size=size)
        )
        for name in names
    }
    entity = next(merging(columns))

    def items(cell):
        return {
            item.strip()
            for item in cell.replace(":::", "\n").replace(";", "\n").replace(", ", "\n").split("\n")
        }

    for name, cells in columns.items():
        alike = [other for other in names if DISTINCT[other] is DISTINCT[name]]
        found = [entity.record[other] for other in alike]
        found += [value.value for value in entity.dropped if value.column in alike]
        missing = set().union(*map(items, cells)) - set().union({""}, *map(items, found))
        if name == "Balance" and missing:  # then they are in the sum
            total = float(entity.record[name].strip("$€"))
            assert total >= sum(float(text.strip("$€")) for text in missing)
        else:
            assert missing == set()
