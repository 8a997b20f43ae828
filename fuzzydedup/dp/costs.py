"""Edits that do not all cost the same."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real

from fuzzydedup.dp.kernels.strings import length_of, metric_code
from fuzzydedup.dp.kernels.table import Table
from fuzzydedup.dp.memory import require_memory
from fuzzydedup.errors import UsageError

Pairs = Mapping[tuple[str, str], float]

_LARGEST = 1e100  # no sum of costs or scores this size can overflow


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What each kind of edit costs. The metric says which kinds there are.

    `pairs` holds the exceptions, each in one direction: `("a", "e")` replaces a with e,
    `("h", "")` deletes h and `("", "h")` inserts it.
    """

    insert: float = 1
    delete: float = 1
    replace: float = 1
    swap: float = 1
    pairs: Pairs = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "pairs", checked_pairs(self.pairs, "pairs", gaps=True))
        kinds = {kind: getattr(self, kind) for kind in ("insert", "delete", "replace", "swap")}
        for name, cost in (*kinds.items(), *self.pairs.items()):
            if checked_number(cost, f"The cost of {name}") < 0:
                raise UsageError(f"The cost of {name} is 0 or more, not {cost}.")
        for old, new in self.pairs:
            if old == new:
                raise UsageError(f"The pair {old, new} is no edit, so it cannot have a cost.")


def checked_number(value: float, name: str) -> float:
    if not isinstance(value, int | float | Real):
        raise TypeError(f"{name} is a number, not {value!r}.")
    if not -_LARGEST < value < _LARGEST:
        raise UsageError(f"{name} is a finite number of ordinary size, not {value}.")
    return float(value)


def checked_pairs(pairs: Pairs, name: str, *, gaps: bool) -> dict[tuple[str, str], float]:
    """A copy of a table of character pairs. With `gaps`, one of a pair may be empty."""
    if not hasattr(pairs, "items"):
        raise TypeError(f'{name} is a mapping such as {{("a", "e"): 0.5}}, not {pairs!r}.')
    checked = {}
    for pair, value in pairs.items():
        is_pair = isinstance(pair, tuple) and len(pair) == 2
        if not is_pair or not all(length_of(c) == 1 or (gaps and not c) for c in pair):
            raise UsageError(f'A key of {name} is two characters, as in ("a", "e"), not {pair!r}.')
        checked[pair] = checked_number(value, f"{name}[{pair!r}]")
    return checked


_UNIT = Costs()


def cost_table(a: str, b: str, metric: str, costs: Costs | None, *, whole: bool = True) -> Table:
    """Fill the table for a metric, with unit costs if none are given."""
    metric_code(metric)
    costs = _UNIT if costs is None else costs
    if not isinstance(costs, Costs):
        raise TypeError(f"costs is a Costs, such as Costs(replace=2), not {costs!r}.")
    if metric == "indel" and any(old and new for old, new in costs.pairs):
        raise UsageError('The metric "indel" never replaces, but the costs list a replacement.')
    if whole:
        require_memory(length_of(a) + 1, length_of(b) + 1, cell_bytes=8)
    table: Table = Table(
        a,
        b,
        insert=costs.insert,
        delete=costs.delete,
        replace=math.inf if metric == "indel" else costs.replace,
        swap=costs.swap if metric == "osa" else math.inf,
        pairs=costs.pairs,
        whole=whole,
    )
    return table


def least_cost(a: str, b: str, metric: str, costs: Costs, bound: int) -> float:
    """`distance` with costs. A sum that passes the bound only by rounding is within it."""
    cost: float = cost_table(a, b, metric, costs, whole=False).cost
    return cost if cost <= bound or math.isclose(cost, bound) else bound + 1.0
