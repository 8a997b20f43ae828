"""Approximate substring matching: where a text holds something close to a pattern."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fuzzydedup.dp.kernels.matches import Finder
from fuzzydedup.dp.kernels.strings import edit_bound, metric_code
from fuzzydedup.errors import UsageError


class Match(NamedTuple):
    """`text[start:end]` is `edits` edits from the pattern."""

    start: int
    end: int
    edits: int


def find(
    pattern: str,
    text: str,
    *,
    max_edits: int | None = None,
    metric: str = "levenshtein",
    overlapping: bool = False,
) -> list[Match]:
    """The matches within `max_edits`, or without it those with the fewest edits, in text order.

    Of matches that overlap, the one with the fewest edits is kept, then the leftmost, then the
    longest. `overlapping=True` gives the best match for every end position instead.

    >>> find("adbbc", "abbdadcbc")
    [Match(start=4, end=9, edits=1)]
    """
    if metric == "indel":
        raise UsageError('Substring matching takes the metric "levenshtein" or "osa".')
    finder = Finder(pattern, text, metric_code(metric))
    bound = min(edit_bound(max_edits), len(pattern))
    if not pattern or not text:
        return [Match(0, 0, len(pattern))] if bound == len(pattern) else []
    ends = finder.ends(bound, max_edits is None)
    if overlapping:
        return [Match(finder.start_of(end, edits), end, edits) for end, edits in ends]
    if max_edits is None:
        bound = ends[0][1]
    return sorted(
        Match(*match)
        for left, right, fewest in _stretches(ends, len(pattern) + bound)
        for match in finder.apart(left, right, fewest, bound)
    )


def matching_lines(pattern: str, text: str, *, max_edits: int, metric: str) -> Sequence[int]:
    """The positions in `text.split("\\n")` of the lines that hold a match."""
    if max_edits >= len(pattern):
        return range(text.count("\n") + 1)
    lines: list[int] = Finder(pattern, text, metric_code(metric)).lines(max_edits)
    return lines


def _stretches(ends: list[tuple[int, int]], longest: int) -> Iterator[tuple[int, int, int]]:
    """The separate parts of the text that hold matches, each with its fewest edits."""
    left = right = fewest = 0
    for end, edits in ends:
        if not right or end - longest >= right:
            if right:
                yield left, right, fewest
            left, fewest = max(end - longest, 0), edits
        right, fewest = end, min(fewest, edits)
    if right:
        yield left, right, fewest
