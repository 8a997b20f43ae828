"""The word lists, and drawing from them with the skew of real life."""

import tomllib
from bisect import bisect
from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from pathlib import Path
from random import Random
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Weighted(Generic[T]):
    """Values to draw from, each as often as its weight says."""

    def __init__(self, values: Sequence[T], weights: Sequence[float]) -> None:
        self._values = values
        self._bounds = list(accumulate(weights))

    def draw(self, rng: Random) -> T:
        return self._values[bisect(self._bounds, rng.random() * self._bounds[-1])]


def weighted(weights: dict[T, float]) -> Weighted[T]:
    return Weighted(list(weights), list(weights.values()))


def zipf_weights(count: int, *, head: float, power: float = 1.0) -> list[float]:
    """Weights that fall with rank. About `head` values share the top before the fall begins."""
    return [(rank + head) ** -power for rank in range(count)]


def skewed(values: Sequence[T], *, head: float = 3, power: float = 1.0) -> Weighted[T]:
    """Values listed from the most common to the least."""
    return Weighted(values, zipf_weights(len(values), head=head, power=power))


@cache
def words(name: str) -> dict[str, Any]:
    """One of the files in words/."""
    return tomllib.loads((Path(__file__).parent / "words" / f"{name}.toml").read_text("utf-8"))


def split(text: str) -> list[str]:
    return [item.strip() for item in text.split(",")]


def compose(starts: str, endings: str) -> list[str]:
    """Every start with every ending, in an arbitrary order that never changes."""
    tails = split(endings)
    composed = [
        start + tail
        for start in split(starts)
        for tail in tails
        if start.lower() != tail and not start.endswith(2 * tail[0])
    ]
    Random(0).shuffle(composed)
    return list(dict.fromkeys(composed))


def coin(endings: str) -> list[str]:
    """About 4,000 pronounceable words for each ending."""
    syllables = words("names")["syllables"]
    stems = compose(syllables["onsets"], syllables["rimes"])
    return compose(",".join(stems), syllables[endings])
