"""Growing clusters along proposed pairs, judging each merge on both clusters as wholes."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Floats,
    FloatsOut,
    Int32s,
    Int32sOut,
    UInt64s,
    UInt64sOut,
    prefetch,
)
from cython.cimports.fuzzydedup.dedup.cluster.kernels.union_find import DELEGATES, LISTED
from cython.cimports.fuzzydedup.dedup.compare.kernels.comparer import MOST_FIELDS, Comparer, Memo
from cython.cimports.fuzzydedup.dedup.model.kernels.likelihood import MOST_CLASSES, Mixture
from cython.cimports.libc.math import INFINITY, isfinite, log2
from cython.cimports.libc.stdint import int32_t, uint8_t
from cython.cimports.libc.string import memset
from numpy.typing import NDArray

from fuzzydedup.dedup import levels

CELLS = cython.declare(cython.Py_ssize_t, levels.CELLS)
AHEAD = cython.declare(cython.Py_ssize_t, 4)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _root_in(parents: cython.pointer[int32_t], row: int32_t) -> int32_t:
    while parents[row] != row:
        if parents[row] != parents[parents[row]]:
            parents[row] = parents[parents[row]]
        row = parents[row]
    return row


@cython.cfunc
@cython.exceptval(check=False)
def _emptied(memo: cython.pointer[Memo]) -> cython.pointer[Memo]:
    memset(memo, 0, cython.sizeof(Memo))
    return memo


def lowest_connected(count: int, one: Int32s, other: Int32s) -> NDArray[np.int32]:
    roots = np.arange(count + 1, dtype=np.int32)
    parents: Int32sOut = roots
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(one.shape[0]):
            a: int32_t = _root_in(cython.address(parents[0]), one[i])
            b: int32_t = _root_in(cython.address(parents[0]), other[i])
            parents[max(a, b)] = min(a, b)
        for i in range(parents.shape[0]):
            parents[i] = parents[parents[i]]
    return roots[:count]


@cython.final
@cython.cclass
class Merger:
    """A union-find forest in which each root lists its delegates: the rows of lowest digest."""

    comparer: Comparer
    mixture: Mixture
    powers: Floats  # by field, cell and class, like the mixture's bits
    says: Floats  # by field and cell: how much a comparison counts in the mean
    power: cython.float
    digests: UInt64s
    parents: Int32sOut
    sizes: Int32sOut
    heads: Int32sOut
    nexts: Int32sOut
    refused: Int32sOut  # by root, within a pass: the last root that it did not join, and their size
    keys: UInt64sOut  # by root and rule: the value that no other may join, or 0
    rules: cython.Py_ssize_t

    def __init__(
        self,
        comparer: Comparer,
        mixture: Mixture,
        says: Floats,
        power: float,
        digests: UInt64s,
        keys: UInt64sOut,
    ) -> None:
        self.comparer, self.mixture, self.digests = comparer, mixture, digests
        self.says, self.power = says, power
        self.keys, self.rules = keys, len(keys) // max(len(digests), 1)
        self.powers = np.exp2(np.asarray(mixture.bits) * np.float32(power))
        self.parents = np.arange(len(digests), dtype=np.int32)
        self.heads = np.arange(len(digests), dtype=np.int32)
        self.sizes = np.ones(len(digests), np.int32)
        self.nexts = np.full(len(digests), -1, np.int32)
        self.refused = np.full(2 * len(digests), -1, np.int32)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _root(self, row: int32_t) -> int32_t:
        return _root_in(cython.address(self.parents[0]), row)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _unite(self, a: int32_t, b: int32_t) -> cython.void:
        a, b = min(a, b), max(a, b)
        self.parents[b] = a
        self.sizes[a] += self.sizes[b]
        rule: cython.Py_ssize_t
        for rule in range(self.rules):
            self.keys[a * self.rules + rule] |= self.keys[b * self.rules + rule]
        x, y = self.heads[a], self.heads[b]
        link: cython.pointer[int32_t] = cython.address(self.heads[a])
        for _ in range(min(self.sizes[a], DELEGATES)):
            if x < 0 or (y >= 0 and self.digests[y] < self.digests[x]):
                x, y = y, x
            link[0] = x
            link = cython.address(self.nexts[x])
            x = self.nexts[x]
        link[0] = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _delegates(self, row: int32_t, out: cython.pointer[int32_t]) -> int32_t:
        """List a row and the other delegates of its cluster."""
        out[0] = row
        count: int32_t = 1
        other: int32_t = self.heads[self._root(row)]
        while other >= 0:
            if other != row:
                out[count] = other
                count += 1
            other = self.nexts[other]
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _judge(
        self,
        left: cython.pointer[int32_t],
        lefts: int32_t,
        right: cython.pointer[int32_t],
        rights: int32_t,
        memo: cython.pointer[Memo],
    ) -> cython.float:
        """The odds in bits that two sets of rows are one entity."""
        fields: cython.Py_ssize_t = self.mixture.fields
        classes: cython.Py_ssize_t = self.mixture.classes
        cells = cython.declare(uint8_t[MOST_FIELDS])
        unused = cython.declare(cython.float[MOST_FIELDS])
        heard = cython.declare(cython.float[MOST_FIELDS])
        totals = cython.declare(cython.float[MOST_CLASSES])
        sums = cython.declare(cython.float[MOST_CLASSES][MOST_CLASSES])  # by field and class
        i: cython.Py_ssize_t
        field: cython.Py_ssize_t
        c: cython.Py_ssize_t
        step: cython.int
        for step in range(3):
            for i in range(max(lefts, rights)):
                self.comparer.fetch(left[min(i, lefts - 1)], right[min(i, rights - 1)], step)
        for field in range(fields):
            heard[field] = 0
            for c in range(classes):
                sums[field][c] = 0
        for i in range(lefts * rights):
            self.comparer.compare(left[i // rights], right[i % rights], cells, unused, memo)
            for field in range(fields):
                at: cython.Py_ssize_t = field * CELLS + cells[field]
                say: cython.float = self.says[at]
                heard[field] += say
                for c in range(classes * (say != 0)):
                    sums[field][c] += say * self.powers[at * classes + c]
        for c in range(classes):
            product: cython.double = 1
            for field in range(fields):
                if heard[field] > 0:
                    product *= sums[field][c] / heard[field]
            totals[c] = self.mixture.priors[c] + log2(product) / self.power
        return self.mixture.odds(totals)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _between(self, a: int32_t, b: int32_t, memo: cython.pointer[Memo]) -> cython.float:
        left, right = cython.declare(int32_t[LISTED]), cython.declare(int32_t[LISTED])
        return self._judge(left, self._delegates(a, left), right, self._delegates(b, right), memo)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _conflict(self, a: int32_t, b: int32_t) -> cython.bint:
        rule: cython.Py_ssize_t
        for rule in range(self.rules):
            one, other = self.keys[a * self.rules + rule], self.keys[b * self.rules + rule]
            if one and other and one != other:
                return True
        return False

    def grow(
        self,
        left: Int32s,
        right: Int32s,
        scores: Floats,
        refused_at: Int32sOut,
        least: cython.float,
        apart: Int32s,
        by_columns: cython.bint,
    ) -> int:
        """Try the pairs in order, and count the merges. ``apart`` lists pairs to keep so.

        ``refused_at`` keeps, from pass to pass, the size of a pair's clusters when it was refused.
        Unless the scores are ``by_columns`` alone, a pair's own stands, less what its clusters'
        columns take from it. If ``least`` is minus infinity, nothing is judged. With no
        ``apart``, threads may call it together on pairs that no path joins.
        """
        merges: cython.Py_ssize_t = 0
        refused: Int32sOut = self.refused
        has_bars: cython.bint = apart.shape[0] > 0
        bars: Int32sOut = np.zeros(len(self.parents) * has_bars, np.int32)  # by root: its ends
        i: cython.Py_ssize_t
        one: int32_t
        other: int32_t
        memos = cython.declare(Memo[1])
        memo: cython.pointer[Memo] = _emptied(memos)
        with cython.nogil:
            for i in range(apart.shape[0]):
                bars[self._root(apart[i])] += 1
            for i in range(left.shape[0]):
                if i + AHEAD < left.shape[0]:
                    self._fetch(left[i + AHEAD])
                    self._fetch(right[i + AHEAD])
                a: int32_t = self._root(left[i])
                b: int32_t = self._root(right[i])
                size: int32_t = self.sizes[a] + self.sizes[b]
                small: int32_t = a if self.sizes[a] < self.sizes[b] else b
                large: int32_t = a + b - small
                if a == b or (refused[2 * small] == large and refused[2 * small + 1] == size):
                    continue
                if self._conflict(a, b):
                    continue
                score: cython.float = scores[i]
                is_judged: cython.bint = size > 2 and isfinite(least)
                if refused_at[i] == size:
                    score = -INFINITY
                elif is_judged and by_columns:
                    score = self._between(left[i], right[i], memo)
                elif is_judged and score >= least:
                    one, other = left[i], right[i]
                    alone = self._judge(cython.address(one), 1, cython.address(other), 1, memo)
                    score += min(self._between(one, other, memo) - alone, 0)
                may_be_barred: cython.bint = has_bars and bars[a] and bars[b]
                if score >= least and not (may_be_barred and self._is_barred(a, b, apart)):
                    self._unite(a, b)
                    if has_bars:
                        bars[self._root(a)] = bars[a] + bars[b]
                    merges += 1
                else:
                    refused[2 * small], refused[2 * small + 1] = large, size
                    refused_at[i] = size * is_judged
            for i in range(left.shape[0]):
                refused[2 * self._root(left[i])] = refused[2 * self._root(right[i])] = -1
        return merges

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fetch(self, row: int32_t) -> cython.void:
        prefetch(cython.address(self.parents[row]))
        prefetch(cython.address(self.sizes[row]))
        prefetch(cython.address(self.heads[row]))
        prefetch(cython.address(self.nexts[row]))
        prefetch(cython.address(self.digests[row]))
        prefetch(cython.address(self.refused[2 * row]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_barred(self, a: int32_t, b: int32_t, apart: Int32s) -> cython.bint:
        i: cython.Py_ssize_t
        for i in range(0, apart.shape[0], 2):
            x: int32_t = self._root(apart[i])
            y: int32_t = self._root(apart[i + 1])
            if (x == a and y == b) or (x == b and y == a):
                return True
        return False

    def labels(self) -> NDArray[np.int32]:
        """The first row of each row's cluster."""
        row: int32_t
        for row in range(self.parents.shape[0]):
            self.parents[row] = self.parents[self.parents[row]]  # a parent is an earlier row
        return np.array(self.parents)

    def belonging(self, start: int32_t, stop: int32_t) -> NDArray[np.float32]:
        """The odds in bits that each row is one entity with the rest of its cluster, if any.

        After ``labels`` this changes nothing, so threads may call it together.
        """
        scores = np.full(stop - start, -np.inf, np.float32)
        out: FloatsOut = scores
        rows = cython.declare(int32_t[LISTED])
        memos = cython.declare(Memo[1])
        memo: cython.pointer[Memo] = _emptied(memos)
        row: int32_t
        with cython.nogil:
            for row in range(start, stop):
                count: int32_t = self._delegates(row, rows)
                if count == 2 and start <= rows[1] < row:
                    out[row - start] = out[rows[1] - start]
                elif count > 1:
                    out[row - start] = self._judge(
                        rows, 1, cython.address(rows[1]), count - 1, memo
                    )
        return scores

    def attraction(self, rows: Int32s, others: Int32s) -> NDArray[np.float32]:
        """The odds in bits that each row is one entity with the cluster of the other row."""
        scores = np.empty(len(rows), np.float32)
        out: FloatsOut = scores
        listed = cython.declare(int32_t[LISTED])
        memos = cython.declare(Memo[1])
        memo: cython.pointer[Memo] = _emptied(memos)
        i: cython.Py_ssize_t
        with cython.nogil:
            for i in range(rows.shape[0]):
                row: int32_t = rows[i]
                out[i] = self._judge(
                    cython.address(row), 1, listed, self._delegates(others[i], listed), memo
                )
        return scores
