"""Deciding, from a sample of rows, which columns to compare, as what, and in which role."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from math import log

import numpy as np

from fuzzydedup.dedup import vocabulary
from fuzzydedup.dedup.clean import clean
from fuzzydedup.dedup.guess import Guess, Look, guess, kind_by_values
from fuzzydedup.dedup.kernels.compare import MOST_FIELDS
from fuzzydedup.dedup.kernels.rows import first_equal, word_hashes
from fuzzydedup.dedup.kernels.text import hash_strings
from fuzzydedup.dedup.kinds import Role
from fuzzydedup.dedup.levels import Method
from fuzzydedup.dedup.parse import suffix_of, writes_day_first
from fuzzydedup.dedup.records import Hashes, lowest, mix
from fuzzydedup.dedup.roles import WELL_FILLED, with_roles
from fuzzydedup.dedup.scheme import Field
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import UsageError, find_column
from fuzzydedup.text.column import Column
from fuzzydedup.text.normalize import normalize

SAMPLE_ROWS = 20_000
_ROWS_CHECKED_FOR_REPEATS = 400
_MOST_COMMON_WORDS = 4096
_UNSEEN_VALUES = 200  # added to a column's own, as a word in 2 of 5 values is not thereby common
_WEIGHT_POWER = 1.5
_GENERIC_WEIGHT = 0.3
_WORDS = re.compile(r"[^\W_]+")


@dataclass(frozen=True)
class Decision:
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
    decisions: tuple[Decision, ...]


def row_digests(columns: Sequence[Column]) -> Hashes:
    """A hash of each row's cells as they were given."""
    digests = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        digests = mix(digests + hash_strings(column.values)[column.codes] + np.uint64(1))
    return digests


def sample_rows(columns: Sequence[Column]) -> list[Column]:
    """A uniform sample of the distinct rows, chosen and ordered by what the rows hold."""
    digests = row_digests(columns)
    rows = np.flatnonzero(first_equal(digests) == np.arange(len(digests)))
    rows = rows[lowest(digests[rows], SAMPLE_ROWS)]
    return [Column(column.name, column.values, column.codes[rows]) for column in columns]


def profile(sample: Sequence[Column], settings: Settings) -> Profile:
    """Turn columns into fields. ``sample`` is as ``sample_rows`` gives it."""
    looks = [Look(column.name, column.cells()) for column in sample]
    guesses, asked = _guesses(looks, settings)
    _find_unknown_names(looks, guesses, asked)
    _drop_repeats(looks, guesses, asked)
    fields = _fields(looks, guesses)
    if not fields:
        raise UsageError("Every column is ignored, so there is nothing to compare.")
    by_name = {look.name: look for look in looks}
    fields = _with_partners(with_roles(fields, by_name))
    fields = [_with_statistics(field, by_name[field.column], fields, by_name) for field in fields]
    decisions = (
        Decision(look.name, *guessed) for look, guessed in zip(looks, guesses, strict=True)
    )
    return Profile(tuple(fields), tuple(decisions))


def _guesses(looks: list[Look], settings: Settings) -> tuple[list[Guess], set[int]]:
    names = [look.name for look in looks]
    asked = {find_column(name, names): kind for name, kind in settings.fields.items()}
    ignored = {find_column(name, names) for name in settings.ignore}
    for both in asked.keys() & ignored:
        raise UsageError(f'The column "{names[both]}" is both to be compared and to be ignored.')

    def decide(number: int, look: Look) -> Guess:
        if number in ignored or (None in asked.values() and number not in asked):
            return Guess(None, "as asked")
        if asked.get(number):
            return Guess(asked[number], "as asked")
        guessed = guess(look)
        if guessed.kind is None and number in asked:
            return Guess(kind_by_values(look), "by its values")
        return guessed

    guesses = [decide(number, look) for number, look in enumerate(looks)]
    if not any(guessed.kind for guessed in guesses):
        guesses = [
            Guess(None, "as asked") if n in ignored else Guess(kind_by_values(look), "all there is")
            for n, look in enumerate(looks)
        ]
    return guesses, set(asked)


def _find_unknown_names(looks: list[Look], guesses: list[Guess], asked: set[int]) -> None:
    """Names from no list we hold: a column of single words beside another such."""
    kinds = [guessed.kind for guessed in guesses]
    free = {
        number
        for number, look in enumerate(looks)
        if number not in asked and look.hint in (None, "name") and look.fill > WELL_FILLED
        if look.is_single_names and kinds[number] in ("place", "organisation", "given", "surname")
    }
    found = {}
    if "given" in kinds and "surname" not in kinds:
        given = kinds.index("given")
        found = {"surname": [n for n in (given + 1, given - 1, given + 2) if n in free]}
    elif "surname" in kinds and "given" not in kinds:
        surname = kinds.index("surname")
        found = {"given": [n for n in (surname - 1, surname + 1) if n in free]}
    elif not {"given", "name", "organisation"} & set(kinds):
        first = next((n for n, kind in enumerate(kinds) if kind in ("place", "text")), -1)
        if {first, first + 1} <= free:  # given names are the fewer nearly everywhere
            given, surname = sorted((first, first + 1), key=lambda n: looks[n].distinct)
            found = {"given": [given], "surname": [surname]}
    for kind, numbers in found.items():
        for number in numbers[:1]:
            guesses[number] = Guess(kind, "by its values and its neighbour")


