import pytest

from fuzzydedup.dedup.kinds.headers import hint_of
from fuzzydedup.dedup.profile.profiler import profile, sample_rows
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import UsageError
from fuzzydedup.text.column import encode_columns

CUSTOMER_KINDS = ["given", "surname", "email", "phone", "street", "place", "postcode", "date", None]


def profile_of(header, rows, **settings):
    return profile(sample_rows(encode_columns(header, [rows])), Settings(**settings))


def kinds(header, rows, **settings):
    return {d.column: d.kind for d in profile_of(header, rows, **settings).decisions}


@pytest.fixture(scope="module")
def few(people):
    header, rows, _ = people
    state = header.index("state")
    return header[:state] + header[state + 1 :], [r[:state] + r[state + 1 :] for r in rows[:600]]


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("firstName", "given"),
        ("first_and_last_name", "full name"),
        ("Prénom", "given"),
        ("LAST_NAME_2", "surname"),
        ("E-Mail Address", "email"),
        ("Company Name", "organisation"),
        ("date_of_birth", "birth"),
        ("birth_place", "birthplace"),
        ("Straße", "street"),
        ("street_number", "house"),
        ("created_at", "provenance"),
        ("hotel", None),
        ("paid", None),
    ],
)
def test_a_columns_name_gives_a_hint(name, hint):
    assert hint_of(name) == hint


def test_kinds_come_from_names(few):
    assert list(kinds(*few).values()) == CUSTOMER_KINDS


def test_kinds_come_from_values_when_names_say_nothing(few):
    header, rows = few
    found = list(kinds([f"c{n}" for n in range(len(header))], rows).values())
    assert found[5] in ("place", "category")
    assert found[:5] + found[6:] == CUSTOMER_KINDS[:5] + CUSTOMER_KINDS[6:]


def test_names_in_no_list_are_found_by_their_shape(few):
    rows = [[row[0][::-1] + "q", row[1][::-1] + "q", row[4]] for row in few[1]]
    assert list(kinds(["etunimi", "sukunimi", "x"], rows).values()) == [
        "given",
        "surname",
        "street",
    ]


def test_a_name_that_its_values_belie_is_not_believed(few):
    rows = [[row[0], "yes" if n % 3 else "no"] for n, row in enumerate(few[1])]
    assert kinds(["first_name", "email"], rows)["email"] == "category"


def test_what_says_nothing_about_the_entity_is_ignored(few):
    rows = [
        [*row[:2], f"{row[0]} {row[1]}", f"R{n:05}", f"list{n % 3}.csv", row[-1], "US", ""]
        for n, row in enumerate(few[1])
    ]
    decided = profile_of(["first", "last", *"abcdef"], rows).decisions
    assert [d.kind for d in decided] == ["given", "surname", *[None] * 6]
    assert [d.reason.split()[-1] for d in decided[3:]] == [
        "id",
        "made",
        "timestamp",
        "same",
        "empty",
    ]
    assert decided[2].reason.startswith("repeats")


def test_a_dummy_value_on_many_rows_is_a_placeholder(few):
    header, rows = few
    rows = [[*r[:2], "front@desk.example" if n % 9 == 0 else r[2]] for n, r in enumerate(rows)]
    [email] = (f for f in profile_of(header[:3], rows).fields if f.kind == "email")
    assert len(email.placeholders) == 1


def test_one_entitys_value_on_many_rows_is_no_placeholder(few):
    header, rows = few
    rows = [r[:4] for r in rows] + [["Ann", "Lee", "al@x.example", str(n)] for n in range(80)]
    assert not any(field.placeholders for field in profile_of(header[:4], rows).fields)


def test_settings_overrule_the_profile(few):
    overruled = kinds(*few, fields={"CITY": "text", "signed_up": "date"}, ignore=["phone"])
    assert (overruled["city"], overruled["signed_up"]) == ("text", "date")
    assert (overruled["phone"], overruled["email"]) == (None, "email")
    named = kinds(*few, fields={"email": None, "city": "text"})
    assert {column for column, kind in named.items() if kind} == {"email", "city"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fields": {"a": "fone"}}, 'The nearest is "phone"'),
        ({"fields": {"c": None}}, 'no column "c"'),
        ({"fields": {"a": None}, "ignore": ["a"]}, "both to be compared and to be ignored"),
        ({"ignore": ["a", "b"]}, "Every column is ignored"),
        ({"threshold": 1.5}, "above 0 and below 1"),
        ({"threshold": float("nan")}, "above 0 and below 1"),
        ({"workers": 0}, "at least one worker"),
    ],
)
def test_senseless_settings_are_refused(settings, message):
    with pytest.raises(UsageError, match=message):
        profile_of(["a", "b"], [["x", "y"]], **settings)
