"""The plain table of edit costs (Wagner and Fischer 1974), for any costs.

Cell (i, j) is the least cost of turning the first i characters of `a` into the first j of `b`. An
edit that a metric lacks costs infinity, so this one recurrence serves all three.
"""

from collections.abc import Mapping

import cython
from cython.cimports.fuzzydedup.dp.kernels.bits import Chars, spend
from cython.cimports.fuzzydedup.dp.kernels.pairing import Pairing, doubles
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdlib import free

# Sums of fractions that differ by less than this share are ties, as 0.1 + 0.2 and 0.3 are.
TIE = cython.declare(cython.double, 1e-12)


@cython.final
@cython.cclass
class Table:
    """Unless `whole`, only the last rows are kept, and only `cost` may be used."""

    cost = cython.declare(cython.double, visibility="readonly")
    pairing: Pairing
    swap: cython.double
    kept: cython.Py_ssize_t
    deletes: cython.p_double
    inserts: cython.p_double
    replaces: cython.p_double
    cells: cython.p_double

    @cython.annotation_typing(False)
    def __init__(
        self,
        a: str,
        b: str,
        *,
        insert: float,
        delete: float,
        replace: float,
        swap: float,
        pairs: Mapping[tuple[str, str], float],
        whole: bool,
    ) -> None:
        self.pairing = Pairing(a, b, 0, replace, pairs)
        self.swap = swap
        self.kept = len(a) + 1 if whole else 3
        self.deletes, self.inserts = doubles(len(a)), doubles(len(b))
        self.replaces, self.cells = doubles(len(b)), doubles(self.kept * (len(b) + 1))
        for i, char in enumerate(a):
            self.deletes[i] = pairs.get((char, ""), delete) if pairs else delete
        for j, char in enumerate(b):
            self.inserts[j] = pairs.get(("", char), insert) if pairs else insert
        self._fill()

    def __dealloc__(self) -> None:
        free(self.deletes)
        free(self.inserts)
        free(self.replaces)
        free(self.cells)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _row(self, i: cython.Py_ssize_t) -> cython.p_double:
        return self.cells + i % self.kept * (self.pairing.b.length + 1)

    @cython.cfunc
    def _fill(self) -> cython.void:
        i: cython.Py_ssize_t
        j: cython.Py_ssize_t
        m: cython.Py_ssize_t = self.pairing.a.length
        n: cython.Py_ssize_t = self.pairing.b.length
        for j in range(n):
            self.cells[j + 1] = self.cells[j] + self.inserts[j]
        work: cython.Py_ssize_t = 0
        with cython.nogil:
            for i in range(1, m + 1):
                self._fill_row(i)
                spend(cython.address(work), n + 1)
        self.cost = self._row(m)[n]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill_row(self, i: cython.Py_ssize_t) -> cython.void:
        j: cython.Py_ssize_t
        n: cython.Py_ssize_t = self.pairing.b.length
        row: cython.p_double = self._row(i)
        above: cython.p_double = self._row(i - 1)
        delete: cython.double = self.deletes[i - 1]
        self.pairing.fill(self.pairing.a.chars[i - 1], self.pairing.b.chars, n, 1, self.replaces)
        cell: cython.double = above[0] + delete
        row[0] = cell
        for j in range(1, n + 1):
            best: cython.double = min(above[j - 1] + self.replaces[j - 1], above[j] + delete)
            if self._crosswise(i, j):
                best = min(best, self._row(i - 2)[j - 2] + self.swap)
            cell = min(best, cell + self.inserts[j - 1])
            row[j] = cell

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _crosswise(self, i: cython.Py_ssize_t, j: cython.Py_ssize_t) -> cython.bint:
        a: Chars = self.pairing.a.chars
        b: Chars = self.pairing.b.chars
        return (
            self.swap < INFINITY
            and min(i, j) >= 2
            and a[i - 1] == b[j - 2]
            and a[i - 2] == b[j - 1]
            and a[i - 1] != a[i - 2]
        )

    def row(self, i: cython.Py_ssize_t) -> list[float]:
        cells: cython.p_double = self._row(i)
        return [cells[j] for j in range(self.pairing.b.length + 1)]

    def moves(self, i: cython.Py_ssize_t, j: cython.Py_ssize_t) -> str:
        """The letters of the moves that end a cheapest path to a cell (see `dp.script`)."""
        limit: cython.double = self._row(i)[j] * (1 + TIE)
        a: Chars = self.pairing.a.chars
        b: Chars = self.pairing.b.chars
        moves = ""
        if i and j:
            replace: cython.double = 0
            self.pairing.fill(a[i - 1], b + j - 1, 1, 1, cython.address(replace))
            if self._row(i - 1)[j - 1] + replace <= limit:
                moves += "=" if a[i - 1] == b[j - 1] else "R"
        if self._crosswise(i, j) and self._row(i - 2)[j - 2] + self.swap <= limit:
            moves += "S"
        if i and self._row(i - 1)[j] + self.deletes[i - 1] <= limit:
            moves += "D"
        if j and self._row(i)[j - 1] + self.inserts[j - 1] <= limit:
            moves += "I"
        return moves
