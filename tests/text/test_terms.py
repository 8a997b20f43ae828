from unicodedata import normalize as normalize_unicode

import pytest

from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.terms import split_terms


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("WH-1000XM4", "wh 1000 xm 4"),
        ("Levi's 501", "levi s 501"),
        ("1-1/2 in. x 3.25 in.", "1 1/2 in x 3.25 in"),
        ("1,200 or 1,200.50 or 3,5 or .5 or 2.0", "1200 or 1200.50 or 3.5 or 0.5 or 2"),
        ("0,125 l", "0.125 l"),
        ("12/05/2020 920.123.45 HD7462/20", "12 05 2020 920 123 45 hd 7462 20"),
        ("Чайник 2л", "чайник 2 л"),
        ("हिंदी किताब।", "हिंदी किताब"),
        ("USB无线耳机", "usb 无 线 耳 机"),
        ("ข้าว", "ข้ า ว"),
        ("C# (C++11), A+ a+b x#2 S9+ no#", "c # c ++ 11 a + a b x 2 s 9 + no"),
        ("삼성 이어폰", normalize_unicode("NFD", "삼 성 이 어 폰")),
        ("?! _ 😀", ""),
    ],
)
def test_terms(text, terms):
    assert split_terms(normalize(text)) == terms.split()
