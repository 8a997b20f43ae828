"""Which columns hold one attribute, which follow from others, and which are about the record."""

import random

import pytest

from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.profile.profiler import profile, sample_rows
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.text.column import encode_columns
from sample_data import COMPANY_COLUMNS, CONTACT_COLUMNS, make_companies, make_contacts


def profile_of(records):
    rows = [list(record.values()) for record in records]
    return profile(sample_rows(encode_columns(list(records[0]), [rows])), Settings())


def fields_of(records):
    return {field.column: field for field in reversed(profile_of(records).fields)}


def as_records(header, table):
    return [dict(zip(header[1:], row[1:], strict=True)) for row in table[0]]


@pytest.fixture(scope="module")
def contacts():
    return as_records(CONTACT_COLUMNS, make_contacts(800, seed=2))


@pytest.fixture(scope="module")
def companies():
    return as_records(COMPANY_COLUMNS, make_companies(400, seed=2))


def test_a_rows_own_addresses_and_numbers_are_pooled_but_not_a_fax(contacts):
    fields = fields_of([c | {"fax": f"212-555-{n:04}"} for n, c in enumerate(contacts)])
    assert fields["email"].columns == ["email", "other_emails"]
    assert fields["phone"].columns == ["phone", "mobile"]
    assert fields["fax"].columns == ["fax"]


def test_columns_that_two_sources_fill_in_turn_are_one(companies):
    stacked = [
        {"issuer": c["name"] * (n % 2), "security": c["name"] * (1 - n % 2), "city": c["city"]}
        for n, c in enumerate(companies)
    ]
    assert fields_of(stacked)["issuer"].columns == ["issuer", "security"]


def test_a_firms_id_and_name_are_one_fact(contacts):
    fields = profile_of(contacts).fields
    follows = {(f.column, fields[f.determiner].column) for f in fields if f.determiner >= 0}
    assert follows & {("company", "company_id"), ("company_id", "company")}


def test_owners_statuses_and_activity_are_no_evidence_whatever_they_are_called(contacts):
    draw = random.Random(1).choice
    more = [
        c | {"Betreuer": draw(["Ada Finch", "Omar Reyes"]), "seit": draw(contacts)["last_activity"]}
        for c in contacts
    ]
    ignored = {use.column for use in profile_of(more).decisions if not use.kind}
    assert ignored == {"owner", "status", "last_activity", "Betreuer", "seit"}


def test_what_tells_fathers_from_sons_is_kept_in_a_list_with_no_duplicates(people):
    header, rows, _ = people
    fathers = [dict(zip(header, row, strict=True)) for row in rows[:60]]
    sons = [f | {"birth_date": f"2001-03-{n % 28 + 1:02}"} for n, f in enumerate(fathers)]
    assert fields_of(fathers + sons)["birth_date"].role == Role.PERSONAL


def test_firms_that_sometimes_name_a_contact_are_not_a_list_of_people(companies, contacts):
    rows = [
        {"supplier": firm["name"]}
        | {k: person[k] * (n % 3 > 0) for k in ("first_name", "last_name")}
        for n, (firm, person) in enumerate(zip(companies, contacts, strict=False))
    ]
    assert fields_of(rows)["supplier"].role == Role.NAME
    assert fields_of(contacts)["first_name"].role == Role.NAME


def test_a_second_name_is_a_surname_where_its_values_are(contacts):
    rows = [{"first_name": c["first_name"], "second_name": c["last_name"]} for c in contacts]
    assert fields_of(rows)["second_name"].kind == "surname"


def test_a_first_name_beside_the_full_name_counts_once(contacts):
    rows = [
        {"name": "{first_name} {last_name}".format(**c), "first": c["first_name"]} for c in contacts
    ]
    assert profile_of(rows).decisions[1].reason == 'repeats "name"'


def test_two_unnamed_angles_are_a_point_with_x_as_the_longitude(companies):
    rows = [
        {"name": c["name"], "x": f"{-80 + n / 997:.6f}", "y": f"{40 + n / 991:.6f}"}
        for n, c in enumerate(companies)
    ]
    point = fields_of(rows)["y"]
    assert (point.kind, point.columns) == ("coordinates", ["y", "x"])


@pytest.mark.parametrize("header", ["Kundennummer", "Order #", "Invoice No"])
def test_a_number_that_never_repeats_is_a_row_id(contacts, header):
    rows = [{header: str(10_000 + 7 * n), "email": c["email"]} for n, c in enumerate(contacts)]
    assert profile_of(rows).decisions[0].reason == "a row id"
