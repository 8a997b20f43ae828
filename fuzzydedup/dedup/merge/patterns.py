"""Patterns over the plain words of a column's name."""

import re


def any_word(alternatives: str) -> re.Pattern[str]:
    """A pattern that matches only whole words."""
    return re.compile(rf"\b(?:{alternatives})\b")
