"""Telling whether two texts are one phone number."""

import re
from functools import lru_cache

_PHONE = re.compile(
    r"'?(?P<number>[+(]{0,2}\d[\d\s()./‐-―-]{5,})(?:,? ?(?:x|ext\.?|#) ?(?P<extension>\d+))?", re.I
)
_NOT_DIALLED = re.compile(r"\(0\)|\.0$|\D")  # +44 (0)20, and the .0 that spreadsheets add
_FEWEST_DIGITS = 6


@lru_cache(maxsize=256)  # a cluster's numbers are read again and again
def _read(text: str) -> tuple[str, str]:
    """The number without leading zeros, and the extension."""
    if not (found := _PHONE.fullmatch(text.strip())):
        return "", ""
    number = _NOT_DIALLED.sub("", found["number"]).lstrip("0")
    return (number, found["extension"] or "") if len(number) >= _FEWEST_DIGITS else ("", "")


def phone_key(text: str) -> str:
    """A number's digits and its extension; nothing if the text is no phone number."""
    number, extension = _read(text)
    return number and f"{number}x{extension}"


def same_phone(one: str, other: str) -> bool:
    """Whether two numbers differ only by a prefix that one lacks: 030 901820 is +49 30 901820."""
    one, other = sorted((one, other), key=lambda text: len(_read(text)[0]))
    (short, extension), (long, its_extension) = _read(one), _read(other)
    is_whole = one.lstrip("'( ").startswith(("+", "00"))
    is_part = short == long or (long.endswith(short) and not is_whole)
    return bool(short) and is_part and extension == its_extension
