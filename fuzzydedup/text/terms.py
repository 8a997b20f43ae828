"""Split normalised text into terms: runs of letters, numbers, and unspaced characters.

Letters and digits part company, so "wh-1000xm4" and "wh1000 xm4" are both wh, 1000, xm, 4. A
decimal or a fraction is one term, in one spelling: "1,200.0" is 1200 and "3,5" is 3.5. Chinese,
Japanese and Thai mark no word ends, and Korean runs compounds and particles together, so each of
their characters, with its marks, is a term. So are the signs that make a name of a lone letter:
"c#" is c, # and "c++" is c, ++. A plus that ends a word is a term, as in "s21+", and the signs in
2'×4" are the terms ft, x and in.
"""

import re
import unicodedata
from functools import lru_cache

from fuzzydedup.text.scripts import ONE_SPELLING

_THOUSANDS = r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?(?!\d)"
# With a second separator it is a date or a code, whose parts are terms of their own.
_DECIMAL_OR_FRACTION = r"(?<!\d[.,/])(?:\d+[.,]\d+|\d\d?/\d\d?|(?<![\w.])\.\d+)(?![.,/]?\d)"
_SIGNS = r"(?<=(?<![a-zM])[a-z])(?:\+\+|[+#](?!\d))(?![a-z+#])"
_PLUS = r"(?<=[a-z\d])\+(?![a-z\d+])"
_MARKS = r"""(?<=\d)(?:''|"(?!\])|'(?![a-wyz]))|×|(?<=\d)\*(?=\d)"""
_MARKED = {'"': "in", "''": "in", "'": "ft", "×": "x", "*": "x"}
# Beyond ASCII the pattern reads a text's shape: "a" for a letter, "M" a mark, "U" unspaced.
_TERM = re.compile(
    rf"[a-z][a-zM]*|{_THOUSANDS}|{_DECIMAL_OR_FRACTION}|\d+|UM*|{_SIGNS}|{_PLUS}|{_MARKS}", re.ASCII
)
_IS_AS_SPELLED = re.compile(r"""[^.,'"*]*""").fullmatch
_TO_HIRAGANA = {point: point - 0x60 for point in range(ord("ァ"), ord("ヶ") + 1)}
_UNSPACED = (
    *("CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "HANGUL"),
    *("THAI", "LAO", "KHMER", "MYANMAR"),
)


@lru_cache(maxsize=1 << 15)
def _shape(char: str) -> str:
    if char.isascii() or char == "×":
        return char
    if unicodedata.category(char).startswith("M"):
        return "M"
    if not char.isalnum():
        return " "
    return "U" if unicodedata.name(char, "").startswith(_UNSPACED) else "a"


def is_unspaced(term: str) -> bool:
    """Whether a term is in a script that is written without spaces."""
    return not term.isascii() and _shape(term[0]) == "U"


def term_spans(text: str) -> list[tuple[int, int]]:
    """Where the terms of a normalised text are."""
    shape = text if text.isascii() else "".join(map(_shape, text))
    return [match.span() for match in _TERM.finditer(shape)]


def spelled(term: str) -> str:
    """A term as the index spells it. Korean is in letters, so that a syllable can be unfinished."""
    if not term.isascii() and is_unspaced(term):
        return _one_form(term)
    if term in _MARKED:
        return _MARKED[term]
    if "," in term:
        term = term.replace(",", "" if re.fullmatch(_THOUSANDS, term) else ".")
    if "." in term:
        whole, _, decimals = term.partition(".")
        return (whole or "0") + ("" if decimals in ("0", "00") else "." + decimals)
    return term


@lru_cache(maxsize=1 << 15)
def _one_form(term: str) -> str:
    if unicodedata.name(term[0], "").startswith("HANGUL"):
        return unicodedata.normalize("NFD", term)
    return term.translate(ONE_SPELLING).translate(_TO_HIRAGANA)


def split_terms(text: str) -> list[str]:
    """The terms of a normalised text."""
    if not text.isascii():
        return [spelled(text[start:end]) for start, end in term_spans(text)]
    if text.isalpha() or text.isdigit():
        return [text]
    terms = _TERM.findall(text)
    return terms if _IS_AS_SPELLED(text) else list(map(spelled, terms))
