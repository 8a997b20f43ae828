"""Two strings, and the value of setting a character of one against a character of the other.

The tables of costs and of scores both start from this. Characters that have values of their own
are renumbered from 0, to index a small square table; all others are moved up past them.
"""

from collections.abc import Mapping

import cython
from cython.cimports.fuzzydedup.dp.kernels.bits import Chars, allocate
from cython.cimports.fuzzydedup.dp.kernels.strings import Text, drop_text, read_text
from cython.cimports.libc.stdint import uint32_t
from cython.cimports.libc.stdlib import free


def doubles(count: cython.size_t) -> cython.p_double:
    return cython.cast(cython.p_double, allocate(count, cython.sizeof(cython.double)))


class Pairing:
    @cython.annotation_typing(False)
    def __init__(
        self, a: str, b: str, same: float, different: float, pairs: Mapping[tuple[str, str], float]
    ) -> None:
        self.a: Text
        self.b: Text
        read_text(cython.address(self.a), a)
        read_text(cython.address(self.b), b)
        self.same, self.different = same, different
        if not pairs:
            return
        in_a, in_b = set(a), set(b)
        used = [(x, y) for x, y in pairs if x in in_a and y in in_b]
        symbols = {ord(char): i for i, char in enumerate({c for pair in used for c in pair})}
        self.listed = len(symbols)
        _renumber(cython.address(self.a), symbols)
        _renumber(cython.address(self.b), symbols)
        self.table = doubles(len(symbols) ** 2)
        for cell in range(len(symbols) ** 2):
            self.table[cell] = different if cell % (self.listed + 1) else same
        for x, y in used:
            self.table[symbols[ord(x)] * self.listed + symbols[ord(y)]] = pairs[x, y]

    def __dealloc__(self) -> None:
        drop_text(cython.address(self.a))
        drop_text(cython.address(self.b))
        free(self.table)

    def fill(
        self,
        symbol: uint32_t,
        others: Chars,
        n: cython.Py_ssize_t,
        stride: cython.Py_ssize_t,
        out: cython.p_double,
    ) -> cython.void:
        """Write the value of a symbol of `a` against each of n symbols of `b`."""
        j: cython.Py_ssize_t
        if symbol < self.listed:
            row: cython.p_double = self.table + cython.cast(cython.size_t, symbol) * self.listed
            for j in range(n):
                other: uint32_t = others[j * stride]
                out[j] = row[other] if other < self.listed else self.different
        else:
            values = cython.declare(cython.double[2], [self.different, self.same])
            for j in range(n):
                out[j] = values[others[j * stride] == symbol]


@cython.cfunc
def _renumber(text: cython.pointer[Text], symbols: dict[int, int]) -> cython.void:
    i: cython.Py_ssize_t
    for i in range(text.length):
        text.chars[i] = symbols.get(text.chars[i], text.chars[i] + len(symbols))
