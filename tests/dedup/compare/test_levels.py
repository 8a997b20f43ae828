"""Cleaning and comparing, one kind at a time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzydedup.dedup.clean.records import prepare
from fuzzydedup.dedup.compare.kernels import values as kernel
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.personal_names import split_name
from fuzzydedup.dedup.levels import Level
from fuzzydedup.text.column import encode_columns
from fuzzydedup.text.dates import writes_day_first


def levels(fields, first, second):
    columns = encode_columns([field.column for field in fields], [[first, second]])
    rows = np.arange(2, dtype=np.int32)
    comparer = comparer_for(prepare(columns, fields), fields)
    forward, backward = compare(comparer, rows, 1 - rows) >> 4
    assert forward.tolist() == backward.tolist()
    return [Level(level).name for level in forward]


@pytest.mark.parametrize(
    ("kind", "a", "b", "level"),
    [
        ("given", "RENÉE", "renee", "SAME"),
        ("given", "Dr. Ann", "Ann", "SAME"),
        ("given", "William", "Bill", "VARIANT"),
        ("given", "Katherine", "Kahterine", "TYPO"),
        ("given", "J.", "Jane", "PART"),
        ("given", "J.", "Anne", "DIFFERENT"),
        ("given", "Mario", "Maria", "LOOKALIKE"),
        ("given", "Tim", "Tom", "LOOKALIKE"),
        ("given", "王小明", "王小红", "SIMILAR_2"),
        ("surname", "Blöd", "Bloed", "VARIANT"),
        ("surname", "O'Brien", "OBRIEN", "SAME"),
        ("surname", "Smith Jr.", "Smith", "SAME"),
        ("surname", "Smith-Okafor", "Okafor", "CONTAINED"),
        ("surname", "Null", "Null", "SAME"),
        ("surname", "n/a", "n/a", "BLANK"),
        ("suffix", "Jr", "Sr", "DIFFERENT"),
        ("gender", "Female", "F", "SAME"),
        ("gender", "1", "2", "DIFFERENT"),
        ("gender", "M", "other", "BLANK"),
        ("title", "Mr.", "Ms", "DIFFERENT"),
        ("title", "Mr & Mrs", "Mrs", "BLANK"),
        ("email", "ann7@example.com", "ann12@example.com", "NUMBER"),
        ("email", "info@example.com", "info@post.test", "DIFFERENT"),
        ("organisation", "Acme, Inc.", "ACME Ltd", "SAME"),
        ("organisation", "Acme L.L.C.", "The Acme Company", "SAME"),
        ("organisation", "Intl Paper", "International Paper", "SAME"),
        ("organisation", "Head Start North", "North Headstart", "VARIANT"),
        ("organisation", "Microsfot", "Microsoft", "TYPO"),
        ("organisation", "Bluebell Nursery Oakley", "Bluebell Nursery", "CONTAINED"),
        ("organisation", "Teddy Bear 3", "Teddy Bear 5", "NUMBER"),
        ("organisation", "Rocky II", "Rocky III", "NUMBER"),
        ("organisation", "Company", "Company", "SAME"),
        ("street", "12 North Oak Street, Apt 4", "12 N. Oak St #4", "SAME"),
        ("street", "12 Oak St", "12 Oak St Apt 4", "CONTAINED"),
        ("street", "12 Oak St", "870 Oak St", "NUMBER"),
        ("street", "123 Oak St", "132 Oak St", "LOOKALIKE"),
        ("phone", "+1 (555) 123-4567 ext. 12", "555.123.4567", "SAME"),
        ("phone", "+44 20 7946 0958", "020 7946 0958", "SAME"),
        ("phone", "123-4567", "555-123-4567", "CONTAINED"),
        ("phone", "000-000-0000", "000-000-0000", "BLANK"),
        ("phone", "999-999-9999", "555-123-4567", "BLANK"),
        ("email", "Ann.Lee+shop@Example.com", "ann.lee@example.com", "SAME"),
        ("email", "ann.lee@gmail.com", "annlee@gmail.com", "SAME"),
        ("email", "ann.lee@example.com", "annlee@example.com", "TYPO"),
        ("email", "ann.lee@example.com", "ann.lee@post.test", "SIMILAR_1"),
        ("email", "none@none.com", "none@none.com", "BLANK"),
        ("postcode", "28805.0", "28805", "SAME"),
        ("postcode", "00601", "601", "SAME"),
        ("postcode", "28805-1234", "28805", "SAME"),
        ("postcode", "SW1A 1AA", "sw1a1aa", "SAME"),
        ("date", "1980-03-12", "March 12th, 1980", "SAME"),
        ("date", "19800312", "12 Mar 80", "SAME"),
        ("date", "1980-03-25T00:00:00", "25.03.1980", "SAME"),
        ("date", "1980-03-12", "29292", "SAME"),
        ("date", "1980-03-12", "12/3/1980", "VARIANT"),
        ("date", "1900-01-01", "1/1/1900", "BLANK"),
        ("number", "1,200.50", "1200.5", "SAME"),
        ("number", "1.5", "15", "TYPO"),
        ("given", "Tony", "Anthony K.", "CONTAINED"),
        ("given", "Jean-Pierre", "Jean-Claude", "DIFFERENT"),
        ("given", "Ann & Bob", "Bob", "PART"),
        ("surname", "Иванов", "Ivanov", "SAME"),
        ("surname", "渡邊", "渡辺", "SAME"),
        ("organisation", "Marks &amp; Spencer", "Marks & Spencer", "SAME"),
        ("organisation", "Polbud Sp. z o.o.", "Polbud", "SAME"),
        ("organisation", "Northern Rivers Trust", "NRT", "PART"),
        ("organisation", "Croro Servicws", "Croro Services", "TYPOS"),
        ("product", "Wool Jumper Navy M", "Wool Jumper Navy L", "NUMBER"),
        ("website", "https://www.acme.example/about", "acme.example", "SAME"),
        ("website", "facebook.com/acme", "facebook.com/acne", "DIFFERENT"),
        ("unique", "DE 811 234 509", "811234509", "SAME"),
        ("year", "1841", "1842", "TYPO"),
        ("year", "1841", "1872", "DIFFERENT"),
        ("quantity", "$1,200.50", "1.200,50 €", "SAME"),
        ("quantity", "6.00 %", "6 %", "SAME"),
        ("quantity", "99.99", "100", "TYPO"),
        ("quantity", "-5", "5", "DIFFERENT"),
        ("job", "Sr. Marketing Mgr", "Senior Marketing Manager", "SAME"),
        ("text", "", "", "BLANK"),
        ("text", "---", "---", "BLANK"),
    ],
)
def test_two_values_agree_as_a_person_would_say(kind, a, b, level):
    assert levels([Field("x", kind)], [a], [b]) == [level]


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        (["Okafor", "Ann"], ["VARIANT", "VARIANT"]),
        (["Okafro", "Ann"], ["VARIANT", "TYPO"]),
        (["Okafor", ""], ["BLANK", "VARIANT"]),
        (["Okafor", "A"], ["VARIANT", "PART"]),
        (["Okafor", "Zed"], ["DIFFERENT", "DIFFERENT"]),
    ],
)
def test_swapped_name_columns_are_read_crosswise(second, expected):
    fields = [Field("first", "given", partner=1), Field("last", "surname")]
    assert levels(fields, ["Ann", "Okafor"], second) == expected


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Dr. Ann M. de Wit", ("ann m", "de wit")),
        ("de Wit, Ann", ("ann", "de wit")),
        ("John Smith, Jr.", ("john", "smith")),
        ("SMITH, John A., MD", ("john a", "smith")),
        ('Robert "Bob" Lee, PhD', ("robert\x1fbob", "lee")),
        ("Ann Lee (nee Okafor)", ("ann", "lee\x1fokafor")),
        ("Bob and Ann Lee", ("ann ⅋ bob", "lee")),
        ("Ann Lee c/o Bob Day", ("ann", "lee")),
        ("Cher", ("cher", "")),
        ("", ("", "")),
    ],
)
def test_a_full_name_is_split(name, parts):
    assert split_name(name) == parts


@pytest.mark.parametrize(
    ("point", "level"),
    [
        ("53.79648, -1.54785", "SAME"),
        ("POINT (-1.54785 53.79648)", "SAME"),
        ("53.79708, -1.54785", "TYPOS"),  # 67 m
        ("53.79648, 1.54785", "DIFFERENT"),
        ("0.000, 0.000", "BLANK"),
    ],
)
def test_points_agree_by_their_distance(point, level):
    assert levels([Field("x", "coordinates", slots=2)], ["53.79648,-1.54785"], [point]) == [level]


def test_a_column_decides_between_day_first_and_month_first():
    assert writes_day_first(["25/03/1980", "01/02/1990", "may 5 1990", "5 ab 1990"])
    assert not writes_day_first(["03/25/1980", "01/02/1990"])


def test_the_kernels_number_the_levels_as_python_does():
    assert [getattr(kernel, level.name) for level in Level] == list(Level)


_TEXT = st.text(st.sampled_from("ab1 0.,@+-/'éß²٣王\0\ud800") | st.characters(), max_size=90)


@settings(max_examples=150)
@given(_TEXT, _TEXT, st.integers(1, 6))
def test_any_text_compares_the_same_from_either_side_and_equals_itself(a, b, repeats):
    fields = [Field(kind, kind) for kind in KINDS if kind != "name"]
    fields += [Field(f"{part} part", part, is_part=True) for part in ("given", "surname", "suffix")]
    first, second = [a * repeats] * len(fields), [b * repeats] * len(fields)
    levels(fields, first, second)
    assert set(levels(fields, first, first)) <= {"SAME", "BLANK"}
