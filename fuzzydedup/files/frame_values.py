"""Texts that a merge has made, as values for a data frame's column."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from fuzzydedup.files.values import to_text

_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?")  # and not a code such as +44 or 007


def typed_like(texts: Sequence[str], values: list[Any]) -> list[Any]:
    """Sums as numbers and lists as lists, if that is what the column's ``values`` are."""
    example = next((value for value in values if to_text(value)), None)
    is_number = isinstance(example, int | float | Decimal | np.number) and type(example) is not bool
    lists = (value for value in values if isinstance(value, list | np.ndarray))
    items = {to_text(item): item for value in lists for item in value}

    def typed(text: str) -> object:
        if is_number and _NUMBER.fullmatch(text):
            if isinstance(example, Decimal):
                return Decimal(text)
            return float(text) if "." in text or isinstance(example, float) else int(text)
        if text and isinstance(example, list | np.ndarray):
            with suppress(ValueError):
                return [items.get(to_text(item), item) for item in _listed(text)]
        return text or None

    return list(map(typed, texts))


def _listed(text: str) -> Iterator[object]:
    """The items of a JSON list, or of several that a merge has joined."""
    while text := text.lstrip("; "):
        items, end = json.JSONDecoder().raw_decode(text)
        yield from items if isinstance(items, list) else [items]
        text = text[end:]


def check_same(made: list[Any], given: list[Any]) -> None:
    """Raise a ValueError if a type took values by changing them, as "007" to 7 or None to False."""
    for one, other in zip(made, given, strict=True):
        if isinstance(one, list) and isinstance(other, list):
            check_same(one, other)
        elif not (isinstance(one, float) and isinstance(other, float)):  # which may be rounded
            is_text_kept = isinstance(one, str) == isinstance(other, str)
            if not is_text_kept or (to_text(one) != to_text(other) and one != other):
                raise ValueError(other)
