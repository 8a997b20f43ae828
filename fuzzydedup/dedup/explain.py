"""Why two rows are, or are not, taken for one entity.

Columns are not independent: once the postcodes agree, the same city adds nothing. So a column's
evidence is how far it moves the odds, averaged over reading the columns from either end. The prior
and the evidence add up to exactly the odds that the pair was scored with.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.levels import TWO_PEOPLE, Level, Method, levels_of
from fuzzydedup.dedup.model.mixture import Model, confidence
from fuzzydedup.dedup.pipeline import Resolution

_AGREEMENTS = {
    Level.BLANK: "no value to compare",
    Level.SAME: "same",
    Level.VARIANT: "same, written another way",
    Level.TYPO: "a typo apart",
    Level.LOOKALIKE: "a character apart, but both in use",
    Level.TYPOS: "two typos apart",
    Level.CONTAINED: "one contains the other",
    Level.PART: "one is a small part of the other",
    Level.NUMBER: "same but for a number",
    Level.SIMILAR_1: "very alike",
    Level.SIMILAR_2: "alike",
    Level.SIMILAR_3: "partly alike",
    Level.SIMILAR_4: "partly alike",
    Level.SIMILAR_5: "a little alike",
    Level.SIMILAR_6: "a little alike",
    Level.DIFFERENT: "different",
}
_AGREEMENTS_BY_METHOD = {
    (Method.GIVEN, Level.VARIANT): "a nickname, or written another way",
    (Method.GIVEN, Level.PART): "an initial",
    (Method.NAME, Level.PART): "an initial",
    (Method.DATE, Level.VARIANT): "day and month swapped",
    (Method.EMAIL, Level.SIMILAR_1): "same mailbox at another domain",
    (Method.WORDS, Level.TYPOS): "the same words, mistyped or abbreviated",
    (Method.WORDS, Level.LOOKALIKE): "same but for a digit",
    (Method.CODE, TWO_PEOPLE): "different, and the given names are only alike",
    (Method.SEX, Level.SAME): "no sign of another sex",
    (Method.SEX, Level.DIFFERENT): "different sexes",
    (Method.SEX, TWO_PEOPLE): "different sexes, and no given name in common",
    (Method.SUFFIX, Level.PART): "only one has a suffix",
    (Method.SUFFIX, Level.DIFFERENT): "different generations",
}


class Evidence(NamedTuple):
    column: str
    left: str
    right: str
    agreement: str
    bits: float


class Explanation(NamedTuple):
    evidence: list[Evidence]
    prior: float
    """The odds, in bits, that two rows picked at random are one entity; more for exact copies."""
    total: float
    confidence: float
    rival: str | None
    """The likeliest class of the pair as two entities, unless that is mere chance."""
    same_cluster: bool = False
    """Other rows of their clusters can join a doubtful pair, or keep a likely one apart."""


def explain(resolution: Resolution, first: int, second: int) -> Explanation:
    """The evidence on two rows of a deduplicated table."""
    model, distinct = resolution.model, resolution.distinct
    comparer = comparer_for(distinct.records, model.scheme.fields)
    [cells] = compare(comparer, distinct.of_row[[first]], distinct.of_row[[second]])
    left, right = (
        {column.name: column.values[column.codes[row]] for column in resolution.columns}
        for row in (first, second)
    )
    together = bool(resolution.labels[first] == resolution.labels[second])
    return explain_cells(model, cells, left, right)._replace(same_cluster=together)


def explain_cells(
    model: Model, cells: NDArray[np.uint8], left: dict[str, str], right: dict[str, str]
) -> Explanation:
    """The evidence on one compared pair, whose text is given by column."""
    fields = model.scheme.fields
    known = np.tri(len(cells) + 1, len(cells), -1, np.uint8)
    forward = model.mixture.score((cells * known).reshape(-1))
    backward = model.mixture.score((cells * (1 - known)).reshape(-1))
    bits = ((forward[1:] - forward[:-1] - (backward[1:] - backward[:-1])) / 2).tolist()
    levels, evidence = levels_of(cells).tolist(), []
    for column in left:
        own = [f for f, field in enumerate(fields) if field.column == column]
        if own:
            words = _in_words([(fields[f], Level(levels[f])) for f in own])
            worth = sum(bits[f] for f in own)
            evidence.append(Evidence(column, left[column], right[column], words, worth))
    forward += model.score(cells[None]) - forward[-1]  # what an exact copy gains
    prior, total, sure = forward[0], forward[-1], confidence(forward)[-1]
    return Explanation(evidence, float(prior), float(total), float(sure), _rival(model, cells))


def _in_words(parts: list[tuple[Field, Level]]) -> str:
    told = [(field, level) for field, level in parts if level != Level.BLANK] or parts[:1]
    if len({level for _, level in told}) == 1:
        return _agreement(*told[0])
    return "; ".join(f"{field.kind}: {_agreement(field, level)}" for field, level in told)


def _agreement(field: Field, level: Level) -> str:
    return _AGREEMENTS_BY_METHOD.get((field.method, level), _AGREEMENTS[level])


def _rival(model: Model, cells: NDArray[np.uint8]) -> str | None:
    totals = np.log2(model.pairs) + model.bits[np.arange(len(cells)), cells].sum(axis=0)
    best = int(totals[model.matches :].argmax())
    return model.accounts[model.matches + best] if best else None
