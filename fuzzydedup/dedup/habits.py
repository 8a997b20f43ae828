"""How one column is written: its common words, its placeholders, its order of day and month."""

from dataclasses import replace
from math import log

import numpy as np

from fuzzydedup.dedup import vocabulary
from fuzzydedup.dedup.clean import clean
from fuzzydedup.dedup.guess import Look
from fuzzydedup.dedup.kernels.rows import word_hashes
from fuzzydedup.dedup.kernels.text import hash_strings
from fuzzydedup.dedup.levels import Method
from fuzzydedup.dedup.scheme import Field
from fuzzydedup.text.dates import writes_day_first

_DATES_READ = 2000
_MOST_COMMON_WORDS = 4096
_UNSEEN_VALUES = 200  # added to a column's own, as a word in 2 of 5 values is not thereby common
_WEIGHT_POWER = 1.5  # so that one rare word outweighs several common ones
_GENERIC_WEIGHT = 0.3  # the most for these words, however few values there are to show them common
_GENERIC = {
    "street": list(vocabulary.STREET_TYPES.values()),
    "organisation": sorted(vocabulary.ORGANISATION_WORDS),
}
_TIMES_USUAL = 8  # how much commoner than nine values in ten a placeholder is
_ENOUGH_NAMES = 30


def with_habits(field: Field, look: Look, names: list[str] | None) -> Field:
    """The field with what its sample shows. ``names`` holds the sampled rows' names, if any."""
    if field.kind == "date":
        field = replace(field, day_first=writes_day_first(set(look.filled[:_DATES_READ])))
    if field.method == Method.WORDS:
        return replace(field, common_words=_common_words(field, look))
    if names and field.kind in ("email", "phone", "date", "identifier"):
        return replace(field, placeholders=_placeholders(field, look, names))
    return field


def _common_words(field: Field, look: Look) -> dict[int, float]:
    """Weigh each word by the logarithm of its rarity among the distinct values."""
    chars, offsets, hashes = clean(field, list(set(look.filled)))
    values = np.unique(hashes, return_index=True)[1].astype(np.int32)
    words, counts = np.unique(word_hashes(chars, offsets, values, 1)[0], return_counts=True)
    common = np.argsort(-counts, kind="stable")[: min(_MOST_COMMON_WORDS, int((counts > 2).sum()))]
    total = len(values) + _UNSEEN_VALUES
    rarity = np.maximum(np.log(total / counts[common]) / log(total / 2), 0.05) ** _WEIGHT_POWER
    weights = dict(zip(words[common].tolist(), rarity.round(3).tolist(), strict=True))
    for word in hash_strings(_GENERIC.get(field.kind, [])).tolist():
        weights[word] = min(weights.get(word, 1), _GENERIC_WEIGHT)
    return weights


def _placeholders(field: Field, look: Look, names: list[str]) -> tuple[int, ...]:
    """Values on far more rows than is usual for the column, and under all sorts of names."""
    hashes = clean(field, look.cells).hashes
    values, counts = np.unique(hashes[hashes != 0], return_counts=True)
    if not len(values):
        return ()
    found = []
    for value in values[counts >= _TIMES_USUAL * np.quantile(counts, 0.9, method="lower")]:
        rows = np.flatnonzero(hashes == value)
        if len({names[row][:3].lower() for row in rows}) >= min(len(rows) / 2, _ENOUGH_NAMES):
            found.append(int(value))
    return tuple(found)
