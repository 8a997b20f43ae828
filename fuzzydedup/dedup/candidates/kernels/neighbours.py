"""Each row's nearest rows, by the summed weight of the blocks that they are both in."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Floats,
    FloatsOut,
    Int32s,
    Int32sOut,
    Int64s,
    Int64sOut,
)
from cython.cimports.libc.stdint import int32_t
from numpy.typing import NDArray


@cython.cclass
class Neighbourhood:
    """Block b holds ``members[ends[b]:ends[b + 1]]``. Rows of one ``group`` are never paired."""

    members: Int32s
    ends: Int64s
    weights: Floats
    groups: Int32s
    blocks: Int32sOut  # row r is in blocks[row_ends[r]:row_ends[r + 1]]
    row_ends: Int64sOut
    damping: FloatsOut  # keeps a row with many keys from being near everything

    def __init__(self, members: Int32s, ends: Int64s, weights: Floats, groups: Int32s) -> None:
        self.members, self.ends, self.weights, self.groups = members, ends, weights, groups
        stops = np.cumsum(np.bincount(members, minlength=len(groups) + 1))
        self.row_ends = stops
        self.blocks = np.empty(len(members), np.int32)
        totals = np.ones(len(groups), np.float32)
        self.damping = totals
        block: cython.Py_ssize_t
        at: cython.Py_ssize_t
        with cython.nogil:
            for block in range(weights.shape[0]):
                for at in range(ends[block], ends[block + 1]):
                    row: int32_t = members[at]
                    self.row_ends[row] -= 1
                    self.blocks[self.row_ends[row]] = block
                    self.damping[row] += weights[block]
        totals **= -0.25

    def nearest(
        self, start: int32_t, stop: int32_t, most: int32_t, least: cython.float
    ) -> NDArray[np.int32]:
        """For each row of a range, up to ``most`` rows sharing at least ``least``; -1 pads."""
        found = np.full((stop - start, most), -1, np.int32)
        out: Int32sOut = found.reshape(-1)
        shared: FloatsOut = np.zeros(len(self.groups), np.float32)
        met: Int32sOut = np.empty(len(self.groups), np.int32)
        best: FloatsOut = np.empty(most, np.float32)
        row: int32_t
        i: cython.Py_ssize_t
        with cython.nogil:
            for row in range(start, stop):
                kept: cython.pointer[int32_t] = cython.address(out[0]) + (row - start) * most
                for i in range(most):
                    best[i] = 0
                for i in range(
                    self._gather(row, cython.address(shared[0]), cython.address(met[0]))
                ):
                    other: int32_t = met[i]
                    if shared[other] >= least and self.groups[other] != self.groups[row]:
                        score: cython.float = shared[other] * self.damping[other]
                        _rank(other, score, kept, cython.address(best[0]), most)
                    shared[other] = 0
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _gather(
        self, row: int32_t, shared: cython.pointer[cython.float], met: cython.pointer[int32_t]
    ) -> cython.Py_ssize_t:
        count: cython.Py_ssize_t = 0
        i: cython.Py_ssize_t
        at: cython.Py_ssize_t
        for i in range(self.row_ends[row], self.row_ends[row + 1]):
            block: int32_t = self.blocks[i]
            weight: cython.float = self.weights[block]
            for at in range(self.ends[block], self.ends[block + 1]):
                other: int32_t = self.members[at]
                if shared[other] == 0:
                    met[count] = other
                    count += 1
                shared[other] += weight
        return count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _rank(
    row: int32_t,
    score: cython.float,
    rows: cython.pointer[int32_t],
    scores: cython.pointer[cython.float],
    size: int32_t,
) -> cython.void:
    """Insert a row into a list kept best first."""
    at: int32_t = size
    while at and score > scores[at - 1]:
        if at < size:
            rows[at], scores[at] = rows[at - 1], scores[at - 1]
        at -= 1
    if at < size:
        rows[at], scores[at] = row, score
