"""The stages that deduplicating and linking share: profile, clean, find candidates, learn."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.candidates.blocking import Candidates, find_candidates
from fuzzydedup.dedup.candidates.keys import plan_keys
from fuzzydedup.dedup.clean.records import Distinct, Records, Rows, collapse, lowest, prepare
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.diagnostics import on_ambiguity, on_chance_twins, on_crowding, on_length
from fuzzydedup.dedup.fields import Scheme
from fuzzydedup.dedup.levels import Level
from fuzzydedup.dedup.model.decoys import chance_twins, distrusted
from fuzzydedup.dedup.model.em import learn
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.model.pair_sample import PairSample, sample_pairs
from fuzzydedup.dedup.model.trust import count_partnered, settled, with_row_view
from fuzzydedup.dedup.model.whole_row import with_closest
from fuzzydedup.dedup.profile.profiler import SAMPLE_ROWS, ColumnUse, profile, sample_rows
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import DataError
from fuzzydedup.progress import Progress
from fuzzydedup.text.column import Column
from fuzzydedup.threads import head_start


class Trained(NamedTuple):
    distinct: Distinct
    candidates: Candidates
    model: Model
    decisions: list[ColumnUse]
    notes: list[str]


def train(
    columns: Sequence[Column], settings: Settings, progress: Progress, sides: Rows | None = None
) -> Trained:
    """Learn a table's model. With ``sides``, a 0 or 1 for each row, pairs must have one of each."""
    if not columns:
        raise DataError("There is nothing to compare: the table has no column but its ids.")
    progress("Profiling", 0, None)
    sampled = sample_rows(columns, settings.threads)
    profiled = profile(sampled, settings)
    fields, threads = profiled.fields, settings.threads
    distinct = collapse(prepare(columns, fields, threads=threads), sides, threads)
    records = distinct.records
    sample = lowest(records.digests, SAMPLE_ROWS)
    scheme = Scheme(fields, plan_keys(records.take(sample), fields, len(records)))
    candidates = find_candidates(
        records, scheme.plan, groups=distinct.sides, threads=threads, progress=progress
    )
    progress("Learning", 0, None)
    (left, right, crowded, _), comparer = candidates, comparer_for(records, fields)
    usable = len(left) if sides is None else 0  # linking turns its pairs around
    # Learning cannot keep every thread busy, and how two rows compare does not depend on it.
    with head_start(lambda b: compare(comparer, left[b], right[b]), usable, threads) as cells:
        sampled_pairs = sample_pairs(
            records,
            fields,
            candidates,
            sample,
            rows=len(records),
            repeated=distinct.copies > 1,
            sides=distinct.sides,
            threads=threads,
        )
        model, notes = checked_model(scheme, sampled_pairs, records.take(sample), threads)
    if cells:
        candidates = candidates._replace(cells=np.concatenate(cells))
    if model.row_view:
        distinct = distinct._replace(records=with_closest(records, model, candidates, threads))
        model = settled(model, *count_partnered(distinct))
    decisions = [replace(d, weight=_weight(model, d.column)) for d in profiled.decisions]
    notes += on_crowding(crowded) + on_length(sampled, model)
    return Trained(distinct, candidates, model, decisions, notes)


def checked_model(
    scheme: Scheme, pairs: PairSample, sample: Records, threads: int = 1
) -> tuple[Model, list[str]]:
    """The model, trusted as far as the table bears it out, and warnings where that is not far."""
    model = learn(scheme, pairs, threads)
    if (twins := chance_twins(sample, model, pairs.rows)) > tuning.MOST_CHANCE_TWINS:
        return distrusted(model, sample), on_chance_twins(twins)
    return with_row_view(model, pairs, sample), on_ambiguity(sample, model, pairs.rows)


def _weight(model: Model, column: str) -> float:
    own = [column in field.columns for field in model.scheme.fields]
    ratios = (model.plain + model.shared)[own, Level.SAME, 0]
    return float(np.log2(ratios).sum())
