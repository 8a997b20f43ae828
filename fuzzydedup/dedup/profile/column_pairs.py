"""Pairing the columns of two tables, and stacking the tables into one."""

import re
from collections.abc import Callable, Mapping, Sequence
from math import sqrt

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.headers import examine, header_words, hint_of
from fuzzydedup.dedup.kinds.sample import ColumnSample
from fuzzydedup.dedup.profile.cross_column import correct_kinds, find_unknown_names
from fuzzydedup.dedup.profile.detection import guess
from fuzzydedup.dedup.profile.profiler import sample_rows
from fuzzydedup.errors import UsageError, listed
from fuzzydedup.names import find_column
from fuzzydedup.text.column import Column, encode_columns, free_names

_VAGUE_KINDS = (None, "text", "number", "category", "identifier")
_PLAIN_KINDS = ("email", "phone", "street", "website")  # whose values alone tell
_LEAST_SHARED = 0.05
_MOSTLY_SHARED = 0.7
_FEWEST_VALUES = 8  # so that two columns of yes and no, or of grades, are not taken for one
_WORD = re.compile(r"[^\W\d]{2}")
_MEASURES = ("quantity", "year")
_SETTING_APART = frozenset(
    str.split(
        "fax assistant spouse manager parent owner middle maiden nick shipping country county"
        " display formatted phonetic label"
    )
)
_PLACES = frozenset(("home", "business", "mobile"))

ColumnPair = tuple[tuple[int, ...], tuple[int, ...]]
"""Columns of the left table and of the right. Several on a side are read as one."""


def pair_columns(
    left: Sequence[Column], right: Sequence[Column], mapping: Mapping[str, str]
) -> list[ColumnPair]:
    """The columns to compare across two tables."""
    pairs, kinds = _paired(left, right, mapping, _affinity)
    if not pairs:
        one, other = (listed(column.name for column in table) for table in (left, right))
        raise UsageError(
            f"No column of the left table ({one}) looks like one of the right"
            f" ({other}). Pair them with --map LEFT_COLUMN=RIGHT_COLUMN."
        )
    return pairs + _spare_slots(kinds, pairs)


def same_columns(
    left: Sequence[Column], right: Sequence[Column], mapping: Mapping[str, str]
) -> list[ColumnPair]:
    """The columns that may be kept as one. A left one that is mapped to nothing has no partner."""
    names = [column.name for column in left]
    barred = {names[find_column(one, names)] for one, other in mapping.items() if not other}
    alike = {name.casefold(): name for name in (column.name for column in right)}
    asked = {one: other for one, other in mapping.items() if other}
    taken = {name.casefold() for pair in mapping.items() for name in pair}
    asked |= {n: alike[n.casefold()] for n in names if n.casefold() in alike.keys() - taken}

    def affinity(a: ColumnSample, b: ColumnSample, kind: str | None, other: str | None) -> float:
        if a.name in barred or not _is_safe(a, b, kind, other):
            return 0
        one, two = (set(header_words(column.name).split()) for column in (a, b))
        alike = len(one & two) / len(one | two or [""]) + bool(one & two & _PLACES)
        return _affinity(a, b, kind, other) + alike + min(a.fill, b.fill)

    pairs, _ = _paired(left, right, asked, affinity)
    return [pair for pair in pairs if barred.isdisjoint(names[number] for number in pair[0])]


def _is_safe(a: ColumnSample, b: ColumnSample, kind: str | None, other_kind: str | None) -> bool:
    if _squashed(a.name) == _squashed(b.name) != "column":
        return True
    if None in (kind, other_kind) or _whose(a.name) != _whose(b.name):
        return False
    places = [set(header_words(column.name).split()) & _PLACES for column in (a, b)]
    if (a.hint and b.hint and a.hint != b.hint) or (all(places) and places[0] != places[1]):
        return False
    if kind != other_kind or kind in (*_VAGUE_KINDS, *_MEASURES):
        are_words = all(
            c.distinct >= _FEWEST_VALUES and c.share(_WORD.search) > 0.9 for c in (a, b)
        )
        return are_words and _shared_words(a, b) >= _MOSTLY_SHARED
    if kind == "date":
        return a.hint == b.hint == "birth"
    is_named = a.hint == b.hint is not None and kind != "place"  # a town is no state
    return is_named or kind in _PLAIN_KINDS or _shared_words(a, b) >= _LEAST_SHARED


def _shared_words(a: ColumnSample, b: ColumnSample) -> float:
    words = [{word for words in column.words for word in words} for column in (a, b)]
    return sqrt(a.share_with(frozenset(words[1])) * b.share_with(frozenset(words[0])))


def _whose(name: str) -> set[str]:
    """The words of a column's name that make it another's, or another part."""
    return set(header_words(name).split()) & _SETTING_APART


