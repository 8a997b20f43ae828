import pytest

import fuzzydedup as fd
from tests.helpers import read_csv

BLANK = dict.fromkeys(
    ["key", "first_name", "last_name", "email", "street", "city", "zip", "updated"], ""
)
OTHERS = [
    dict(zip(BLANK, row, strict=True))
    for row in [
        ["b", "John", "Hale", "jh@example.com", "4 Elm Road", "Dover", "19901", "2020-01-05"],
        ["c", "Mary", "Smith", "ms@example.com", "9 Oak Street", "Salem", "97301", "2021-03-09"],
        ["d", "Paul", "Smith", "ps@example.com", "7 Ash Lane", "Provo", "84601", "2019-11-20"],
    ]
]


def merged(keep=None, **columns):
    """The entity made of one cluster, which is given column by column."""
    rows = [
        BLANK | {"key": "a"} | dict(zip(columns, cells, strict=True))
        for cells in zip(*columns.values(), strict=True)
    ]
    return next(fd.dedup(rows + OTHERS, fields=["key"], max_edits=0).merged(keep)).record


@pytest.mark.parametrize(
    ("column", "values", "best"),
    [
        ("first_name", ["Bill", "William", "Bill"], "Bill"),
        ("first_name", ["William", "Bill"], "William"),
        ("first_name", ["J.", "James", "J"], "James"),
        ("first_name", ["John", "Jonh"], "John"),
        ("first_name", ["RENEE", "Renée", "renee", "Renee"], "Renée"),
        ("email", ["n/a", "al@example.com", "N/A", ""], "al@example.com"),
        ("email", ["", "n/a"], "n/a"),
    ],
)
def test_the_default_takes_the_most_agreed_most_complete_real_value(column, values, best):
    assert merged(**{column: values})[column] == best


def test_an_email_address_settles_a_spelling():
    record = merged(last_name=["Londum", "Londumm"], email=["c.londum@example.com", ""])
    assert record["last_name"] == "Londum"


def test_swapped_names_do_not_give_one_name_twice():
    record = merged(first_name=["John", "Smith"], last_name=["Smith", "John"])
    assert (record["first_name"], record["last_name"]) == ("John", "Smith")


@pytest.mark.parametrize(
    ("keep", "address"),
    [
        ({}, ["1 Mill St", "Reno", ""]),
        ({"street": "newest"}, ["22 Harbour Road", "Tampa", "33601"]),
    ],
)
def test_an_address_stays_together(keep, address):
    record = merged(
        keep,
        street=["1 Mill St", "1 Mill St", "22 Harbour Road"],
        city=["", "Reno", "Tampa"],
        zip=["", "", "33601"],
    )
    assert [record["street"], record["city"], record["zip"]] == address


@pytest.mark.parametrize(
    ("rule", "value"),
    [
        ("first", "a@x.example"),
        ("longest", "longest@x.example"),
        ("newest", "new@x.example"),
        ("newest:updated", "new@x.example"),
        ("all", "a@x.example; new@x.example; longest@x.example"),
    ],
)
def test_a_column_can_take_another_rule(rule, value):
    record = merged(
        {"email": rule},
        email=["", "a@x.example", "new@x.example", "longest@x.example", "a@x.example"],
        updated=["1 Jan 2025", "2019-05-01", "2/13/2024 1:05 PM", "2024-02-13 11:30", ""],
    )
    assert record["email"] == value


def test_every_row_is_in_one_entity_and_single_rows_are_untouched(cli, samples):
    given = {row["id"]: row for row in read_csv(samples / "customers.csv")}
    entities = cli("dedup", samples / "customers.csv", "--merged", "--raw").rows()
    sources = [entity["source_ids"].split(";") for entity in entities]
    assert sorted(id for ids in sources for id in ids) == sorted(given)
    assert len(entities) < len(given)
    for entity, ids in zip(entities, sources, strict=True):
        assert entity["id"] == ids[0]
        assert all(entity[name] in {given[id][name] for id in ids} for name in given[ids[0]])


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("given", "surnames", "email"),
    [
        (["Donna", "Friedthal"], ["Friedthal", "Donna"], "donnafriedthal@example.com"),
        (["Annabel", "Lee"], ["Lee", "Annabel"], "al@x.example"),
        (["Xiomara", "Quackenbush"], ["Quackenbush", "Xiomarra"], "xiomara.quackenbush@x.example"),
        (["Ugo", "Zwickenham"], ["Zwickenham", ""], ""),
    ],
)
def test_given_name_and_surname_are_chosen_together(given, surnames, email, step):
    record = merged(first_name=given[::step], last_name=surnames[::step], email=[email, email])
    assert (record["first_name"], record["last_name"]) == (given[0], surnames[0])


@pytest.mark.parametrize("options", [{}, {"ignore": ["state"]}, {"fields": ["name", "email"]}])
def test_an_address_stays_together_whatever_is_compared(options):
    names = ["name", "email", "birth_date", "street", "apartment", "city", "state"]
    rows = [
        ["Ann Lee", "ann@x.example", "1980-03-12", "1 Oak St", "4B", "York", "Pennsylvania"],
        ["Ann Lee", "ann@x.example", "1980-03-12", "9 Elm Rd", "", "Austin", "Texas"],
        ["Bob Ray", "bob@y.example", "1971-01-02", "5 Bay Rd", "", "Hull", "Ohio"],
    ]
    clusters = fd.dedup([dict(zip(names, row, strict=True)) for row in rows], **options)
    entity = next(clusters.merged())
    assert (len(entity.ids), list(entity.record.values())) == (2, rows[1])


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("column", "sound", "corrupt"),
    [
        ("email", "ann@example.com", "ann@example.comm"),
        ("email", "ann@example.com", "ann@example.com.com"),
        ("zip", "02134", "2134.0"),
        ("zip", "02134", "021344"),
        ("zip", "19901", "199011"),
    ],
)
def test_the_usual_shape_beats_a_longer_value(column, sound, corrupt, step):
    assert merged(**{column: [sound, corrupt][::step]})[column] == sound


def test_all_gives_each_value_once():
    emails = ["AL@X.EXAMPLE", "al@x.example ", "b@x.example", "al@x.example"]
    assert merged({"email": "all"}, email=emails)["email"] == "al@x.example; b@x.example"


@pytest.mark.parametrize("keep", ["newest", ["email=newest"], {"email": 1}])
def test_rules_must_be_a_mapping_of_text(keep):
    with pytest.raises(fd.UsageError, match="maps columns to rules"):
        merged(keep, email=["a@x.example"])
