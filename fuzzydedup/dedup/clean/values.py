"""Bringing a field's values to the form in which they are compared."""

import unicodedata
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.kernels.cleaner import Cleaner, hash_strings, room_for
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.kind import Kind
from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.packed import pack

_MOST_CHARACTERS_KEPT = 1 << 16


class Cleaned(NamedTuple):
    """Packed values and their hashes. A blank or a placeholder has the hash 0."""

    chars: NDArray[np.uint32]
    offsets: NDArray[np.int64]
    hashes: NDArray[np.uint64]


def clean(field: Field, values: list[str]) -> Cleaned:
    """Clean each value. The result for one value does not depend on the others."""
    texts = read(field, values)
    return pack_clean(field, texts, np.empty(room_for(texts) + 1, np.uint32))


def read(field: Field, values: list[str]) -> list[str]:
    """The half of cleaning that is done in Python: folding accents, and parsing."""
    kind = KINDS[field.kind]
    folded = [value if value.isascii() else _fold(value, kind) for value in values]
    parse = kind.cut_from_name if field.is_part else kind.parse
    if field.day_first:
        parse = kind.parse_day_first
    return list(map(parse, folded)) if parse else folded


def pack_clean(field: Field, texts: list[str], chars: NDArray[np.uint32]) -> Cleaned:
    """The compiled half. ``chars`` must be longer than ``room_for(texts)``."""
    offsets, hashes = _cleaner(field.kind).clean(texts, chars)
    void = np.sort(np.array((*_placeholders(field.kind), *field.placeholders), np.uint64))
    hashes[void[np.searchsorted(void[:-1], hashes)] == hashes] = 0
    return Cleaned(chars[: offsets[-1]], offsets, hashes)


class _Separators(dict[int, str]):
    """A table for ``str.translate``: foreign punctuation goes, and an ideograph is a word."""

    def __missing__(self, point: int) -> str:
        char = chr(point)
        if point > 127 and unicodedata.category(char)[0] in "PSZC":
            char = " "
        elif unicodedata.east_asian_width(char) == "W":
            char = f" {char} "
        if len(self) < _MOST_CHARACTERS_KEPT:
            self[point] = char
        return char


_SEPARATORS = _Separators()


def _fold(value: str, kind: Kind) -> str:
    folded = normalize(value)
    if folded.isascii() or not kind.splits_ideographs:
        return folded
    return folded.translate(_SEPARATORS)


@cache
def _cleaner(kind: str) -> Cleaner:
    rewrites = KINDS[kind].rewrites
    words = list(rewrites)
    hashes = hash_strings(words)
    order = np.argsort(hashes)
    replacements = pack([rewrites[words[i]] for i in order])
    return Cleaner(KINDS[kind].style, hashes[order], *replacements)


@cache
def _placeholders(kind: str) -> tuple[int, ...]:
    texts = read(Field("", kind), list(KINDS[kind].placeholders))
    _, hashes = _cleaner(kind).clean(texts, np.empty(room_for(texts), np.uint32))
    return tuple(hashes.tolist())
