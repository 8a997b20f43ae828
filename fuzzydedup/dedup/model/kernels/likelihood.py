"""Scoring cells under a mixture of classes of pair, and the expectation step that fits it."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Doubles, DoublesOut, Floats, FloatsOut, Int64s, UInt8s
from cython.cimports.fuzzydedup.dedup.cell import ONE_BLANK, level_of
from cython.cimports.fuzzydedup.dedup.model.kernels.likelihood import MOST_CLASSES, power_of_two
from cython.cimports.libc.math import log2f
from cython.cimports.libc.stdint import uint8_t
from numpy.typing import NDArray

from fuzzydedup.dedup import levels

CELLS = cython.declare(cython.Py_ssize_t, levels.CELLS)
SAME = cython.declare(cython.int, levels.Level.SAME)
FAINTEST = cython.declare(cython.float, -100)  # bits


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _powers(
    bits: cython.pointer[cython.const[cython.float]],
    size: cython.Py_ssize_t,
    out: cython.pointer[cython.float],
) -> cython.float:
    """Two to the power of each, over that of the greatest, which is given back."""
    top: cython.float = bits[0]
    i: cython.Py_ssize_t
    for i in range(size):
        top = max(top, bits[i])
    for i in range(size):
        out[i] = max(bits[i] - top, FAINTEST)
    for i in range(size):
        out[i] = power_of_two(out[i])
    return top


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _sum(numbers: cython.pointer[cython.float], size: cython.Py_ssize_t) -> cython.float:
    total: cython.float = 0
    i: cython.Py_ssize_t
    for i in range(size):
        total += numbers[i]
    return total


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _are_copies(cells: cython.p_const_uchar, fields: cython.Py_ssize_t) -> cython.bint:
    is_filled: cython.bint = False
    field: cython.Py_ssize_t
    for field in range(fields):
        if cells[field] == ONE_BLANK or level_of(cells[field]) > SAME:
            return False
        is_filled |= cells[field] != 0
    return is_filled


@cython.cclass
class Mixture:
    """``bits[field, cell, class]``, flattened, and each class's prior, both as logarithms.

    The first ``matches`` classes are those in which the two rows are one entity.
    """

    def __init__(self, bits: Floats, priors: Floats, matches: int) -> None:
        self.bits, self.priors, self.matches = bits, priors, matches
        self.classes = len(priors)
        self.fields = len(bits) // (CELLS * self.classes)

    def entry(
        self, field: cython.Py_ssize_t, cell: cython.int
    ) -> cython.pointer[cython.const[cython.float]]:
        return cython.address(self.bits[(field * CELLS + cell) * self.classes])

    def add_up(
        self, cells: cython.pointer[cython.const[uint8_t]], totals: cython.pointer[cython.float]
    ) -> cython.void:
        field: cython.Py_ssize_t
        c: cython.Py_ssize_t
        for c in range(self.classes):
            totals[c] = self.priors[c]
        for field in range(self.fields):
            if level_of(cells[field]):
                entry: cython.pointer[cython.const[cython.float]] = self.entry(field, cells[field])
                for c in range(self.classes):
                    totals[c] += entry[c]

    def odds(self, totals: cython.pointer[cython.const[cython.float]]) -> cython.float:
        powers = cython.declare(cython.float[MOST_CLASSES])
        lead: cython.float = _powers(totals, self.matches, powers)
        ratio: cython.float = _sum(powers, self.matches)
        lead -= _powers(totals + self.matches, self.classes - self.matches, powers)
        return lead + log2f(ratio / _sum(powers, self.classes - self.matches))

    def score(self, cells: UInt8s, for_copies: cython.float) -> NDArray[np.float32]:
        """The odds, in bits, that each pair is a match. Rows equal in every field get some more."""
        scores = np.empty(len(cells) // self.fields, np.float32)
        out: FloatsOut = scores
        totals = cython.declare(cython.float[MOST_CLASSES])
        i: cython.Py_ssize_t
        with cython.nogil:
            for i in range(out.shape[0]):
                self.add_up(cython.address(cells[i * self.fields]), totals)
                out[i] = self.odds(totals)
                if _are_copies(cython.address(cells[i * self.fields]), self.fields):
                    out[i] += for_copies
        return scores

    def tally(
        self, cells: UInt8s, weights: Doubles, copies: Int64s, most: Doubles
    ) -> NDArray[np.float64]:
        """Share each pair's weight among the classes, and sum the shares by field and cell.

        Each stands for so many equal ``copies``. In class c no pair weighs more than ``most[c]``.
        """
        counts = np.zeros((self.fields, CELLS, self.classes))
        out: DoublesOut = counts.reshape(-1)
        totals = cython.declare(cython.float[MOST_CLASSES])
        powers = cython.declare(cython.float[MOST_CLASSES])
        shares = cython.declare(cython.double[MOST_CLASSES])
        i: cython.Py_ssize_t
        field: cython.Py_ssize_t
        c: cython.Py_ssize_t
        with cython.nogil:
            for i in range(weights.shape[0]):
                self.add_up(cython.address(cells[i * self.fields]), totals)
                _powers(totals, self.classes, powers)
                scale: cython.double = copies[i] / cython.cast(
                    cython.double, _sum(powers, self.classes)
                )
                for c in range(self.classes):
                    shares[c] = min(weights[i], most[c]) * powers[c] * scale
                for field in range(self.fields):
                    at = (field * CELLS + cells[i * self.fields + field]) * self.classes
                    row: cython.pointer[cython.double] = cython.address(out[at])
                    for c in range(self.classes):
                        row[c] += shares[c]
        return counts
