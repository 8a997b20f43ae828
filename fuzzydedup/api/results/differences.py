"""Where two values differ, for the front ends to mark."""

from itertools import takewhile
from operator import eq

from fuzzydedup.dp.paths import edit_script
from fuzzydedup.dp.script import columns

Spans = list[tuple[int, int]]

_LONGEST = 2000  # longer values are marked whole
_SHORTEST_AGREEMENT = 3  # fewer equal characters between two edits are chance


def align_values(left: str, right: str) -> list[tuple[str, str, bool]]:
    """The two values cut into pieces that face each other, each with whether it differs.

    Case is no difference. Values with little in common are one differing piece.
    """
    a, b = _lower(left), _lower(right)
    if a == b or max(len(a), len(b)) > _LONGEST:
        return [(left, right, a != b)]
    # The common start is set aside first, so that St faces the "St" of Street and not its last t.
    i = j = kept = sum(takewhile(bool, map(eq, a, b)))
    cuts = [(i, j, False)] if i else []  # where each piece ends
    for op, old, new in columns(edit_script(a[i:], b[j:], metric="osa"), a[i:]):
        i, j, differs = i + len(old), j + len(new), op != "keep"
        kept += not differs
        is_between_edits = differs and len(cuts) > 1 and not cuts[-1][2]
        if is_between_edits and cuts[-1][0] - cuts[-2][0] < _SHORTEST_AGREEMENT:
            kept -= cuts.pop()[0] - cuts[-1][0]
        if cuts and cuts[-1][2] == differs:
            cuts.pop()
        cuts.append((i, j, differs))
    if 2 * kept < min(len(a), len(b)):
        return [(left, right, True)]
    starts = [(0, 0, False), *cuts]
    return [
        (left[s[0] : e[0]], right[s[1] : e[1]], e[2]) for s, e in zip(starts, cuts, strict=False)
    ]


def differing_spans(left: str, right: str) -> tuple[Spans, Spans]:
    """The same as spans of each value."""
    spans: tuple[Spans, Spans] = [], []
    ends = [0, 0]
    for piece in align_values(left, right):
        for side, text in enumerate(piece[:2]):
            if piece[2] and text:
                spans[side].append((ends[side], ends[side] + len(text)))
            ends[side] += len(text)
    return spans


def _lower(text: str) -> str:
    """Lower case, unless that would change the length."""
    return lower if len(lower := text.lower()) == len(text) else text
