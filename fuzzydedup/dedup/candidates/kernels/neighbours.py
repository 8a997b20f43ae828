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
    prefetch,
)
from cython.cimports.libc.stdint import int32_t, int64_t
from numpy.typing import NDArray

AHEAD = cython.declare(cython.Py_ssize_t, 8)
STRIDE = cython.declare(int32_t, 37)  # odd, and past a run of rows that sort side by side


@cython.final
@cython.cclass
class Neighbourhood:
    """Block b holds ``members[ends[b]:ends[b + 1]]``. Rows of one ``group`` are never paired."""

    members: Int32s
    ends: Int64s
    weights: Floats
    groups: Int32s
    blocks: Int32sOut  # row r is in blocks[row_ends[r]:row_ends[r + 1]]
    row_ends: Int64sOut
    widest: cython.Py_ssize_t  # the size of the largest block
    damping: FloatsOut  # keeps a row with many keys from being near everything

    def __init__(self, members: Int32s, ends: Int64s, weights: Floats, groups: Int32s) -> None:
        self.members, self.ends, self.weights, self.groups = members, ends, weights, groups
        self.row_ends = np.zeros(len(groups) + 1, np.int64)
        self.blocks = np.empty(len(members), np.int32)
        totals = np.ones(len(groups), np.float32)
        self.damping = totals
        block: cython.Py_ssize_t
        at: cython.Py_ssize_t
        with cython.nogil:
            for at in range(members.shape[0]):
                self.row_ends[members[at]] += 1
            for at in range(groups.shape[0]):
                self.row_ends[at + 1] += self.row_ends[at]
            for block in range(weights.shape[0]):
                for at in range(ends[block], ends[block + 1]):
                    if at + 2 * AHEAD < members.shape[0]:
                        prefetch(cython.address(self.row_ends[members[at + 2 * AHEAD]]))
                        prefetch(cython.address(self.damping[members[at + 2 * AHEAD]]))
                        prefetch(
                            cython.address(self.blocks[self.row_ends[members[at + AHEAD]] - 1])
                        )
                    row: int32_t = members[at]
                    self.row_ends[row] -= 1
                    self.blocks[self.row_ends[row]] = block
                    self.damping[row] += weights[block]
                self.widest = max(self.widest, ends[block + 1] - ends[block])
        totals **= -0.25

    def nearest(
        self, start: int32_t, stop: int32_t, most: int32_t, least: cython.float
    ) -> NDArray[np.int64]:
        """The codes of each row's pairs with up to ``most`` rows that share at least ``least``."""
        codes = np.empty((stop - start) * most, np.int64)
        out: Int64sOut = codes
        found: cython.Py_ssize_t = 0
        kept: Int32sOut = np.empty(most, np.int32)
        best: FloatsOut = np.empty(most, np.float32)
        room: cython.Py_ssize_t = 0
        row: int32_t
        i: cython.Py_ssize_t
        for row in range(start, stop):
            room = max(room, (self.row_ends[row + 1] - self.row_ends[row]) * self.widest)
        # The rows that one row meets, in a table that is small enough to stay in the cache.
        size: cython.Py_ssize_t = 1 << int(min(4 * room, len(self.groups))).bit_length()
        others: Int32sOut = np.full(size, -1, np.int32)
        shared: FloatsOut = np.zeros(size, np.float32)
        met: Int32sOut = np.empty(size, np.int32)
        with cython.nogil:
            for row in range(start, stop):
                for i in range(most):
                    best[i] = 0
                count: cython.Py_ssize_t = self._gather(
                    row,
                    size - 1,
                    cython.address(others[0]),
                    cython.address(shared[0]),
                    cython.address(met[0]),
                )
                for i in range(count):
                    other: int32_t = others[met[i]]
                    if shared[met[i]] >= least and self.groups[other] != self.groups[row]:
                        score: cython.float = shared[met[i]] * self.damping[other]
                        _rank(other, score, cython.address(kept[0]), cython.address(best[0]), most)
                    others[met[i]], shared[met[i]] = -1, 0
                for i in range(most):
                    if not best[i]:
                        break
                    out[found] = cython.cast(int64_t, min(row, kept[i])) << 32 | max(row, kept[i])
                    found += 1
        return codes[:found].copy()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _gather(
        self,
        row: int32_t,
        mask: int32_t,
        others: cython.pointer[int32_t],
        shared: cython.pointer[cython.float],
        met: cython.pointer[int32_t],
    ) -> cython.Py_ssize_t:
        """Add up what a row shares with each other, and list the slots that they take."""
        count: cython.Py_ssize_t = 0
        i: cython.Py_ssize_t
        at: cython.Py_ssize_t
        for i in range(self.row_ends[row], self.row_ends[row + 1]):
            if i + 2 * AHEAD < self.blocks.shape[0]:
                prefetch(cython.address(self.ends[self.blocks[i + 2 * AHEAD]]))
                prefetch(cython.address(self.weights[self.blocks[i + 2 * AHEAD]]))
                prefetch(cython.address(self.members[self.ends[self.blocks[i + AHEAD]]]))
            block: int32_t = self.blocks[i]
            weight: cython.float = self.weights[block]
            for at in range(self.ends[block], self.ends[block + 1]):
                other: int32_t = self.members[at]
                slot: int32_t = other & mask
                while (others[slot] != other) & (others[slot] >= 0):
                    slot = (slot + STRIDE) & mask
                met[count] = slot
                count += others[slot] < 0
                others[slot] = other
                shared[slot] += weight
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
