"""Gathering a field's values from any number of cells into its slots."""

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.values import read
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.levels import Method
from fuzzydedup.text.column import Column
from fuzzydedup.text.texts import Texts

Codes = NDArray[np.int32]


class Drawn(NamedTuple):
    texts: Texts
    places: list[Codes]
    """For each value that a row may have, in each of its cells: where it is among the texts."""


def draw(field: Field, columns: Sequence[Column]) -> Drawn:
    """Read the columns of a field's sources."""
    layers, places, count = [], [], 0
    most = tuning.MOST_SLOTS if field.slots > 1 else 1
    for source, column in zip(field.sources, columns, strict=True):
        for layer in read(field, column.texts, is_part=source.is_part, most=most):
            layers.append(layer)
            places.append(column.codes + np.int32(count) if count else column.codes)
            count += len(layer)
    return Drawn(reduce(add, layers), places)


def fill_slots(field: Field, found: list[Codes]) -> list[Codes]:
    """Each row's values once, in the order found. A point has both of its numbers, or neither."""
    if len(found) == field.slots == 1:
        return found
    slots = np.zeros((field.slots + 1, len(found[0])), np.int32)  # the last takes what is too much
    if field.method == Method.POINT:
        slots[: len(found[:2])] = found[:2]
        return list(slots[:2] * slots[:2].all(axis=0))
    taken, rows = np.zeros(len(found[0]), np.intp), np.arange(len(found[0]))
    for codes in found:
        is_new = (slots != codes).all(axis=0) & (codes != 0)
        slots[taken[is_new], rows[is_new]] = codes[is_new]
        taken = np.minimum(taken + is_new, field.slots)
    return list(slots[:-1])
