"""Comparing pairs of records, field by field."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.clean.kernels.cleaner import hash_strings
from fuzzydedup.dedup.clean.records import Records, Rows
from fuzzydedup.dedup.compare.kernels.comparer import Comparer, lexicon_table
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.kinds.vocabulary import OFFICE_MAILBOXES, nickname_pairs
from fuzzydedup.dedup.levels import Cells, Method
from fuzzydedup.threads import in_batches

_UNWANTED = np.empty(0, np.float32)


@cache
def _nicknames() -> tuple[NDArray[np.uint64], NDArray[np.float32]]:
    names, nicks = (hash_strings(list(side)) for side in zip(*nickname_pairs(), strict=True))
    hashes = np.array(list({*np.concatenate([names, nicks, names ^ nicks]).tolist()}), np.uint64)
    return lexicon_table(hashes, np.ones(len(hashes), np.float32))


@cache
def _office_mailboxes() -> tuple[NDArray[np.uint64], NDArray[np.float32]]:
    hashes = hash_strings(list(OFFICE_MAILBOXES))
    return lexicon_table(hashes, np.ones(len(hashes), np.float32))


def _lexicon(field: Field) -> tuple[NDArray[np.uint64], NDArray[np.float32]]:
    if field.method == Method.GIVEN:
        return _nicknames()
    return _office_mailboxes() if field.method == Method.EMAIL else lexicon_table(*field.lexicon)


def _is_personal(field: Field) -> bool:
    is_own_code = (field.method, field.role) == (Method.CODE, Role.PERSONAL)
    return field.method == Method.SEX or (is_own_code and field.kind != "number")


def comparer_for(records: Records, fields: Sequence[Field]) -> Comparer:
    """The kernel that compares rows of these records. Threads may share it."""
    hashes, weights = zip(*map(_lexicon, fields), strict=True)
    name = next((number for number, f in enumerate(fields) if f.role == Role.NAME), -1)
    has_given = name >= 0 and fields[name].kind == "given"
    later = np.searchsorted(records.owners[len(fields) :], range(len(fields) + 1))
    return Comparer(
        codes=records.codes.reshape(-1),
        chars=records.chars,
        offsets=records.offsets,
        hashes=records.hashes,
        bands=records.bands,
        width=len(records.owners),
        later=(len(fields) + later).astype(np.int32),
        methods=np.array([field.method for field in fields], np.int32),
        partners=np.array([field.partner for field in fields], np.int32),
        determiners=np.array([field.determiner for field in fields], np.int32),
        equivalent=np.array([field.is_equivalent for field in fields], np.uint8),
        spelled_in=np.array([field.spelled_in for field in fields], np.int32),
        name=name,
        personal=np.array([has_given and _is_personal(field) for field in fields], np.uint8),
        lexicon_hashes=np.concatenate(hashes),
        lexicon_weights=np.concatenate(weights),
        lexicon_ends=np.cumsum([0, *map(len, hashes)]),
    )


def compare(comparer: Comparer, left: Rows, right: Rows, *, threads: int = 1) -> Cells:
    """The cells of each pair of rows."""
    cells = np.empty((len(left), comparer.fields), np.uint8)

    def fill(batch: slice) -> None:
        comparer.fill(left[batch], right[batch], cells[batch].reshape(-1), _UNWANTED)

    in_batches(fill, len(left), threads)
    return cells


def likeness(comparer: Comparer, left: Rows, right: Rows) -> NDArray[np.float32]:
    """For each pair and field, a measure from 0 to 1 that is finer than the level for text."""
    cells = np.empty(len(left) * comparer.fields, np.uint8)
    measures = np.empty(len(cells), np.float32)
    comparer.fill(left, right, cells, measures)
    return measures.reshape(len(left), comparer.fields)
