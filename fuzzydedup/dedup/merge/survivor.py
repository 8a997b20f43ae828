"""Which of a cluster's records lives on. The merged row has its id, and the others go away."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add
from pathlib import PurePath

import numpy as np

from fuzzydedup.dedup.merge.recency import ranks_for
from fuzzydedup.dedup.merge.values import is_placeholder
from fuzzydedup.errors import UsageError, listed
from fuzzydedup.names import find_column
from fuzzydedup.text.column import Column
from fuzzydedup.text.normalize import normalize

_FORMS = "oldest, newest, fullest, or COLUMN=A,B"


def survivor_ranks(rule: str, columns: Sequence[Column], notes: list[str]) -> Sequence[int]:
    """A number for each row: the lowest of a cluster survives, and of equal ones the first."""
    named, (name, _, by) = [column.name for column in columns], rule.partition(":")
    if name in ("oldest", "newest"):
        stamp = columns[find_column(by, named)] if by else None
        ranks, used = ranks_for(columns, stamp, is_oldest=name == "oldest")
        how = f'by "{used}"' if used else "by the order of the rows, as no column dates the rows"
        notes += [] if by else [f"The {name} record was told {how}. {name}:COLUMN overrules this."]
        return ranks if name == "oldest" else [-rank for rank in ranks]
    if rule == "fullest":
        blanks: list[int] = reduce(add, (_by_value(c, is_placeholder) for c in columns)).tolist()
        return blanks
    if "=" not in rule:
        raise UsageError(f'The survivor is chosen by {_FORMS}, not by "{rule}".')
    column, _, values = rule.partition("=")
    return _by_rank(columns[find_column(column.strip(), named)], values.split(","))


def _by_rank(column: Column, wanted: list[str]) -> list[int]:
    """A file's name may be given without its folder or its extension."""

    def names(text: str) -> list[str]:
        path = PurePath(text := normalize(text))
        return [text, path.name, path.stem] if path.suffix[1:].isalpha() else [text]

    held = {name for value in column.values for name in names(value)}
    ranks = [next((name for name in names(text)[:2] if name in held), None) for text in wanted]
    if not any(ranks):
        raise UsageError(
            f'No row has {" or ".join(map(repr, wanted))} in "{column.name}". '
            f"It holds: {listed(filter(None, column.values))}."
        )

    def rank(value: str) -> int:
        return min(
            (ranks.index(name) for name in names(value) if name in ranks), default=len(ranks)
        )

    found: list[int] = _by_value(column, rank).tolist()
    return found


def _by_value(column: Column, measure: Callable[[str], int]) -> np.ndarray:
    return np.fromiter(map(measure, column.values), np.intp)[column.codes]
