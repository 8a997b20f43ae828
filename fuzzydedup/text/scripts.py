"""Bringing other scripts to one spelling. All text here is normalised.

Alphabets are always written in Latin letters, which loses nothing. Chinese and Japanese characters
are brought to one of their variant forms. They are romanised only in a column that is mostly Latin,
because many different names sound alike.
"""

import unicodedata
from collections.abc import Callable
from functools import cache

_ALPHABETS = ("CYRILLIC", "GREEK", "ARMENIAN", "GEORGIAN")
_ROMANISED = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL")
_MOST_CHARACTERS_KEPT = 1 << 16


class _Table(dict[int, str]):
    """A table for ``str.translate`` that fills itself with the characters met."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        self._convert = convert

    def __missing__(self, point: int) -> str:
        char = chr(point)
        converted = char if char.isascii() else self._convert(char)
        if len(self) < _MOST_CHARACTERS_KEPT:
            self[point] = converted
        return converted


def _latin(char: str) -> str:
    from anyascii import anyascii

    return anyascii(char).lower()


@cache
def _variant_forms() -> list[Callable[[str], str]]:
    from opencc import OpenCC

    return [OpenCC(name).convert for name in ("jp2t", "t2s")]


def _one_spelling(char: str) -> str:
    script = unicodedata.name(char, "")
    if script.startswith(_ALPHABETS):
        return _latin(char)
    if script.startswith("CJK"):
        for convert in _variant_forms():
            char = convert(char)
    return char


def _separated(char: str) -> str:
    if unicodedata.category(char)[0] in "PSZC":
        return " "
    return f" {char} " if unicodedata.east_asian_width(char) == "W" else char


def is_unspaced(char: str) -> bool:
    return unicodedata.name(char, "").startswith(_ROMANISED)


ONE_SPELLING = _Table(_one_spelling)
IN_LATIN = _Table(lambda char: _latin(char) if is_unspaced(char) else char)
SEPARATED = _Table(_separated)
"""Foreign punctuation goes, and an ideograph is a word."""
