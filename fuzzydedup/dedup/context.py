"""Second thoughts on the columns' kinds, from how the columns stand to each other.

Both functions amend ``guesses`` in place, and leave alone the columns that were ``asked`` for.
"""

import re
from statistics import fmean

from fuzzydedup.dedup.guess import Guess, Look
from fuzzydedup.dedup.roles import WELL_FILLED
from fuzzydedup.text.normalize import normalize

_ROWS_CHECKED = 400
_FEWEST_ROWS = 5
_MOST_COLUMNS = 100  # the work grows with the square
_REPEATED = 0.85  # the share of a column's words that are found in others
_REPEATED_NAME = 0.65  # lower, as a full name adds middle names to its parts
_WORDS = re.compile(r"[^\W_]+")


def find_unknown_names(looks: list[Look], guesses: list[Guess], asked: set[int]) -> None:
    """Names from no list we hold: a column of single words beside another such, or on its own."""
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
    elif [kind for kind in kinds if kind] == ["place"]:  # only a last resort, for unknown words
        for number in free & {kinds.index("place")}:
            guesses[number] = Guess("organisation", "by its values")
    elif not {"given", "name", "organisation"} & set(kinds):
        first = next((n for n, kind in enumerate(kinds) if kind in ("place", "text")), -1)
        if {first, first + 1} <= free:  # given names are the fewer nearly everywhere
            given, surname = sorted((first, first + 1), key=lambda n: looks[n].distinct)
            found = {"given": [given], "surname": [surname]}
    for kind, numbers in found.items():
        for number in numbers[:1]:
            guesses[number] = Guess(kind, "by its values and its neighbour")


def drop_repeats(looks: list[Look], guesses: list[Guess], asked: set[int]) -> None:
    """Ignore a column whose words are nearly all in other columns, the wordiest first."""
    used = [n for n, guessed in enumerate(guesses) if guessed.kind not in (None, "email")]
    words = {number: _words_by_row(looks[number]) for number in used[:_MOST_COLUMNS]}
    for number in sorted(words, key=lambda n: (-looks[n].mean_words, -n)):
        look, kind = looks[number], guesses[number].kind
        if number in asked or (look.is_few and look.mean_words < 2):
            continue
        # A name stays even if a longer text, such as a description, always quotes it.
        is_name = kind in ("name", "given", "surname") or look.hint == "name"
        sources = {
            looks[other].name: rows
            for other, rows in words.items()
            if other != number and not (is_name and looks[other].mean_words > 1.2 * look.mean_words)
        }
        least = _REPEATED_NAME if kind == "name" else _REPEATED
        if source := _source_of(words[number], sources, least):
            guesses[number] = Guess(None, f'repeats "{source}"')
            del words[number]


def _words_by_row(look: Look) -> list[set[str]]:
    return [set(_WORDS.findall(normalize(cell[:300]))) for cell in look.cells[:_ROWS_CHECKED]]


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
