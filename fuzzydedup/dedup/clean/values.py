"""Bringing a field's values to the form in which they are compared."""

import re
from functools import cache
from html import unescape
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.kernels.cleaner import Cleaner, hash_strings, room_for
from fuzzydedup.dedup.clean.kernels.digests import blank_out
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.levels import ALTERNATIVES
from fuzzydedup.text.garbled import ungarbled
from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.packed import pack
from fuzzydedup.text.scripts import IN_LATIN, ONE_SPELLING, SEPARATED
from fuzzydedup.text.texts import Texts

_ENTITY = re.compile(r"&#?\w{2,7};")


class Cleaned(NamedTuple):
    """Packed values and their hashes. A blank or a placeholder has the hash 0."""

    chars: NDArray[np.uint32]
    offsets: NDArray[np.int64]
    hashes: NDArray[np.uint64]


def clean(field: Field, values: list[str]) -> Cleaned:
    """Clean the first value in each cell. The result for one does not depend on the others."""
    (texts,) = read(field, Texts.of(values), is_part=field.is_part, most=1)
    return pack_clean(field, texts, np.empty(room_for(texts.data, texts.offsets) + 1, np.uint32))


def read(field: Field, values: Texts, *, is_part: bool, most: int) -> list[Texts]:
    """The first value in each cell, the second, and so on up to ``most``.

    This half of cleaning is done in Python, and so only on the cells that it may change.
    """
    kind = KINDS[field.kind]
    parse, cues = (kind.cut_from_whole, None) if is_part else (kind.parse, kind.parse_cues)
    if field.day_first:
        parse, cues = kind.parse_day_first, None
    if parse and cues is None:
        odd = np.arange(len(values), dtype=np.int32)
    else:
        odd = values.with_cues(("&*;", ALTERNATIVES, *(cues or ())))
    texts = _folded(values.take(odd), field.is_romanised)
    if parse:
        texts = list(map(parse, texts))
    joined = "".join(texts)
    if kind.splits_ideographs and not joined.isascii():
        texts = [text if text.isascii() else text.translate(SEPARATED) for text in texts]
    if ALTERNATIVES not in joined:
        return [values.replaced(odd, texts)]
    first, *others = zip_longest(*(t.split(ALTERNATIVES)[:most] for t in texts), fillvalue="")
    blank = Texts.blank(len(values))
    return [values.replaced(odd, first), *(blank.replaced(odd, other) for other in others)]


def pack_clean(field: Field, texts: Texts, chars: NDArray[np.uint32]) -> Cleaned:
    """The compiled half. ``chars`` must be longer than the texts' ``room_for``."""
    offsets, hashes = _cleaner(field.kind).clean(texts.data, texts.offsets, chars)
    void = np.sort(np.array((*_placeholders(field.kind), *field.placeholders), np.uint64))
    blank_out(hashes, void)
    return Cleaned(chars[: offsets[-1]], offsets, hashes)


def _folded(values: list[str], is_romanised: bool) -> list[str]:
    """Without entities, garbling and accents, and in one spelling."""
    if "&" in (joined := "".join(values)) and ";" in joined:
        values = [_ENTITY.sub(lambda found: unescape(found[0]), value) for value in values]
    return [value if value.isascii() else _fold(value, is_romanised) for value in values]


def _fold(value: str, is_romanised: bool) -> str:
    folded = normalize(ungarbled(value)).translate(ONE_SPELLING)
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
    written = Texts.of(list(KINDS[kind].placeholders))
    (texts,) = read(Field("", kind), written, is_part=False, most=1)
    _, hashes = _cleaner(kind).clean(
        texts.data, texts.offsets, np.empty(len(texts.data), np.uint32)
    )
    return tuple(hashes.tolist())
