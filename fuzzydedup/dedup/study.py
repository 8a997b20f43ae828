"""The stages that deduplicating and linking share: profile, clean, find candidates, learn."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzydedup.dedup.candidates import Candidates, find_candidates
from fuzzydedup.dedup.keys import plan_keys
from fuzzydedup.dedup.learn import learn
from fuzzydedup.dedup.levels import Level
from fuzzydedup.dedup.model import Model
from fuzzydedup.dedup.profile import SAMPLE_ROWS, Decision, Profile, profile, sample_rows
from fuzzydedup.dedup.records import Distinct, Rows, collapse, lowest, prepare
from fuzzydedup.dedup.scheme import Scheme
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.dedup.survey import survey
from fuzzydedup.errors import DataError
from fuzzydedup.progress import Progress
from fuzzydedup.text.column import Column


class Study(NamedTuple):
    distinct: Distinct
    candidates: Candidates
    model: Model
    decisions: list[Decision]
    notes: list[str]


def study(
    columns: Sequence[Column], settings: Settings, progress: Progress, sides: Rows | None = None
) -> Study:
    """Learn a table's model. With ``sides``, a 0 or 1 for each row, pairs must have one of each."""
    if not columns or not len(columns[0]):
        raise DataError("There is nothing to compare: the table has no rows, or only ids.")
    progress("Profiling", 0, None)
    profiled = usable_profile(columns, settings)
    fields, threads = profiled.fields, settings.threads
    distinct = collapse(prepare(columns, fields), sides)
    records = distinct.records
    sample = lowest(records.digests, SAMPLE_ROWS)
    scheme = Scheme(fields, plan_keys(records.take(sample), fields, len(records)))
    candidates = find_candidates(
        records, scheme.plan, groups=distinct.sides, threads=threads, progress=progress
    )
    progress("Learning", 0, None)
    surveyed = survey(
        records,
        fields,
        candidates,
        sample,
        rows=len(records),
        repeated=distinct.copies > 1,
        sides=distinct.sides,
        threads=threads,
    )
    model = learn(scheme, surveyed)
    decisions = [replace(d, weight=_weight(model, d.column)) for d in profiled.decisions]
    return Study(distinct, candidates, model, decisions, _notes(candidates))


def usable_profile(columns: Sequence[Column], settings: Settings) -> Profile:
    """The profile of a table that has rows, provided that it leaves something to compare."""
    profiled = profile(sample_rows(columns), settings)
    if not profiled.fields:
        reasons = "; ".join(f'"{d.column}": {d.reason}' for d in profiled.decisions)
        raise DataError(f"No column is left to compare ({reasons}). Name one with --field.")
    return profiled


def _weight(model: Model, column: str) -> float:
    own = [field.column == column for field in model.scheme.fields]
    ratios = (model.plain + model.shared)[own, Level.SAME, 0]
    return float(np.log2(ratios).sum())


def _notes(candidates: Candidates) -> list[str]:
    notes = []
    if candidates.crowded:
        notes.append(
            f"{candidates.crowded:,} rows hold only very common values, so each was compared with"
            " just a few of the rows that share them."
        )
    return notes
