"""What is frequent in a column: common words, placeholders, and the order of day and month."""

from dataclasses import replace
from math import log

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.candidates.kernels.key_hashes import word_hashes
from fuzzydedup.dedup.clean.kernels.cleaner import hash_strings
from fuzzydedup.dedup.clean.values import clean
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.sample import ColumnSample
from fuzzydedup.dedup.levels import Method
from fuzzydedup.text.dates import writes_day_first

_DATES_READ = 2000
_MOST_COMMON_WORDS = 4096


def with_frequencies(field: Field, column: ColumnSample, names: list[str] | None) -> Field:
    """The field with what its sample shows. ``names`` holds the sampled rows' names, if any."""
    if KINDS[field.kind].parse_day_first:
        field = replace(field, day_first=writes_day_first(set(column.filled[:_DATES_READ])))
    if field.method == Method.WORDS:
        return replace(field, common_words=_common_words(field, column))
    if names and KINDS[field.kind].is_distinctive:
        return replace(field, placeholders=_placeholders(field, column, names))
    return field


def _common_words(field: Field, column: ColumnSample) -> dict[int, float]:
    """Weigh each word by the logarithm of its rarity among the distinct values."""
    chars, offsets, hashes = clean(field, list(set(column.filled)))
    values = np.unique(hashes, return_index=True)[1].astype(np.int32)
    words, counts = np.unique(word_hashes(chars, offsets, values, 1)[0], return_counts=True)
    common = np.argsort(-counts, kind="stable")[: min(_MOST_COMMON_WORDS, int((counts > 2).sum()))]
    total = len(values) + tuning.UNSEEN_VALUES
    rarity = (
        np.maximum(np.log(total / counts[common]) / log(total / 2), 0.05) ** tuning.WEIGHT_POWER
    )
    weights = dict(zip(words[common].tolist(), rarity.round(3).tolist(), strict=True))
    for word in hash_strings(list(KINDS[field.kind].generic_words)).tolist():
        weights[word] = min(weights.get(word, 1), tuning.GENERIC_WEIGHT)
    for word in hash_strings(sorted(KINDS[field.kind].marks)).tolist():
        weights[word] = -weights.get(word, 1)
    return weights


def _placeholders(field: Field, column: ColumnSample, names: list[str]) -> tuple[int, ...]:
    """Values on far more rows than is usual for the column, and under all sorts of names."""
    hashes = clean(field, column.cells).hashes
    values, counts = np.unique(hashes[hashes != 0], return_counts=True)
    if not len(values):
        return ()
    found = []
    for value in values[counts >= tuning.TIMES_USUAL * np.quantile(counts, 0.9, method="lower")]:
        rows = np.flatnonzero(hashes == value)
        if len({names[row][:3].lower() for row in rows}) >= min(len(rows) / 2, tuning.ENOUGH_NAMES):
            found.append(int(value))
    return tuple(found)
