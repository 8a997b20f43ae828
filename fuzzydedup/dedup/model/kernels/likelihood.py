"""Scoring cells under a mixture of classes of pair, and the expectation step that fits it."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Doubles, DoublesOut, Floats, FloatsOut, UInt8s
from cython.cimports.fuzzydedup.dedup.cell import level_of
from cython.cimports.fuzzydedup.dedup.model.kernels.likelihood import MOST_CLASSES
from cython.cimports.libc.math import exp2f, log2f
from cython.cimports.libc.stdint import uint8_t
from numpy.typing import NDArray

from fuzzydedup.dedup import levels

CELLS = cython.declare(cython.Py_ssize_t, levels.CELLS)
NEGLIGIBLE = cython.declare(cython.float, 24)  # bits: what a float cannot add to 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _log_sum(
    bits: cython.pointer[cython.const[cython.float]], size: cython.Py_ssize_t
) -> cython.float:
    top: cython.float = bits[0]
    total: cython.float = 0
    i: cython.Py_ssize_t
    for i in range(size):
        top = max(top, bits[i])
    for i in range(size):
        if bits[i] > top - NEGLIGIBLE:
            total += exp2f(bits[i] - top)
    return top + log2f(total)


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
        rest = _log_sum(totals + self.matches, self.classes - self.matches)
        return _log_sum(totals, self.matches) - rest

    def score(self, cells: UInt8s) -> NDArray[np.float32]:
        """The odds, in bits, that each pair is a match."""
        scores = np.empty(len(cells) // self.fields, np.float32)
        out: FloatsOut = scores
        totals = cython.declare(cython.float[MOST_CLASSES])
        i: cython.Py_ssize_t
        with cython.nogil:
            for i in range(out.shape[0]):
                self.add_up(cython.address(cells[i * self.fields]), totals)
                out[i] = self.odds(totals)
        return scores

    def tally(self, cells: UInt8s, weights: Doubles, most: Doubles) -> NDArray[np.float64]:
        """Share each pair's weight among the classes, and sum the shares by field and cell.

        In class c no pair weighs more than ``most[c]``.
        """
        counts = np.zeros((self.fields, CELLS, self.classes))
        out: DoublesOut = counts.reshape(-1)
        totals = cython.declare(cython.float[MOST_CLASSES])
        shares = cython.declare(cython.double[MOST_CLASSES])
        i: cython.Py_ssize_t
        field: cython.Py_ssize_t
        c: cython.Py_ssize_t
        with cython.nogil:
            for i in range(weights.shape[0]):
                self.add_up(cython.address(cells[i * self.fields]), totals)
                whole = _log_sum(totals, self.classes)
                for c in range(self.classes):
                    shares[c] = min(weights[i], most[c]) * exp2f(max(totals[c] - whole, -100))
                for field in range(self.fields):
                    at = (field * CELLS + cells[i * self.fields + field]) * self.classes
                    row: cython.pointer[cython.double] = cython.address(out[at])
                    for c in range(self.classes):
                        row[c] += shares[c]
        return counts
