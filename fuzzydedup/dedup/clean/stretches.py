"""Giving each field its stretch of the arrays that all the cleaned values share."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.kernels.cleaner import LONGEST_VALUE, room_for
from fuzzydedup.dedup.clean.kernels.digests import first_equal
from fuzzydedup.dedup.clean.slots import Codes, Drawn, fill_slots
from fuzzydedup.dedup.clean.values import pack_clean
from fuzzydedup.dedup.fields import Field
from fuzzydedup.text.column import Column

Chars = NDArray[np.uint32]


class Stretch(NamedTuple):
    """After its values comes an unused one, which takes up the characters that they leave."""

    field: Field
    drawn: Drawn
    chars: Chars
    first_char: int
    first_value: int


class Room:
    """Hands out stretches in turn. They are seldom longer than the columns, and then not copied."""

    def __init__(self, columns: Iterable[Column]) -> None:
        texts = [column.texts for column in columns]
        size = sum(min(t.offsets[-1], LONGEST_VALUE * len(t)) + len(t) + 1 for t in texts)
        self._reserved: Chars = np.empty(size, np.uint32)
        self._given: list[Chars] = []
        self._used = 0
        self.values = 1  # the blank

    def stretch_for(self, field: Field, drawn: Drawn) -> Stretch:
        size = room_for(drawn.texts.data, drawn.texts.offsets) + 1
        chars = self._reserved[self._used : self._used + size]
        self._given.append(chars if len(chars) == size else np.empty(size, np.uint32))
        stretch = Stretch(field, drawn, self._given[-1], self._used, self.values)
        self._used += size
        self.values += len(drawn.texts) + 1
        return stretch

    def chars(self) -> Chars:
        """All the stretches as one, once they are filled."""
        fits = self._used <= len(self._reserved)
        return self._reserved[: self._used] if fits else np.concatenate(self._given)


def encode(stretch: Stretch) -> tuple[list[Codes], NDArray[np.int64], NDArray[np.uint64]]:
    """Fill a stretch. Gives the field's slots, and the start and the hash of each value."""
    field, drawn, chars, first_char, first_value = stretch
    cleaned = pack_clean(field, drawn.texts, chars)
    chars[len(cleaned.chars) :] = 0
    recoded = first_equal(cleaned.hashes) + np.int32(first_value)
    recoded[cleaned.hashes == 0] = 0
    slots = fill_slots(field, [recoded.take(places) for places in drawn.places])
    return slots, cleaned.offsets + first_char, np.append(cleaned.hashes, np.uint64(0))