def _drop_repeats(looks: list[Look], guesses: list[Guess], asked: set[int]) -> None:
    """Ignore a column whose words are nearly all in other columns, the wordiest first."""
    words = {
        number: [
            set(_WORDS.findall(normalize(cell[:300])))
            for cell in look.cells[:_ROWS_CHECKED_FOR_REPEATS]
        ]
        for number, look in enumerate(looks)
        if guesses[number].kind not in (None, "email")
    }
    words = dict(islice(words.items(), 2 * MOST_FIELDS))  # the work grows with the square
    for number in sorted(words, key=lambda n: (-looks[n].mean_words, -n)):
        look, kind = looks[number], guesses[number].kind
        is_name = kind in ("name", "given", "surname") or look.hint == "name"
        sources = [
            other
            for other in words
            if other != number and not (is_name and looks[other].mean_words > 1.2 * look.mean_words)
        ]
        rows = [row for row, own in enumerate(words[number]) if own]
        if number in asked or len(rows) < 5 or not sources or (look.is_few and look.mean_words < 2):
            continue
        shared = {o: [words[number][row] & words[o][row] for row in rows] for o in sources}
        covered = [len(set().union(*parts)) for parts in zip(*shared.values(), strict=True)]
        share = np.mean([n / len(words[number][row]) for n, row in zip(covered, rows, strict=True)])
        if share > (0.65 if kind == "name" else 0.85):
            source = max(sources, key=lambda other: sum(map(len, shared[other])))
            guesses[number] = Guess(None, f'repeats "{looks[source].name}"')
            del words[number]


def _fields(looks: list[Look], guesses: list[Guess]) -> list[Field]:
    fields: list[Field] = []
    for number in sorted(range(len(looks)), key=lambda n: looks[n].fill < WELL_FILLED):
        look, kind = looks[number], guesses[number].kind
        if kind is None:
            continue
        if kind == "name":
            parts = [Field(look.name, part, is_part=True) for part in ("given", "surname")]
        else:
            parts = [Field(look.name, kind)]
        if len(fields) + len(parts) >= MOST_FIELDS:
            guesses[number] = Guess(None, f"past the limit of {MOST_FIELDS} columns")
        else:
            fields += parts
    names = {f.column for f in fields if f.kind in ("given", "surname")}
    suffixes = {
        look.name: sum(map(bool, map(suffix_of, look.filled)))
        for look in looks
        if look.name in names and look.fill >= WELL_FILLED
    }
    if any(suffixes.values()):
        fields.append(Field(max(suffixes, key=suffixes.__getitem__), "suffix", is_part=True))
    return fields


def _with_partners(fields: list[Field]) -> list[Field]:
    """Given names and surnames change places, and so do the lines of an address."""
    kinds = [field.kind for field in fields]
    streets = [number for number, kind in enumerate(kinds) if kind == "street"]
    names = sorted(kinds.index(kind) for kind in ("given", "surname") if kind in kinds)
    for pair in (names, streets):
        if len(pair) >= 2:
            fields[pair[0]] = replace(fields[pair[0]], partner=pair[1])
    return fields


def _with_statistics(
    field: Field, look: Look, fields: list[Field], looks: dict[str, Look]
) -> Field:
    if field.kind == "date":
        field = replace(field, day_first=writes_day_first(set(look.filled[:2000])))
    if field.method == Method.WORDS:
        return replace(field, common_words=_common_words(field, look))
    if field.kind in ("email", "phone", "date", "identifier"):
        names = next((looks[f.column].cells for f in fields if f.role == Role.NAME), None)
        return replace(field, placeholders=_placeholders(field, look, names))
    return field


def _common_words(field: Field, look: Look) -> dict[int, float]:
    """Weigh each word by the logarithm of its rarity among the distinct values."""
    chars, offsets, hashes = clean(field, list(set(look.filled)))
    values = np.unique(hashes, return_index=True)[1].astype(np.int32)
    words, counts = np.unique(word_hashes(chars, offsets, values, 1)[0], return_counts=True)
    common = np.argsort(-counts, kind="stable")[: min(_MOST_COMMON_WORDS, int((counts > 2).sum()))]
    total = len(values) + _UNSEEN_VALUES
    rarity = np.maximum(np.log(total / counts[common]) / log(total / 2), 0.05)
    weights = dict(
        zip(words[common].tolist(), (rarity**_WEIGHT_POWER).round(3).tolist(), strict=True)
    )
    generic = {
        "street": vocabulary.STREET_TYPES.values(),
        "organisation": vocabulary.ORGANISATION_WORDS,
    }
    for word in hash_strings(list(generic.get(field.kind, ()))).tolist():
        weights[word] = min(weights.get(word, 1), _GENERIC_WEIGHT)
    return weights


def _placeholders(field: Field, look: Look, names: list[str] | None) -> tuple[int, ...]:
    """Values on far more rows than is usual for the column, and under all sorts of names."""
    hashes = clean(field, look.cells).hashes
    values, counts = np.unique(hashes[hashes != 0], return_counts=True)
    if names is None or not len(values):
        return ()
    usual = np.quantile(counts, 0.9, method="lower")
    found = []
    for value in values[counts >= max(8, 8 * usual)]:
        rows = np.flatnonzero(hashes == value)
        if len({names[row][:3].lower() for row in rows}) >= min(len(rows) / 2, 30):
            found.append(int(value))
    return tuple(found)
