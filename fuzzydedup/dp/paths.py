"""The cheapest ways from one string to another: one of them, all of them, and their table."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from fuzzydedup.dp.costs import Costs, cost_table
from fuzzydedup.dp.kernels.crossing import cross
from fuzzydedup.dp.kernels.strings import distance, length_of, metric_code
from fuzzydedup.dp.kernels.table import Table
from fuzzydedup.dp.memory import require_memory
from fuzzydedup.dp.script import STEPS, EditScript, script_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_SMALL_TABLE = 4096  # cells; below this, filling a table is quicker than halving it again


def edit_script(
    a: str, b: str, *, metric: str = "levenshtein", costs: Costs | None = None
) -> EditScript:
    """A cheapest list of edits from `a` to `b`. Without `costs` it needs only linear space.

    >>> script = edit_script("SPAKE", "PARK")
    >>> len(script), script.apply("SPAKE"), script.invert().apply("PARK")
    (3, 'PARK', 'SPAKE')
    """
    if costs is not None:
        return next(iter(EditScripts(a, b, metric=metric, costs=costs)))
    return script_of(_halve(a, b, distance(a, b, metric=metric), metric), a, b)


def _halve(a: str, b: str, edits: int, metric: str) -> str:
    """A path of so many edits, the fewest there are."""
    if not edits:
        return "=" * len(a)
    if len(a) * len(b) <= _SMALL_TABLE or len(b) < 3:
        return next(_paths(cost_table(a, b, metric, None), len(a), len(b)))
    j = len(b) // 2
    while not (crossing := cross(a, b, j, edits, metric_code(metric))):
        j += 1  # a swap that jumps a column lands on the next
    i, spent = crossing
    return _halve(a[:i], b[:j], spent, metric) + _halve(a[i:], b[j:], edits - spent, metric)


def _paths(table: Table, m: int, n: int) -> Iterator[str]:
    """Every cheapest path, by walking back from the last cell and returning to each fork."""
    backwards: list[str] = []
    forks = [(m, n, 0, "")]
    while forks:
        i, j, depth, move = forks.pop()
        backwards[depth:] = move
        if i == j == 0:
            yield "".join(reversed(backwards))
        for move in reversed(table.moves(i, j)):
            down, across = STEPS[move]
            forks.append((i - down, j - across, len(backwards), move))


class EditScripts:
    """Every cheapest edit script between two strings. Iterating makes them one at a time."""

    def __init__(
        self, a: str, b: str, *, metric: str = "levenshtein", costs: Costs | None = None
    ) -> None:
        self._a, self._b = a, b
        self._table = cost_table(a, b, metric, costs)

    def __iter__(self) -> Iterator[EditScript]:
        for path in _paths(self._table, len(self._a), len(self._b)):
            yield script_of(path, self._a, self._b)

    @cached_property
    def count(self) -> int:
        """How many there are, without making them. It can be far too large for `len`."""
        ways = [Counter[int]() for _ in range(len(self._a) + 1)]  # from each cell to the last
        ways[-1][len(self._b)] = 1
        for i in range(len(self._a), -1, -1):
            j = max(ways[i], default=0)
            while ways[i]:
                if through := ways[i].pop(j, 0):
                    for move in self._table.moves(i, j):
                        down, across = STEPS[move]
                        ways[i - down][j - across] += through
                j -= 1
        return through  # the first cell is the last one reached


def edit_scripts(
    a: str, b: str, *, metric: str = "levenshtein", costs: Costs | None = None
) -> EditScripts:
    """Every cheapest list of edits from `a` to `b`, lazily, and their `count`.

    >>> edit_scripts("DOOF", "BLOED").count
    4
    """
    return EditScripts(a, b, metric=metric, costs=costs)


def distance_table(
    a: str, b: str, *, metric: str = "levenshtein", costs: Costs | None = None
) -> "NDArray[np.int32 | np.float64]":
    """The array whose cell `[i, j]` is `distance(a[:i], b[:j])`."""
    import numpy as np

    shape = length_of(a) + 1, length_of(b) + 1
    dtype = np.dtype(np.int32 if costs is None else np.float64)
    require_memory(*shape, cell_bytes=8 + dtype.itemsize)  # the kernel's table and this copy
    table = cost_table(a, b, metric, costs)
    out = np.empty(shape, dtype)
    for i, row in enumerate(out):
        row[:] = table.row(i)
    return out
