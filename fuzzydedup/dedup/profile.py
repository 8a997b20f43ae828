"""Deciding, from a sample of rows, which columns to compare, as what, and in which role."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log

import numpy as np

from fuzzydedup.dedup import vocabulary
from fuzzydedup.dedup.clean import clean
from fuzzydedup.dedup.guess import Guess, Look, guess, kind_by_values
from fuzzydedup.dedup.kernels.compare import MOST_FIELDS
from fuzzydedup.dedup.kernels.text import hash_strings, word_hashes
from fuzzydedup.dedup.kinds import Role
from fuzzydedup.dedup.levels import Method
from fuzzydedup.dedup.parse import suffix_of, writes_day_first
from fuzzydedup.dedup.records import Hashes, lowest, mix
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
_WELL_FILLED = 0.5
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
    """A uniform sample, chosen and ordered by what the rows hold."""
    rows = lowest(row_digests(columns), SAMPLE_ROWS)
    return [Column(column.name, column.values, column.codes[rows]) for column in columns]


def profile(sample: Sequence[Column], settings: Settings) -> Profile:
    """Turn columns into fields. ``sample`` is as ``sample_rows`` gives it."""
    looks = [Look(column.name, column.cells()) for column in sample]
    guesses, asked = _guesses(looks, settings)
    _find_unknown_names(looks, guesses, asked)
    _drop_repeats(looks, guesses, asked)
    fields = _fields(looks, guesses)
    by_name = {look.name: look for look in looks}
    fields = _with_partners(_with_roles(fields, by_name))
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

    return [decide(number, look) for number, look in enumerate(looks)], set(asked)


def _find_unknown_names(looks: list[Look], guesses: list[Guess], asked: set[int]) -> None:
    """Names from no list we hold: a column of single words beside a given name or a surname."""
    kinds = [guessed.kind for guessed in guesses]
    for known, wanted, sides in (("given", "surname", (1, -1, 2)), ("surname", "given", (-1, 1))):
        if known not in kinds or wanted in kinds:
            continue
        for other in (kinds.index(known) + side for side in sides):
            if other in range(len(looks)) and other not in asked:
                look = looks[other]
                is_free = look.hint in (None, "name") and kinds[other] in (
                    "place",
                    "organisation",
                    "given",
                    "surname",
                )
                if is_free and look.is_single_names and look.fill > _WELL_FILLED:
                    guesses[other] = Guess(wanted, "by its values and its neighbour")
                    return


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
    for number in sorted(range(len(looks)), key=lambda n: looks[n].fill < _WELL_FILLED):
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
        if look.name in names and look.fill >= _WELL_FILLED
    }
    if any(suffixes.values()):
        fields.append(Field(max(suffixes, key=suffixes.__getitem__), "suffix", is_part=True))
    return fields


def _with_roles(fields: list[Field], looks: dict[str, Look]) -> list[Field]:
    name = _naming_field(fields, looks)
    people = name is not None and name.kind in ("given", "surname")
    roles = [Role.NAME if f is name else _role(f, looks[f.column], people) for f in fields]
    return [
        replace(field, role=role, fill=looks[field.column].fill)
        for field, role in zip(fields, roles, strict=True)
    ]


def _naming_field(fields: list[Field], looks: dict[str, Look]) -> Field | None:
    """The field that says what a row is about, if one does."""
    filled = [f for f in fields if looks[f.column].fill >= _WELL_FILLED]
    given = [f for f in filled if f.kind == "given" and looks[f.column].hint != "middle"]
    texts = [f for f in filled if f.kind in ("organisation", "text")]
    named = [f for f in texts if looks[f.column].hint == "name"]
    companies = [f for f in texts if f.kind == "organisation"]
    surnames = [f for f in filled if f.kind == "surname"]
    words = [f for f in filled if f.kind in ("text", "place") and not looks[f.column].hint]
    most = max((looks[f.column].distinct for f in words), default=0)
    varied = [f for f in words if looks[f.column].distinct > most / 3]
    varied.sort(key=lambda f: looks[f.column].share_of_people > 0.5)
    return next(iter(given + named + companies + surnames + varied), None)


def _role(field: Field, look: Look, people: bool) -> Role:
    if field.kind == "date":
        is_birth = look.hint == "birth" or (bool(look.years) and np.median(look.years) < 2005)
        return Role.PERSONAL if people and is_birth else Role.OTHER
    if field.kind == "identifier" or (field.kind == "given" and people):
        return Role.PERSONAL
    if field.kind in ("email", "phone"):
        return Role.CONTACT
    if field.kind == "street" or look.hint == "house":
        return Role.ADDRESS
    if field.kind in ("postcode", "place") and look.hint != "birthplace":
        return Role.AREA
    return Role.OTHER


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