def _squashed(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _paired(
    left: Sequence[Column],
    right: Sequence[Column],
    mapping: Mapping[str, str],
    measure: Callable[[ColumnSample, ColumnSample, str | None, str | None], float],
) -> tuple[list[ColumnPair], list[list[str | None]]]:
    """Pair columns as mapped, then by name, then by kind and by the words that they share."""
    names = [[column.name for column in table] for table in (left, right)]
    asked: dict[int, tuple[int, ...]] = {}
    for one, other in mapping.items():
        target = find_column(other, names[1])
        asked[target] = (*asked.get(target, ()), find_column(one, names[0]))
    pairs: list[ColumnPair] = [(ones, (other,)) for other, ones in asked.items()]
    samples = [[examine(c.name, c.cells()) for c in sample_rows(table)] for table in (left, right)]
    kinds = list(map(_kinds_of, samples))
    pairs += _split_names(kinds, pairs)
    is_all_there_is = len(left) == len(right) == 1
    affinities = [
        (measure(a, b, kinds[0][i], kinds[1][j]), i, j)
        for i, a in enumerate(samples[0])
        for j, b in enumerate(samples[1])
    ]
    for affinity, i, j in sorted(affinities, key=lambda found: -found[0]):
        is_alike = affinity >= tuning.LEAST_AFFINITY or is_all_there_is
        if is_alike and _are_free(((i,), (j,)), pairs):
            pairs.append(((i,), (j,)))
    return sorted(pairs), kinds


def _kinds_of(table: list[ColumnSample]) -> list[str | None]:
    guesses = list(map(guess, table))
    correct_kinds(table, guesses, set())
    find_unknown_names(table, guesses, set())
    return [guessed.kind for guessed in guesses]


def _spare_slots(kinds: list[list[str | None]], pairs: list[ColumnPair]) -> list[ColumnPair]:
    """A second e-mail address or phone needs no partner: it joins those that have one."""
    paired = {kinds[0][number] for ones, _ in pairs for number in ones}
    spare: list[ColumnPair] = [
        ((), (number,)) if side else ((number,), ())
        for side in (0, 1)
        for number, kind in enumerate(kinds[side])
        if kind in paired and kind and KINDS[kind].is_pooled
    ]
    return [pair for pair in spare if _are_free(pair, pairs)]


def unpaired_names(
    left: Sequence[Column], right: Sequence[Column], pairs: list[ColumnPair]
) -> list[str]:
    """The columns that hold names, but have no partner."""
    return [
        column.name
        for side, table in enumerate((left, right))
        for number, column in enumerate(table)
        if hint_of(column.name) in ("given", "surname", "full name", "name", "product")
        if any(column.values) and not any(number in pair[side] for pair in pairs)
        if guess(examine(column.name, sample_rows([column])[0].cells())).kind != "title"
    ]


def _are_free(pair: ColumnPair, taken: list[ColumnPair]) -> bool:
    return not any(set(pair[side]) & set(other[side]) for other in taken for side in (0, 1))


def _split_names(kinds: list[list[str | None]], taken: list[ColumnPair]) -> list[ColumnPair]:
    """A full name on one side goes with a given name and a surname on the other."""
    for whole, parts in ((0, 1), (1, 0)):
        has_parts = "given" in kinds[parts] and "surname" in kinds[parts]
        if has_parts and "name" in kinds[whole] and "surname" not in kinds[whole]:
            one = (kinds[whole].index("name"),)
            two = (kinds[parts].index("given"), kinds[parts].index("surname"))
            pair = (one, two) if whole == 0 else (two, one)
            return [pair] if _are_free(pair, taken) else []
    return []


def _affinity(a: ColumnSample, b: ColumnSample, kind: str | None, other_kind: str | None) -> float:
    if a.name.casefold() == b.name.casefold():
        return 4
    is_other_day = "birth" in (a.hint, b.hint) and all((a.hint, b.hint)) and a.hint != b.hint
    if not (a.fill and b.fill) or is_other_day:
        return 0
    affinity = _shared_words(a, b) * (1 if kind == other_kind else 0.6)
    if kind == other_kind and kind not in _VAGUE_KINDS:
        affinity += tuning.LEAST_AFFINITY
    if a.hint and a.hint == b.hint and (kind or other_kind):
        affinity += tuning.LEAST_AFFINITY
    squashed = [header_words(column.name).replace(" ", "") for column in (a, b)]
    return float(affinity + (len(squashed[0]) > 3 and squashed[0] == squashed[1] != "column"))


def stack(left: Sequence[Column], right: Sequence[Column], pairs: list[ColumnPair]) -> list[Column]:
    """One table of the left rows and then the right, under the left table's names."""
    stacked = []
    for ones, others in pairs:
        top, bottom = _as_one(left, ones), _as_one(right, others)
        name = top.name if ones else free_names([bottom.name], [c.name for c in left])[0]
        codes = np.concatenate([top.codes, bottom.codes + np.int32(len(top.values))])
        stacked.append(Column(name, top.values + bottom.values, codes))
    return stacked


def _as_one(table: Sequence[Column], numbers: tuple[int, ...]) -> Column:
    if not numbers:
        return Column("", [""], np.zeros(len(table[0]), np.int32))
    if len(numbers) == 1:
        return table[numbers[0]]
    rows = zip(*(table[number].cells() for number in numbers), strict=True)
    is_name = len(numbers) == 2 and hint_of(table[numbers[0]].name) == "given"
    # "Surname, Given" is split again just where it was joined, however many words each has.
    joined = (", ".join(filter(None, row[::-1])) if is_name else " ".join(row) for row in rows)
    return encode_columns([joint_name(table, numbers)], [[(text,) for text in joined]])[0]


def joint_name(table: Sequence[Column], numbers: tuple[int, ...]) -> str:
    """What several columns that are read as one are called."""
    return " + ".join(table[number].name for number in numbers)
