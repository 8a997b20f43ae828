"""Finding the fields that are settled by others, or made from them, so that a fact counts once.

Duplicates share everything, so they show nothing here. What does show it is rows of different names
that share one field: if colleagues with one company id always have one company name, the name is no
more evidence.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import Records, Rows
from fuzzydedup.dedup.fields import Field, are_people
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import ONLY_APART, Method

_ROWS_READ = 500
_NAME_START = 3  # characters; names that begin alike may be one with a typo


def with_dependence(fields: Sequence[Field], sample: Records) -> list[Field]:
    """The fields, each with what it depends on."""
    name = next(number for number, field in enumerate(fields) if field.role == Role.NAME)
    starts = _starts(sample)[sample.codes[:, name]]
    fields = [
        replace(f, kind="identifier", role=Role.OTHER)
        if _is_of_a_group(f, sample.codes[:, n], starts)
        else f
        for n, f in enumerate(fields)
    ]
    free = [n for n, f in enumerate(fields) if _may_depend(f) and n != name]
    shares = {number: _shares(sample.codes, number, starts) for number in free}
    variety = {number: len(np.unique(sample.codes[:, number])) for number in free}
    # A determiner comes before what it settles in this order, so there is no circle.
    order = sorted(free, key=lambda n: (-variety[n], n))
    for place, number in enumerate(order):
        if are_people(fields) and fields[number].role in (Role.ADDRESS, Role.AREA):
            continue  # the classes of households and of people who moved count an address once
        found = [n for n in order[:place] if shares[n][number] >= tuning.DETERMINED]
        if found:
            determiner = max(
                found, key=lambda n: (fields[n].fill > fields[number].fill / 2, -variety[n])
            )
            is_equivalent = bool(shares[number][determiner] >= tuning.DETERMINED)
            fields[number] = replace(
                fields[number], determiner=determiner, is_equivalent=is_equivalent
            )
    return [replace(f, spelled_in=_spelled_in(n, fields, sample)) for n, f in enumerate(fields)]


def _may_depend(field: Field) -> bool:
    is_own = field.kind in ("given", "surname", "unique") or field.determiner >= 0
    return not is_own and field.method not in (*ONLY_APART, Method.POINT)


def _starts(sample: Records) -> NDArray[np.int64]:
    """A number for each value that is the same for those that begin alike, and 0 for the blank."""
    places = np.minimum(sample.offsets[:-1, None] + np.arange(_NAME_START), len(sample.chars) - 1)
    chars = sample.chars[places] * (places < sample.offsets[1:, None])
    return np.asarray(chars.astype(np.int64) @ (1 << 21 * np.arange(_NAME_START)))


def _strangers(codes: Rows, starts: NDArray[np.int64]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Pairs of rows that share a value under different names."""
    order = np.lexsort((starts, codes))
    order = order[(codes[order] != 0) & (starts[order] != 0)]
    left, right = order[:-1], order[1:]
    chosen = (codes[left] == codes[right]) & (starts[left] != starts[right])
    return left[chosen], right[chosen]


def _shares(codes: Rows, field: int, starts: NDArray[np.int64]) -> NDArray[np.float64]:
    """For each slot, how often it is shared by different entities that share this field."""
    left, right = _strangers(codes[:, field], starts)
    if len(np.unique(codes[left, field])) < tuning.FEWEST_GROUPS:
        return np.zeros(codes.shape[1])
    both = (codes[left] != 0) & (codes[right] != 0)
    same = (both & (codes[left] == codes[right])).sum(axis=0)
    return np.asarray(same / np.maximum(both.sum(axis=0), tuning.FEWEST_GROUPS))


def _is_of_a_group(field: Field, codes: Rows, starts: NDArray[np.int64]) -> bool:
    """Whether a number that should be one entity's is shared, as a firm's is by its staff."""
    if field.kind not in ("unique", "identifier") or field.role != Role.PERSONAL:
        return False
    crowds = np.count_nonzero(np.bincount(codes[_strangers(codes, starts)[0]]) >= 2)
    return bool(crowds > tuning.GROUP_CODE * np.count_nonzero(np.bincount(codes)[1:] > 1))


def _spelled_in(number: int, fields: Sequence[Field], sample: Records) -> int:
    """The e-mail address or website that is often made from this name, or -1."""
    if fields[number].kind not in ("given", "surname") and fields[number].role != Role.NAME:
        return -1

    def text(code: int) -> str:
        return "".join(map(chr, sample.chars[sample.offsets[code] : sample.offsets[code + 1]]))

    for other, field in enumerate(fields):
        if field.method in (Method.EMAIL, Method.SITE) and other != number:
            pairs = sample.codes[:_ROWS_READ, [number, other]]
            found = [text(name) in text(made) for name, made in pairs[pairs.all(axis=1)].tolist()]
            if found and np.mean(found) >= tuning.SPELLED_OUT:
                return other
    return -1
