"""Deciding, from a sample of rows, which columns to compare, as what, and in which role."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.kernels.cleaner import hash_strings
from fuzzydedup.dedup.clean.kernels.digests import absorb_column, first_equal
from fuzzydedup.dedup.clean.records import Hashes, lowest, prepare
from fuzzydedup.dedup.compare.kernels.comparer import MOST_FIELDS
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.headers import examine
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.kinds.personal_names import sex_by_title, suffix_of
from fuzzydedup.dedup.kinds.sample import ColumnSample
from fuzzydedup.dedup.profile.attributes import pool, with_domains
from fuzzydedup.dedup.profile.cross_column import correct_kinds, drop_repeats, find_unknown_names
from fuzzydedup.dedup.profile.dependence import with_dependence
from fuzzydedup.dedup.profile.detection import Guess, guess, kind_by_values
from fuzzydedup.dedup.profile.frequencies import with_frequencies
from fuzzydedup.dedup.profile.roles import with_roles
from fuzzydedup.dedup.profile.unrelated import unrelated_columns
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.dedup.tuning import WELL_FILLED
from fuzzydedup.errors import UsageError
from fuzzydedup.names import find_column
from fuzzydedup.text.column import Column
from fuzzydedup.threads import each

SAMPLE_ROWS = 20_000


@dataclass(frozen=True)
class ColumnUse:
    """What was made of one column."""

    column: str
    kind: str | None
    """None if the column is ignored."""
    reason: str
    weight: float = 0.0
    """The evidence, in bits, that agreeing on it typically gives."""


@dataclass(frozen=True)
class Profile:
    fields: tuple[Field, ...]
    decisions: tuple[ColumnUse, ...]


def row_digests(columns: Sequence[Column], threads: int = 1) -> Hashes:
    """A hash of each row's cells as they were given."""
    digests = np.zeros(len(columns[0]), np.uint64)
    hashes = each(lambda column: hash_strings(column.texts), columns, threads)
    for column, of_values in zip(columns, hashes, strict=True):
        absorb_column(digests, column.codes, of_values)
    return digests


def sample_rows(columns: Sequence[Column], threads: int = 1) -> list[Column]:
    """A uniform sample of the distinct rows, chosen and ordered by what the rows hold."""
    digests = row_digests(columns, threads)
    rows = np.flatnonzero(first_equal(digests) == np.arange(len(digests)))
    rows = rows[lowest(digests[rows], SAMPLE_ROWS)]
    return [column.compact(rows) for column in columns]


def profile(sample: Sequence[Column], settings: Settings) -> Profile:
    """Turn columns into fields. ``sample`` is as ``sample_rows`` gives it."""
    samples = [examine(c.name, c.cells()) for c in sample]
    guesses, asked = _guesses(samples, settings)
    correct_kinds(samples, guesses, asked)
    find_unknown_names(samples, guesses, asked)
    drop_repeats(samples, guesses, asked)
    first_rows = [column.compact(slice(tuning.DEPENDENCE_ROWS)) for column in sample]
    fields = _described(samples, guesses)
    records = prepare(first_rows, fields)
    free = (n for n, c in enumerate(samples) if n not in asked)
    unrelated = unrelated_columns(fields, records)
    if dropped := [number for number in free if samples[number].name in unrelated]:
        for number in dropped:
            guesses[number] = Guess(None, "about the record")
        fields = _described(samples, guesses)
        records = prepare(first_rows, fields)
    fields = with_dependence(fields, records)
    kinds = {f.column: f.kind for f in fields if f.kind == "identifier"}
    guesses = [
        g._replace(kind=kinds.get(c.name, g.kind)) for c, g in zip(samples, guesses, strict=True)
    ]
    decisions = (
        ColumnUse(column.name, *guessed) for column, guessed in zip(samples, guesses, strict=True)
    )
    return Profile(tuple(fields), tuple(decisions))


def _described(samples: list[ColumnSample], guesses: list[Guess]) -> list[Field]:
    fields = _fields(samples, guesses)
    if not fields:
        raise UsageError("Every column is ignored, so there is nothing to compare.")
    by_name = {column.name: column for column in samples}
    fields = with_domains(_with_partners(with_roles(fields, by_name)), by_name)
    names = next((by_name[f.column].cells for f in fields if f.role == Role.NAME), None)
    return [with_frequencies(field, by_name[field.column], names) for field in fields]


def _guesses(samples: list[ColumnSample], settings: Settings) -> tuple[list[Guess], set[int]]:
    names = [column.name for column in samples]
    asked = {find_column(name, names): kind for name, kind in settings.fields.items()}
    ignored = {find_column(name, names) for name in settings.ignore}
    for both in asked.keys() & ignored:
        raise UsageError(f'The column "{names[both]}" is both to be compared and to be ignored.')

    def decide(number: int, column: ColumnSample) -> Guess:
        if number in ignored or (None in asked.values() and number not in asked):
            return Guess(None, "as asked")
        if asked.get(number):
            return Guess(asked[number], "as asked")
        guessed = guess(column)
        if guessed.kind is None and number in asked:
            return Guess(kind_by_values(column), "by its values")
        return guessed

    guesses = [decide(number, column) for number, column in enumerate(samples)]
    if not any(guessed.kind for guessed in guesses):
        guesses = [
            Guess(None, "as asked")
            if n in ignored
            else Guess(kind_by_values(column), "all there is")
            for n, column in enumerate(samples)
        ]
    return guesses, set(asked)


def _fields(samples: list[ColumnSample], guesses: list[Guess]) -> list[Field]:
    fields: list[Field] = []
    for number in sorted(range(len(samples)), key=lambda n: samples[n].fill < WELL_FILLED):
        column, kind = samples[number], guesses[number].kind
        if kind == "name":
            fields += (Field(column.name, part, is_part=True) for part in ("given", "surname"))
        elif kind is not None:
            fields.append(Field(column.name, kind))
    fields = pool(fields, {column.name: column for column in samples})
    fields = fields[: MOST_FIELDS - 1]  # the last place is kept for a suffix
    compared = {name for field in fields for name in field.columns}
    for number, column in enumerate(samples):
        if guesses[number].kind and column.name not in compared:
            guesses[number] = Guess(None, f"past the limit of {MOST_FIELDS - 1} fields")
    names = {f.column for f in fields if f.kind in ("given", "surname")}
    named = [column for column in samples if column.name in names and column.fill >= WELL_FILLED]
    return [*fields, *_affixes(named)][:MOST_FIELDS]


def _affixes(names: list[ColumnSample]) -> Iterator[Field]:
    """A field for the suffixes and one for the titles, from the column that holds most of them."""
    for kind, read in (("suffix", suffix_of), ("title", sex_by_title)):
        counts = {column: sum(map(bool, map(read, column.filled))) for column in names}
        if any(counts.values()):
            column = max(counts, key=counts.__getitem__)
            yield Field(column.name, kind, fill=column.fill, is_part=True)


def _with_partners(fields: list[Field]) -> list[Field]:
    """Given names and surnames change places, and so do the lines of an address."""
    kinds = [field.kind for field in fields]
    streets = [number for number, kind in enumerate(kinds) if kind == "street"]
    names = sorted(kinds.index(kind) for kind in ("given", "surname") if kind in kinds)
    for pair in (names, streets):
        if len(pair) >= 2:
            fields[pair[0]] = replace(fields[pair[0]], partner=pair[1])
    return fields
