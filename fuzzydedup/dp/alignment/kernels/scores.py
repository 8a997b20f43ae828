"""The best alignment with affine gaps (Gotoh 1982), in linear space (Myers and Miller 1988).

A gap of n characters scores `gap + (n - 1) * extend`, so the worth of a path depends on whether it
is in a gap. A row of the table is kept as two: the best scores of paths that end in a deletion, and
of all others. Insertions run along the row and need only a running value.

No table is kept for the way back. The middle character of `a` is either set against a character of
`b` or deleted; a sweep from each end to its row tells which, and where, is best. The parts before
and after are solved the same way, knowing if a deletion adjoins them, since a deletion at their
edge then extends that gap. All the sweeps together cover the table twice.

A local alignment (Smith and Waterman 1981) is found by one sweep that may start anywhere, for its
end, and one back from there, for its start.
"""

import cython
from cython.cimports.fuzzydedup.dp.alignment.kernels.scores import Part, Peak, Row, Split
from cython.cimports.fuzzydedup.dp.kernels.bits import spend
from cython.cimports.fuzzydedup.dp.kernels.pairing import Pairing, doubles
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset


@cython.final
@cython.cclass
class Aligner:
    pairing: Pairing
    gap: cython.double
    extend: cython.double
    pairs: cython.p_double  # the scores of one character against a row; owns `down` and `up` too
    down: Row
    up: Row
    moves: cython.p_char
    moved: cython.Py_ssize_t
    work: cython.Py_ssize_t

    def __init__(self, pairing: Pairing, gap: cython.double, extend: cython.double) -> None:
        self.pairing, self.gap, self.extend = pairing, gap, extend
        size: cython.Py_ssize_t = pairing.b.length + 1
        self.pairs = doubles(5 * size)
        self.down = Row(deleting=self.pairs + size, other=self.pairs + 2 * size)
        self.up = Row(deleting=self.pairs + 3 * size, other=self.pairs + 4 * size)

    def __dealloc__(self) -> None:
        free(self.pairs)

    def best_spans(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The parts of `a` and `b` that align best: the first to end, and then the shortest."""
        whole: Part = Part(i=0, j=0, m=self.pairing.a.length, n=self.pairing.b.length, stride=1)
        end: Peak = Peak(score=0, m=0, n=0)
        length: Peak = end
        with cython.nogil:
            self._climb(cython.address(end), whole, 0, INFINITY)
            back: Part = Part(i=end.m - 1, j=end.n - 1, m=end.m, n=end.n, stride=-1)
            self._climb(cython.address(length), back, -INFINITY, end.score)
        return (end.m - length.m, end.m), (end.n - length.n, end.n)

    def path(self, a_span: tuple[int, int], b_span: tuple[int, int]) -> str:
        """The moves that align two parts best from end to end (see `dp.script`)."""
        (i, a_end), (j, b_end) = a_span, b_span
        part: Part = Part(i=i, j=j, m=a_end - i, n=b_end - j, stride=1)
        moves = bytearray(part.m + part.n)
        self.moves, self.moved = moves, 0
        with cython.nogil:
            self._trace(part, False, False)
        return moves[: self.moved].decode()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _first_row(self, row: Row, n: cython.Py_ssize_t, deleting: cython.bint) -> cython.void:
        j: cython.Py_ssize_t
        row.deleting[0] = 0 if deleting else -INFINITY
        row.other[0] = -INFINITY if deleting else 0
        for j in range(1, n + 1):
            row.deleting[j] = -INFINITY
            row.other[j] = self.gap + (j - 1) * self.extend

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _next_row(
        self, row: Row, part: Part, i: cython.Py_ssize_t, floor: cython.double
    ) -> cython.int:
        """Move a row past the part's character i. With a floor of 0, a path may start anywhere."""
        j: cython.Py_ssize_t
        gap: cython.double = self.gap
        extend: cython.double = self.extend
        pairs: cython.p_double = self._score_pairs(part, i)
        diagonal: cython.double = max(row.other[0], row.deleting[0], floor)
        row.deleting[0] = max(row.other[0] + gap, row.deleting[0] + extend)
        row.other[0] = -INFINITY
        inserting: cython.double = row.deleting[0] + gap
        for j in range(1, part.n + 1):
            paired: cython.double = diagonal + pairs[j - 1]
            deleting: cython.double = max(row.other[j] + gap, row.deleting[j] + extend)
            diagonal = max(row.other[j], row.deleting[j], floor)
            row.deleting[j] = deleting
            row.other[j] = max(paired, inserting)
            inserting = max(max(paired, deleting) + gap, inserting + extend)
        return spend(cython.address(self.work), part.n + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _score_pairs(self, part: Part, i: cython.Py_ssize_t) -> cython.p_double:
        symbol = self.pairing.a.chars[part.i + i * part.stride]
        self.pairing.fill(symbol, self.pairing.b.chars + part.j, part.n, part.stride, self.pairs)
        return self.pairs

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _sweep(self, row: Row, part: Part, deleting: cython.bint) -> cython.int:
        i: cython.Py_ssize_t
        self._first_row(row, part.n, deleting)
        for i in range(part.m):
            self._next_row(row, part, i, -INFINITY)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _climb(
        self, peak: cython.pointer[Peak], part: Part, floor: cython.double, enough: cython.double
    ) -> cython.int:
        """Raise the peak to the first cell with the highest score."""
        i: cython.Py_ssize_t
        j: cython.Py_ssize_t
        self._first_row(self.down, part.n, False)
        for i in range(part.m):
            self._next_row(self.down, part, i, floor)
            for j in range(1, part.n + 1):
                if self.down.other[j] > peak.score:
                    peak[0] = Peak(score=self.down.other[j], m=i + 1, n=j)
            if peak.score >= enough:
                break
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _trace(self, part: Part, before: cython.bint, after: cython.bint) -> cython.int:
        """Write a part's moves; `before` and `after` say if a deletion adjoins it there."""
        if part.m == 0 or part.n == 0:
            memset(self.moves + self.moved, ord("D") if part.m else ord("I"), part.m + part.n)
            self.moved += part.m + part.n
            return 0
        half: cython.Py_ssize_t = part.m // 2
        rest: cython.Py_ssize_t = part.m - half - 1
        last_i: cython.Py_ssize_t = part.i + part.m - 1
        last_j: cython.Py_ssize_t = part.j + part.n - 1
        self._sweep(self.down, Part(i=part.i, j=part.j, m=half, n=part.n, stride=1), before)
        self._sweep(self.up, Part(i=last_i, j=last_j, m=rest, n=part.n, stride=-1), after)
        best: Split = self._middle(part, half)
        self._trace(Part(i=part.i, j=part.j, m=half, n=best.n, stride=1), before, best.deleted)
        i: cython.Py_ssize_t = part.i + half
        j: cython.Py_ssize_t = part.j + best.n
        if best.deleted:
            self.moves[self.moved] = ord("D")
        else:
            same: cython.bint = self.pairing.a.chars[i] == self.pairing.b.chars[j]
            self.moves[self.moved] = ord("=") if same else ord("R")
            j += 1
        self.moved += 1
        return self._trace(
            Part(i=i + 1, j=j, m=rest, n=last_j + 1 - j, stride=1), best.deleted, after
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _middle(self, part: Part, i: cython.Py_ssize_t) -> Split:
        """The best move for character i, which lies between the two swept rows."""
        j: cython.Py_ssize_t
        pairs: cython.p_double = self._score_pairs(part, i)
        down: Row = self.down
        up: Row = self.up
        joined: cython.double = self.extend - self.gap  # two gaps become one
        best: Split = Split(score=-INFINITY, deleted=True, n=0)
        for j in range(part.n + 1):
            k: cython.Py_ssize_t = part.n - j
            score: cython.double = max(down.other[j], down.deleting[j] + joined) + self.gap
            score += max(up.other[k], up.deleting[k] + joined)
            if score > best.score:
                best = Split(score=score, deleted=True, n=j)
            if k:
                score = max(down.other[j], down.deleting[j]) + pairs[j]
                score += max(up.other[k - 1], up.deleting[k - 1])
                if score > best.score:
                    best = Split(score=score, deleted=False, n=j)
        return best
