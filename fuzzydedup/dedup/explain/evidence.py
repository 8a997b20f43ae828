"""Sharing a pair's odds out among its columns, and the words of its rows.

Columns are not independent: once the postcodes agree, the same city adds nothing. So a column's
evidence is how far it moves the odds, averaged over reading the columns from either end. The prior
and the evidence add up to exactly the odds that the pair was scored with.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import Records
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.explain import wording
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.sample import WORDS
from fuzzydedup.dedup.levels import Cells, Level, levels_of
from fuzzydedup.dedup.model.mixture import Model, confidence
from fuzzydedup.dedup.model.whole_row import (
    WholeRows,
    features_of,
    heeding_slips,
    score_columns,
    score_whole,
)
from fuzzydedup.dedup.pipeline import Resolution
from fuzzydedup.dedup.row_view.bags import is_name
from fuzzydedup.dedup.row_view.features import RIVALS, SHARED_WORDS, WORDS_LEFT, Contest

Row = dict[str, str]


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
    left, right = (
        {column.name: column.values[column.codes[row]] for column in resolution.columns}
        for row in (first, second)
    )
    found = explain_pair(model, distinct.records, distinct.of_row[[first, second]], left, right)
    return found._replace(same_cluster=bool(resolution.labels[first] == resolution.labels[second]))


def explain_pair(
    model: Model, records: Records, pair: Sequence[int] | NDArray[np.int32], left: Row, right: Row
) -> Explanation:
    """The evidence on two records, whose text is given by column."""
    one, other = np.array(pair, np.int32).reshape(2, 1)
    [cells] = compare(comparer_for(records, model.scheme.fields), one, other)
    whole = model.row_view and WholeRows(records, model)
    contest = whole.contest(one, other) if whole and whole.applies(one, other)[0] else None
    return explain_cells(model, cells, contest, left, right)


def explain_cells(
    model: Model, cells: Cells, contest: Contest | None, left: Row, right: Row
) -> Explanation:
    """The evidence on one compared pair. It has a ``contest`` if it was viewed as whole rows."""

    if contest:
        viewed = score_whole(model, contest, cells[None])
        contest = contest if heeding_slips(model, viewed, cells[None]) == viewed else None

    def score(heard: Cells) -> NDArray[np.float32]:
        if contest:
            return score_whole(model, contest, heard)
        return model.mixture.score(heard.reshape(-1), for_copies=0)

    known = np.tri(len(cells) + 1, len(cells), -1, np.uint8)
    forward, backward = score(cells * known), score(cells * (1 - known))
    bits = ((np.diff(forward) - np.diff(backward)) / 2).tolist()
    evidence = list(_by_column(model.scheme.fields, cells, bits, left, right))
    if contest:
        evidence += _by_words(model, cells, contest, left, right)
    total = forward[-1:] if contest else score_columns(model, cells[None])  # a copy gains a little
    prior = float(total[0]) - sum(item.bits for item in evidence)
    rival = None if contest else _rival(model, cells)
    return Explanation(evidence, prior, float(total[0]), float(confidence(total)[0]), rival)


def _by_column(
    fields: Sequence[Field], cells: Cells, bits: list[float], left: Row, right: Row
) -> Iterator[Evidence]:
    """A field of several columns is told at the first that has a value. The others point there."""
    filled = [[c for c in f.columns if left[c] or right[c]] or [f.column] for f in fields]
    levels = levels_of(cells).tolist()
    for column in left:
        own = {f: Level(levels[f]) for f, columns in enumerate(filled) if columns[0] == column}
        leads = [columns[0] for columns in filled if column in columns[1:]]
        if own:
            words = wording.of_fields(own, cells.tolist(), fields)
            if others := dict.fromkeys(c for f in own if own[f] for c in filled[f][1:]):
                words += f", counting {', '.join(others)}"
            yield Evidence(column, left[column], right[column], words, sum(bits[f] for f in own))
        elif leads:
            yield Evidence(column, left[column], right[column], f"counted with {leads[0]}", 0.0)


def _by_words(
    model: Model, cells: Cells, contest: Contest, left: Row, right: Row
) -> Iterator[Evidence]:
    assert model.row_view is not None
    features = {name: float(x[0]) for name, x in features_of(model, contest, cells[None]).items()}
    trust, fields = model.row_view.trust, model.scheme.fields

    def worth(names: Sequence[str]) -> float:
        return trust * sum(features[name] * tuning.CONTEST_WEIGHTS[name] for name in names)

    names = [column for field in fields if is_name(field, fields) for column in field.columns]
    (ours, our_own), (theirs, their_own) = _sorted(left, right, names), _sorted(right, left, names)
    yield Evidence(
        "(words in common)", ours, theirs, wording.of_shared_words(features), worth(SHARED_WORDS)
    )
    yield Evidence(
        "(words left over)", our_own, their_own, wording.of_words_left(features), worth(WORDS_LEFT)
    )
    yield Evidence("(other rows)", "", "", wording.of_rivals(features), worth(RIVALS))


def _sorted(row: Row, other: Row, names: list[str]) -> tuple[str, str]:
    """The words of a row's name that the other row has, and those that it lacks."""
    held = set(WORDS.findall(" ".join(other.values()).casefold()))
    words = WORDS.findall(" ".join(row[name] for name in names))
    found, lacking = ([w for w in words if (w.casefold() in held) == x] for x in (True, False))
    return " ".join(found), " ".join(lacking)


def _rival(model: Model, cells: Cells) -> str | None:
    totals = np.log2(model.pairs) + model.bits[np.arange(len(cells)), cells].sum(axis=0)
    best = int(totals[model.matches :].argmax())
    return model.classes[model.matches + best] if best else None
