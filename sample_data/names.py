"""Given names and surnames: a head of common ones and a long tail composed from parts."""

import unicodedata
from functools import cache
from random import Random

from sample_data.vocabulary import Weighted, coin, compose, skewed, split, words

_RARE_GIVEN_SHARE = 0.12
_DOUBLE_SURNAME_SHARE = 0.02

_PLAIN_LETTERS = str.maketrans({"ß": "ss", "ø": "o", "Ł": "L", "ı": "i"})
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ö": "Oe", "ø": "oe", "Å": "Aa"})


def given_name(rng: Random, sex: str) -> str:
    common, rare = _given_names(sex)
    return (rare if rng.random() < _RARE_GIVEN_SHARE else common).draw(rng)


def surname(rng: Random) -> str:
    if rng.random() < _DOUBLE_SURNAME_SHARE:
        return f"{_surnames().draw(rng)}-{_surnames().draw(rng)}"
    return _surnames().draw(rng)


@cache
def nicknames() -> dict[str, list[str]]:
    given = words("names")["given"]
    entries = (entry.split("/") for entry in split(f"{given['female']},{given['male']}"))
    return {name: others for name, *others in entries if others}


def drop_accents(text: str) -> str:
    """Müller as Muller."""
    if text.isascii():
        return text
    decomposed = unicodedata.normalize("NFD", text.translate(_PLAIN_LETTERS))
    return decomposed.encode("ascii", "ignore").decode()


def spell_out_accents(text: str) -> str:
    """Müller as Mueller."""
    return drop_accents(text.translate(_SPELLED_OUT))


@cache
def _given_names(sex: str) -> tuple[Weighted[str], Weighted[str]]:
    given = words("names")["given"]
    common = [entry.partition("/")[0] for entry in split(given[sex])]
    rare = compose(given["starts"], given[f"{sex}_endings"])
    return skewed(common, head=12), skewed(rare, head=200)


@cache
def _surnames() -> Weighted[str]:
    """Skewed so that the commonest has 0.7% of people, and the first hundred about a sixth."""
    lists = words("names")["surnames"]
    composed = [name for family in lists["families"] for name in compose(**family)]
    Random(0).shuffle(composed)
    ranked = dict.fromkeys(split(lists["common"]) + composed + coin("surname_endings"))
    return skewed(list(ranked), head=7, power=0.9)
