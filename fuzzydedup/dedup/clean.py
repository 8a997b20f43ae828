"""Bringing a field's values to the form in which they are compared."""

import unicodedata
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import parse, vocabulary
from fuzzydedup.dedup.kernels.text import Cleaner, hash_strings, room_for
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.scheme import Field
from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.packed import pack

_NOT_NAMES = dict.fromkeys(vocabulary.TITLES | vocabulary.SUFFIXES.keys(), "")
_REWRITES = {
    "given": _NOT_NAMES,
    "surname": _NOT_NAMES,
    "gender": vocabulary.SEXES | vocabulary.SEX_CODES,
    "title": vocabulary.SEX_OF_TITLES,
    "organisation": vocabulary.ORGANISATION_FORMS | dict.fromkeys(vocabulary.LEGAL_FORMS, ""),
    "street": vocabulary.STREET_FORMS,
    "place": vocabulary.PLACE_FORMS,
}
_NO_VALUES = {
    "date": vocabulary.NO_DATES,
    "phone": (*vocabulary.NO_CODES, "0"),
    "identifier": (*vocabulary.NO_CODES, "0"),
    "postcode": ("0", "99999"),
    "email": tuple(
        f"{mailbox}@{domain}.com"
        for mailbox in vocabulary.NO_MAILBOXES
        for domain in (mailbox, "example", "email", "none", "noemail", "test")
    ),
}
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
    folded = [value if value.isascii() else _fold(value, field.kind) for value in values]
    return _parse(field, folded)


def pack_clean(field: Field, texts: list[str], chars: NDArray[np.uint32]) -> Cleaned:
    """The compiled half. ``chars`` must be longer than ``room_for(texts)``."""
    offsets, hashes = _cleaner(field.kind).clean(texts, chars)
    void = np.sort(np.array((*_placeholders(field.kind), *field.placeholders), np.uint64))
    hashes[void[np.searchsorted(void[:-1], hashes)] == hashes] = 0
    return Cleaned(chars[: offsets[-1]], offsets, hashes)


def _parse(field: Field, values: list[str]) -> list[str]:
    if field.kind == "suffix" and field.is_part:
        return list(map(parse.suffix_of, values))
    if field.kind == "title" and field.is_part:
        return list(map(parse.sex_by_title, values))
    if field.is_part:
        part = field.kind == "surname"
        return [
            "" if value.lower() in vocabulary.PLACEHOLDERS else parse.split_name(value)[part]
            for value in values
        ]
    if field.kind == "date":
        return [parse.plain_date(value, day_first=field.day_first) for value in values]
    if field.kind == "number":
        return list(map(parse.plain_number, values))
    if field.kind == "postcode":
        return list(map(parse.plain_postcode, values))
    if field.kind == "email":  # Gmail ignores dots; elsewhere they tell namesakes apart
        return [v.replace(".", "") if "@gmail." in v or "@GMAIL." in v else v for v in values]
    if field.kind == "organisation":  # so that L.L.C. is one word
        return [value.replace(".", "") if value.count(".") > 1 else value for value in values]
    return values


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


def _fold(value: str, kind: str) -> str:
    folded = normalize(value)
    if folded.isascii() or kind in ("given", "surname", "place", "category"):
        return folded
    return folded.translate(_SEPARATORS)


@cache
def _cleaner(kind: str) -> Cleaner:
    rewrites = _REWRITES.get(kind, {})
    words = list(rewrites)
    hashes = hash_strings(words)
    order = np.argsort(hashes)
    replacements = pack([rewrites[words[i]] for i in order])
    return Cleaner(KINDS[kind].style, hashes[order], *replacements)


@cache
def _placeholders(kind: str) -> tuple[int, ...]:
    is_name = kind in ("given", "surname")
    words = vocabulary.NAME_PLACEHOLDERS if is_name else (*vocabulary.PLACEHOLDERS, "na")
    texts = read(Field("", kind), [*words, *_NO_VALUES.get(kind, ())])
    _, hashes = _cleaner(kind).clean(texts, np.empty(room_for(texts), np.uint32))
    return tuple(hashes.tolist())
