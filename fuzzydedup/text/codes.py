"""Codes in which case counts, as it does in Salesforce's ids and in short links."""

import re
from collections.abc import Sequence

_MIXED = re.compile(r"(?=[A-Za-z]*\d)(?=.*[a-z].*[A-Z])[A-Za-z\d]+")
_FEWEST_MIXED = 0.2  # of random codes, some come out in one case


def is_cased_code(text: str) -> bool:
    """Whether a text is letters and digits with a capital after a small letter, which no one
    types by accident.
    """
    return bool(_MIXED.fullmatch(text.strip()))


def are_cased_codes(sample: Sequence[str]) -> bool:
    return sum(map(is_cased_code, sample)) > _FEWEST_MIXED * len(sample)
