import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzydedup.text.normalize import normalize, origins


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("memory stick", "memory stick"),
        ("  USB\tMemory \n Stick ", "usb memory stick"),
        ("Müller Straße", "muller strasse"),
        ("Mu\u0308ller", "muller"),
        ("ＷＨ－１０００", "wh-1000"),
        ("Łódź Ærø İstanbul", "lodz aero istanbul"),
        ("Levi’s® 1½″", "levi's 1 1/2\""),
        ("Ёлка Йод", "елка йод"),
        ("ΟΔΌΣ", "οδοσ"),
        ("ｶﾞｲﾄﾞ", "ガイド"),
        ("한국어", "한국어"),
        ("ข้าว", "ข้าว"),
        ("किताब", "किताब"),
        ("كِتَاب ٣", "كتاب 3"),
        ("soft\u00adware", "software"),
    ],
)
def test_folds(text, expected):
    assert normalize(text) == expected


def test_origins_point_into_the_original():
    assert origins(" Aß  e\u0301 ") == [(1, 2), (2, 3), (2, 3), (3, 4), (5, 7)]


@settings(derandomize=True, max_examples=300)
@given(st.text() | st.text("aÉß½™ \u0301\u0306иｶﾞ\u1100\u1161\u11a8\u200b¨"))
def test_every_normalised_character_has_an_origin(text):
    spans = origins(text)
    assert len(spans) == len(normalize(text))
    assert spans == sorted(spans)
