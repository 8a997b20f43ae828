"""Correcting the columns' kinds by the other columns: unlisted names, and redundant columns.

The functions amend ``guesses`` in place, and leave alone the columns that were ``asked`` for.
"""

import re
from math import inf
from statistics import fmean

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.kinds.people import NAME
from fuzzydedup.dedup.kinds.sample import WORDS, ColumnSample
from fuzzydedup.dedup.kinds.vocabulary import given_names
from fuzzydedup.dedup.profile.detection import Guess
from fuzzydedup.dedup.tuning import WELL_FILLED
from fuzzydedup.text.normalize import normalize

_NAME_PARTS = ("given", "surname")
_ANGLE = re.compile(r"-?([1-9]\d?|1[0-7]\d)\.\d{4,}|-?0\.\d{4,}")
_ROWS_CHECKED = 400
_FEWEST_ROWS = 5
_MOST_COLUMNS = 100  # the work grows with the square


def correct_kinds(samples: list[ColumnSample], guesses: list[Guess], asked: set[int]) -> None:
    """Where the other columns show a header to mean something else."""
    _find_coordinates(samples, guesses, asked)
    kinds, hints = [guessed.kind for guessed in guesses], {column.hint for column in samples}
    is_of_people = "given" in kinds or "name" in kinds
    parts = [kind for kind in kinds if kind in (*_NAME_PARTS, "name")]
    for number, column in enumerate(samples):
        kind = kinds[number]
        if number in asked:
            continue
        if kind in _NAME_PARTS and len(parts) == 1 and NAME.fits(column):
            guesses[number] = Guess("name", "by its values")
        elif column.hint == "middle" and "surname" not in kinds and _holds_surnames(column):
            guesses[number] = Guess("surname", "by its values")
        elif column.hint == "name" and kind in ("organisation", "text") and "price" in hints:
            guesses[number] = Guess("product", "by its name, and the prices")
        elif kind == "unique" and is_of_people and column.hint != "personal number":
            guesses[number] = Guess("identifier", "a number that a household or a firm shares")
        elif column.hint in ("latitude", "longitude") and not {"latitude", "longitude"} <= hints:
            guesses[number] = Guess(kind and "quantity", guesses[number].reason)


def _find_coordinates(samples: list[ColumnSample], guesses: list[Guess], asked: set[int]) -> None:
    """Two columns of precise angles side by side, with no other such. Either may be called x."""
    angles = [
        number
        for number, column in enumerate(samples)
        if number not in asked and not column.hint and column.share(_ANGLE.fullmatch) > 0.8
    ]
    if len(angles) == 2 and angles[1] == angles[0] + 1:
        angles.sort(key=lambda n: header_words(samples[n].name).split().count("x"))
        for number, hint in zip(angles, ("latitude", "longitude"), strict=True):
            samples[number].hint = hint
            guesses[number] = Guess("coordinates", "by its values and its neighbour")


def _holds_surnames(column: ColumnSample) -> bool:
    """Middle names are mostly blank, initials or given names."""
    initials = column.share(lambda value: len(value) <= 2)
    return column.fill >= 0.3 and initials + column.share_with(given_names()) < 0.4


def find_unknown_names(samples: list[ColumnSample], guesses: list[Guess], asked: set[int]) -> None:
    """Names from no list we hold: a column of single words beside another such, or on its own."""
    kinds = [guessed.kind for guessed in guesses]
    free = {
        number
        for number, column in enumerate(samples)
        if number not in asked and column.hint in (None, "name") and column.fill > WELL_FILLED
        if column.is_single_words and kinds[number] in ("place", "organisation", "given", "surname")
    }
    found = {}
    if "given" in kinds and "surname" not in kinds:
        given = kinds.index("given")
        found = {"surname": [n for n in (given + 1, given - 1, given + 2) if n in free]}
    elif "surname" in kinds and "given" not in kinds:
        surname = kinds.index("surname")
        found = {"given": [n for n in (surname - 1, surname + 1) if n in free]}
    elif [kind for kind in kinds if kind] == ["place"]:  # only a last resort, for unknown words
        for number in free & {kinds.index("place")}:
            guesses[number] = Guess("organisation", "by its values")
    elif not {"given", "name", "organisation"} & set(kinds):
        first = next((n for n, kind in enumerate(kinds) if kind in ("place", "text")), -1)
        if {first, first + 1} <= free:  # given names are the fewer nearly everywhere
            given, surname = sorted((first, first + 1), key=lambda n: samples[n].distinct)
            found = {"given": [given], "surname": [surname]}
    for kind, numbers in found.items():
        for number in numbers[:1]:
            guesses[number] = Guess(kind, "by its values and its neighbour")


def drop_repeats(samples: list[ColumnSample], guesses: list[Guess], asked: set[int]) -> None:
    """Ignore a column whose words are nearly all in other columns, the wordiest first."""
    used = [n for n, (kind, _) in enumerate(guesses) if kind and not KINDS[kind].is_pooled]
    emails = [samples[n] for n, (kind, _) in enumerate(guesses) if kind == "email"]
    mailboxes = {column.name: _words_by_row(column) for column in emails[:1]}
    words = {number: _words_by_row(samples[number]) for number in used[:_MOST_COLUMNS]}
    for number in sorted(words, key=lambda n: (-samples[n].mean_words, -n)):
        column, kind = samples[number], guesses[number].kind
        if number in asked or kind == "unique" or (column.is_few and column.mean_words < 2):
            continue
        # A name stays even if a longer text, such as a description, always quotes it. A part
        # of a full name does not.
        is_name = kind in ("name", "given", "surname", "product") or column.hint == "name"
        longest = 1.2 * column.mean_words if is_name else inf
        sources = {
            samples[other].name: rows
            for other, rows in words.items()
            if other != number
            if samples[other].mean_words <= longest or guesses[other].kind == "name"
        }
        if kind == "text" and not is_name:  # a user name is made from an address; a name is not
            sources |= mailboxes
        least = tuning.REPEATED_NAME if kind == "name" else tuning.REPEATED
        if source := _source_of(words[number], sources, least):
            guesses[number] = Guess(None, f'repeats "{source}"')
            del words[number]


def _words_by_row(column: ColumnSample) -> list[set[str]]:
    return [set(WORDS.findall(normalize(cell[:300]))) for cell in column.cells[:_ROWS_CHECKED]]


def _source_of(own: list[set[str]], others: dict[str, list[set[str]]], least: float) -> str | None:
    """The column that holds most of these words, if together the others hold enough of them."""
    rows = [row for row, words in enumerate(own) if words]
    if len(rows) < _FEWEST_ROWS or not others:
        return None
    unique = (own[row].difference(*(words[row] for words in others.values())) for row in rows)
    if (
        fmean(1 - len(left) / len(own[row]) for left, row in zip(unique, rows, strict=True))
        <= least
    ):
        return None
    return max(others, key=lambda name: sum(len(own[row] & others[name][row]) for row in rows))
