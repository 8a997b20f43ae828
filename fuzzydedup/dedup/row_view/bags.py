"""Rows as bags of words and grams, each weighed by how rare it is in the table."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.kernels.cleaner import hash_strings
from fuzzydedup.dedup.clean.records import Records
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.kinds.vocabulary import SIBLING_WORDS
from fuzzydedup.dedup.levels import BY_DISTANCE, ONLY_APART
from fuzzydedup.dedup.row_view.kernels.overlap import Bags

_BUCKETS = 1 << 20  # a sample has under a fifth as many words and grams, so few share one
_STEPS = 8  # of commonness, each time that a count doubles
_MARKS = np.sort(hash_strings(list(SIBLING_WORDS)))


@dataclass(frozen=True)
class Rarity:
    """How common each word and gram is in a sample of so many rows."""

    rows: int
    packed: str

    @classmethod
    def of(cls, sample: Records, fields: Sequence[Field]) -> "Rarity":
        counts = _bags(sample, fields, np.zeros(_BUCKETS, np.uint8), np.ones(1, np.float32)).count()
        # A word of two rows may be one duplicate's, so it is as rare as any.
        steps = (_STEPS * np.log2(np.maximum(counts, 2, dtype=np.float32) / 2)).astype(np.uint8)
        return cls(len(sample), b64encode(zlib.compress(steps.tobytes(), 1)).decode())

    @cached_property
    def _commonness(self) -> NDArray[np.uint8]:
        return np.frombuffer(zlib.decompress(b64decode(self.packed)), np.uint8)

    def bags(self, records: Records, fields: Sequence[Field]) -> Bags:
        span = np.log2((self.rows + tuning.UNSEEN_VALUES) / 2)
        weights = np.maximum(1 - np.arange(256) / _STEPS / span, 0.02).astype(np.float32)
        return _bags(records, fields, self._commonness, weights)


def is_name(field: Field, fields: Sequence[Field]) -> bool:
    """Whether a field is what a row is called, or a part of that."""
    is_person = any(f.role == Role.NAME and f.kind == "given" for f in fields)
    return field.role == Role.NAME or (is_person and field.kind == "surname")


def have_names(records: Records, fields: Sequence[Field]) -> NDArray[np.bool_]:
    """Whether each record has a name, without which the view has nothing to go by."""
    names = [number for number, field in enumerate(fields) if is_name(field, fields)]
    return np.asarray(records.codes[:, names].any(axis=1))


def _bags(
    records: Records,
    fields: Sequence[Field],
    commonness: NDArray[np.uint8],
    weights: NDArray[np.float32],
) -> Bags:
    owners = [fields[owner] for owner in records.owners]
    names = [slot for slot, field in enumerate(owners) if is_name(field, fields)]
    others = [
        slot
        for slot, field in enumerate(owners)
        if slot not in names and field.method not in (*BY_DISTANCE, *ONLY_APART)
    ]
    return Bags(
        codes=records.codes.reshape(-1),
        width=len(owners),
        chars=records.chars,
        offsets=records.offsets,
        slots=np.array(names + others, np.int32),
        names=len(names),
        marks=_MARKS,
        commonness=commonness,
        weights=weights,
    )
