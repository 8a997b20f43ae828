"""Finding out, with no labels, that a table's columns cannot tell its entities apart.

A *decoy* is a row with its value in the most varied column replaced by that of a row drawn at
random. It is nobody's duplicate, so if it often equals a real row, rows are equal by chance too,
and agreement shows nothing.
"""

from dataclasses import replace

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import Hashes, Records, mix
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import Method
from fuzzydedup.dedup.model.mixture import Model


def chance_twins(sample: Records, model: Model, rows: int) -> float:
    """How many of a table's rows a decoy is expected to equal. Names are judged by the model."""
    fields = model.scheme.fields
    name = next(field for field in fields if field.role == Role.NAME)
    is_named = name.method in (Method.GIVEN, Method.WORDS) or name.kind == "surname"
    if is_named or len(fields) == 1 or len(sample) < tuning.ENOUGH_ROWS:
        return 0
    if KINDS[name.kind].is_distinctive and name.kind != "date":
        return 0
    slots = np.arange(sample.codes.shape[1], dtype=np.uint64)
    values = mix(sample.hashes[sample.codes] + slots)
    own = values[:, max(slots, key=lambda slot: len(np.unique(values[:, slot])))]
    rest = values.sum(axis=1, dtype=np.uint64) - own
    return _mates(rest) * _mates(own) * rows / len(sample) ** 2


def _mates(keys: Hashes) -> float:
    """How many other rows share a row's key, on average."""
    sizes = np.unique(keys, return_counts=True)[1]
    return float((sizes * (sizes - 1)).sum() / len(keys))


def distrusted(model: Model, sample: Records) -> Model:
    """The model with matches so rare that hardly an exact copy is likelier one entity than two."""
    rows = np.arange(len(sample), dtype=np.int32)
    copies = model.score(compare(comparer_for(sample, model.scheme.fields), rows, rows))
    pairs = model.pairs.copy()
    pairs[: model.matches] *= 2 ** -max(float(np.quantile(copies, tuning.COPIES_KEPT_APART)), 0)
    return replace(model, pairs=pairs)
