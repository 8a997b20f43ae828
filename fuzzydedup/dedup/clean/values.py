"""Bringing a field's values to the form in which they are compared."""

import re
from functools import cache
from html import unescape
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.kernels.cleaner import Cleaner, hash_strings, room_for
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.levels import ALTERNATIVES
from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.packed import pack
from fuzzydedup.text.scripts import IN_LATIN, ONE_SPELLING, SEPARATED

_ENTITY = re.compile(r"&#?\w{2,7};")


class Cleaned(NamedTuple):
    """Packed values and their hashes. A blank or a placeholder has the hash 0."""

    chars: NDArray[np.uint32]
    offsets: NDArray[np.int64]
    hashes: NDArray[np.uint64]


def clean(field: Field, values: list[str]) -> Cleaned:
    """Clean the first value in each cell. The result for one does not depend on the others."""
    texts = firsts(read(field, values, is_part=field.is_part))
    return pack_clean(field, texts, np.empty(room_for(texts) + 1, np.uint32))


def read(field: Field, values: list[str], *, is_part: bool) -> list[str]:
    """The half of cleaning that is done in Python: folding scripts and accents, and parsing."""
    kind = KINDS[field.kind]
    if "&" in (joined := "".join(values)) and ";" in joined:
        values = [_ENTITY.sub(lambda found: unescape(found[0]), value) for value in values]
    texts = [value if value.isascii() else _fold(value, field.is_romanised) for value in values]
    parse = kind.cut_from_whole if is_part else kind.parse
    if field.day_first:
        parse = kind.parse_day_first
    if parse:
        texts = list(map(parse, texts))
    if kind.splits_ideographs and not "".join(texts).isascii():
        return [text if text.isascii() else text.translate(SEPARATED) for text in texts]
    return texts


def firsts(texts: list[str]) -> list[str]:
    """The first of the values that were read from each cell."""
    if ALTERNATIVES not in "".join(texts):
        return texts
    return [text.partition(ALTERNATIVES)[0] for text in texts]


def pack_clean(field: Field, texts: list[str], chars: NDArray[np.uint32]) -> Cleaned:
    """The compiled half. ``chars`` must be longer than ``room_for(texts)``."""
    offsets, hashes = _cleaner(field.kind).clean(texts, chars)
    void = np.sort(np.array((*_placeholders(field.kind), *field.placeholders), np.uint64))
    hashes[void[np.searchsorted(void[:-1], hashes)] == hashes] = 0
    return Cleaned(chars[: offsets[-1]], offsets, hashes)


def _fold(value: str, is_romanised: bool) -> str:
    folded = normalize(value).translate(ONE_SPELLING)
    return folded.translate(IN_LATIN) if is_romanised else folded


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
    texts = read(Field("", kind), list(KINDS[kind].placeholders), is_part=False)
    _, hashes = _cleaner(kind).clean(texts, np.empty(room_for(texts), np.uint32))
    return tuple(hashes.tolist())
