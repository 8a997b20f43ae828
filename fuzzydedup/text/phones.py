"""Telling whether two texts are one phone number."""

import re
from functools import lru_cache

_PHONE = re.compile(
    r"'?(?P<number>[+(]{0,2}\d[\d\s()./‐-―-]{5,})(?:,? ?(?:x|ext\.?|#) ?(?P<extension>\d+))?", re.I
)
_NOT_DIALLED = re.compile(r"\(0\)|\.0$|\D")  # +44 (0)20, and the .0 that spreadsheets add
_FEWEST_DIGITS = 6
_NATIONAL_DIGITS = 10


@lru_cache(maxsize=256)  # a cluster's numbers are read again and again
def _read(text: str) -> tuple[str, str]:
    """The number without leading zeros, and the extension."""
    if not (found := _PHONE.fullmatch(text.strip())):
        return "", ""
    number = _NOT_DIALLED.sub("", found["number"]).lstrip("0")
    return (number, found["extension"] or "") if len(number) >= _FEWEST_DIGITS else ("", "")


def phone_key(text: str) -> str:
    """A number's last digits and its extension; nothing if the text is no phone number."""
    number, extension = _read(text)
    return number and f"{number[-_NATIONAL_DIGITS:]}x{extension}"


def same_phone(one: str, other: str) -> bool:
    """Whether two numbers differ only by a prefix that one lacks: 030 901820 is +49 30 901820."""
    (short, extension), (long, its_extension) = sorted(
        map(_read, (one, other)), key=lambda phone: len(phone[0])
    )
    return bool(short) and long.endswith(short) and extension == its_extension
