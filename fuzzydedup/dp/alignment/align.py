"""Scored alignment, of two whole strings or of the parts of them that agree best."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from fuzzydedup.dp.alignment.kernels.scores import Aligner
from fuzzydedup.dp.costs import Pairs, checked_number, checked_pairs
from fuzzydedup.dp.kernels.pairing import Pairing
from fuzzydedup.dp.script import EditScript, aligned, columns, script_of
from fuzzydedup.errors import UsageError


@dataclass(frozen=True)
class Alignment:
    """The best alignment of `a[slice(*a_span)]` with `b[slice(*b_span)]`.

    `aligned` is those two parts with "-" in their gaps, and `script` turns one into the other.
    """

    score: float
    a_span: tuple[int, int]
    b_span: tuple[int, int]
    aligned: tuple[str, str]
    script: EditScript


def align(
    a: str,
    b: str,
    *,
    mode: str = "global",
    match: float = 1,
    mismatch: float = -1,
    gap: float = -2,
    gap_extend: float | None = None,
    substitutions: Pairs | None = None,
) -> Alignment:
    """The alignment with the highest score, "global" or "local", in linear space.

    A gap of n characters scores `gap + (n - 1) * gap_extend`; by default, `n * gap`.
    `substitutions` scores pairs of characters, in both directions unless both are listed; other
    pairs score `match` or `mismatch`.

    >>> best = align("GACGGATTAG", "GATCGGAATAG")
    >>> best.score, best.aligned
    (6.0, ('GA-CGGATTAG', 'GATCGGAATAG'))
    """
    if mode not in ("global", "local"):
        raise UsageError(f'The mode is "global" or "local", not {mode!r}.')
    match, mismatch = checked_number(match, "match"), checked_number(mismatch, "mismatch")
    gap = _gap_score(gap, "gap")
    extend = gap if gap_extend is None else _gap_score(gap_extend, "gap_extend")
    pairs = checked_pairs(
        {} if substitutions is None else substitutions, "substitutions", gaps=False
    )
    pairs = {(y, x): score for (x, y), score in pairs.items()} | pairs

    aligner = Aligner(Pairing(a, b, match, mismatch, pairs), gap, extend)
    a_span, b_span = aligner.best_spans() if mode == "local" else ((0, len(a)), (0, len(b)))
    a, b = a[slice(*a_span)], b[slice(*b_span)]
    script = script_of(aligner.path(a_span, b_span), a, b)

    def scores() -> Iterator[float]:
        for op, run in groupby(columns(script, a), key=lambda move: move[0]):
            if op in ("insert", "delete"):
                yield gap + (len(list(run)) - 1) * extend
            else:
                yield from (pairs.get((x, y), match if x == y else mismatch) for _, x, y in run)

    return Alignment(math.fsum(scores()), a_span, b_span, aligned(script, a), script)


def _gap_score(value: float, name: str) -> float:
    if checked_number(value, name) > 0:
        raise UsageError(f"{name} is a score, so a penalty is negative: use {-value}, not {value}.")
    return float(value)
