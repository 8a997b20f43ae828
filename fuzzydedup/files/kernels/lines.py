"""The common case of CSV, in both directions, on UTF-8 and without the GIL."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Int64s, Int64sOut, UInt8s, UInt8sOut
from cython.cimports.fuzzydedup.text.kernels.cells import copy_padded
from cython.cimports.fuzzydedup.text.kernels.utf8 import is_blank, is_space, next_point
from cython.cimports.libc.stdint import int64_t, uint8_t, uint32_t
from cython.cimports.libc.string import memcmp
from numpy.typing import NDArray

from fuzzydedup.text.kernels.utf8 import PADDING
from fuzzydedup.text.texts import Texts

QUOTE = cython.declare(uint8_t, ord('"'))
CR = cython.declare(uint8_t, ord("\r"))
LF = cython.declare(uint8_t, ord("\n"))
SURROGATE = cython.declare(uint8_t, 0xED)  # and then a byte from 0xA0 up

# What a byte may mean in a cell that is written.
NEEDS_QUOTES = cython.declare(uint8_t, 1)
BREAK = cython.declare(uint8_t, 2)
SIGN = cython.declare(uint8_t, 4)
NO_NUMBER = cython.declare(uint8_t, 8)
SUSPECT = cython.declare(uint8_t, 16)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _may_end_file(row: cython.p_const_uchar) -> cython.bint:
    """Whether a row begins as the last of a file from DOS does, or of one from Markdown."""
    return row[0] in (0x1A, ord("`"))


@cython.final
@cython.cclass
class Splitter:
    """Splits rows as the csv module does, up to the first that needs a word to the user.

    That is one with faulty quotes or a lone surrogate; with fewer than ``width`` cells, more than
    ``length``, or text past ``width``; of ``longest`` bytes; or whose lines could each be a row.
    Blank rows are dropped.
    """

    gap: bytes
    is_spaced: cython.bint
    width: cython.Py_ssize_t
    length: cython.Py_ssize_t
    longest: cython.Py_ssize_t
    stops: UInt8s
    # The state of one call.
    delimiter: cython.p_const_uchar
    delimiter_size: cython.Py_ssize_t
    at: cython.p_const_uchar
    end: cython.p_const_uchar
    out: cython.p_uchar
    breaks: cython.Py_ssize_t  # within this row
    gaps: cython.Py_ssize_t  # on this line
    fewest_gaps: cython.Py_ssize_t  # on a line of this row

    def __init__(
        self, delimiter: str, *, is_spaced: bool, width: int, length: int, longest: int
    ) -> None:
        self.gap = delimiter.encode("utf-8", "surrogatepass")
        self.delimiter, self.delimiter_size = self.gap, len(self.gap)
        self.is_spaced, self.width, self.length, self.longest = is_spaced, width, length, longest
        self.stops = bytes(b in (QUOTE, CR, LF, SURROGATE, self.gap[0]) for b in range(256))

    def split(self, block: bytes, start: cython.Py_ssize_t) -> tuple[Texts, int, int]:
        """The cells from ``start`` on, where they end, and the number of lines that they take."""
        first: cython.p_const_uchar = block
        data = np.empty(len(block) - start + PADDING, np.uint8)
        offsets = np.empty(len(block) - start + 2, np.int64)
        cells: UInt8sOut = data
        ends: Int64sOut = offsets
        base: cython.p_uchar = cython.address(cells[0])
        self.end = first + len(block)
        count: cython.Py_ssize_t = 0
        lines: cython.Py_ssize_t = 0
        ends[0] = 0
        with cython.nogil:
            while first + start < self.end:
                self.at, self.out = first + start, base + ends[count]
                found: cython.Py_ssize_t = self._row(base, cython.address(ends[count + 1]))
                if not found or self.at - (first + start) >= self.longest:
                    break
                if not is_blank(base + ends[count], self.out):
                    if not self.width <= found <= self.length or _may_end_file(base + ends[count]):
                        break
                    if ends[count + found] > ends[count + self.width]:
                        break
                    if self.breaks and self.fewest_gaps + 1 >= self.width > 1:
                        break
                    count += self.width
                start, lines = self.at - first, lines + self.breaks + 1
        return Texts(data, offsets[: count + 1].copy()), start, lines

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _row(self, base: cython.p_uchar, ends: cython.pointer[int64_t]) -> cython.Py_ssize_t:
        """Copy a row's cells, and give their number; or 0 for a fault. A NUL follows the block."""
        count: cython.Py_ssize_t = 0
        self.breaks, self.gaps, self.fewest_gaps = 0, 0, self.width
        while True:
            while self.is_spaced and self.at[0] == ord(" "):
                self.at += 1
            if not (self._quoted() if self.at[0] == QUOTE else self._bare()):
                return 0
            ends[count] = self.out - base
            count += 1
            if not self._is_at_gap():
                break
            self.at += self.delimiter_size
            self.gaps += 1
        if self.at < self.end:
            if self.at[0] != CR and self.at[0] != LF:
                return 0
            self.at += 1 + (self.at[0] == CR and self.at[1] == LF)
        self.fewest_gaps = min(self.fewest_gaps, self.gaps)
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_at_gap(self) -> cython.bint:
        if self.end - self.at < self.delimiter_size or self.at[0] != self.delimiter[0]:
            return False
        return self.delimiter_size == 1 or not memcmp(self.at, self.delimiter, self.delimiter_size)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _run(self) -> cython.bint:
        """Copy up to a byte that may mean something. False if that is a lone surrogate's."""
        at: cython.p_const_uchar = self.at
        end: cython.p_const_uchar = self.end
        out: cython.p_uchar = self.out
        stops: cython.p_const_uchar = cython.address(self.stops[0])
        while at < end and not stops[at[0]]:
            out[0] = at[0]
            at, out = at + 1, out + 1
        self.at, self.out = at, out
        return at[0] != SURROGATE or at[1] < 0xA0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _copy_byte(self) -> cython.void:
        self.out[0] = self.at[0]
        self.at, self.out = self.at + 1, self.out + 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _bare(self) -> cython.bint:
        while self._run():
            if self._is_at_gap() or self.at == self.end or self.at[0] == LF or self.at[0] == CR:
                return True
            self._copy_byte()
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _quoted(self) -> cython.bint:
        self.at += 1
        while self._run() and self.at < self.end:
            if self.at[0] == QUOTE:
                self.at += 1
                if self.at[0] != QUOTE:
                    return True
            elif self.at[0] == LF or (self.at[0] == CR and self.at[1] != LF):
                self.breaks += 1
                self.fewest_gaps, self.gaps = min(self.fewest_gaps, self.gaps), 0
            else:
                self.gaps += self._is_at_gap()
            self._copy_byte()
        return False


def byte_meanings(delimiter: str, breaks: str, signs: str) -> bytes:
    """For ``judge_cells``. A spreadsheet splits at ``breaks`` and computes at ``signs``."""
    firsts = {sign.encode()[0] for sign in signs}
    return bytes(
        NEEDS_QUOTES * (chr(byte) in f'"\r\n{delimiter}')
        | BREAK * (chr(byte) in breaks)
        | SIGN * (byte in firsts)
        | NO_NUMBER * (chr(byte) not in "0123456789 .()/%$-")
        for byte in range(256)
    )


def judge_cells(
    data: UInt8s, offsets: Int64s, meanings: UInt8s
) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    """Whether each cell needs quotes, and the numbers of those that may hold a formula instead."""
    judged = np.zeros(offsets.shape[0] - 1, np.uint8)
    out: UInt8sOut = judged
    base: cython.p_const_uchar = cython.address(data[0])
    i: cython.Py_ssize_t
    at: cython.Py_ssize_t
    with cython.nogil:
        for i in range(out.shape[0]):
            if offsets[i] == offsets[i + 1]:
                continue
            rest: uint8_t = 0
            for at in range(offsets[i] + 1, offsets[i + 1]):
                rest |= meanings[base[at]]
            start: cython.p_const_uchar = base + offsets[i]
            lead: uint8_t = start[0]
            held: uint8_t = rest | meanings[lead]
            out[i] = held & NEEDS_QUOTES
            if held & SIGN:
                point: uint32_t = next_point(cython.address(start))
                is_number: cython.bint = lead in (ord("+"), ord("-")) and not rest & NO_NUMBER
                if held & BREAK or is_space(point) or (meanings[lead] & SIGN and not is_number):
                    out[i] = SUSPECT
    return judged, np.flatnonzero(judged == SUSPECT).astype(np.int32)


def join_lines(
    data: UInt8s, offsets: Int64s, judged: UInt8s, width: cython.Py_ssize_t, delimiter: str
) -> NDArray[np.uint8]:
    """The cells as lines of CSV. A line that would be empty gets an empty pair of quotes."""
    gap: uint8_t = ord(delimiter)
    count: cython.Py_ssize_t = judged.shape[0]
    lines = np.empty(2 * offsets[count] + 3 * count + PADDING, np.uint8)
    view: UInt8sOut = lines
    out: cython.p_uchar = cython.address(view[0])
    column: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    at: cython.Py_ssize_t
    with cython.nogil:
        for i in range(count):
            size: cython.Py_ssize_t = offsets[i + 1] - offsets[i]
            if judged[i] == NEEDS_QUOTES or (width == 1 and not size):
                out[0] = QUOTE
                out += 1
                for at in range(offsets[i], offsets[i + 1]):
                    out[0], out[1] = data[at], QUOTE
                    out += 1 + (data[at] == QUOTE)
                out[0] = QUOTE
                out += 1
            else:
                copy_padded(out, cython.address(data[offsets[i]]), size)
                out += size
            column = column + 1 if column + 1 < width else 0
            out[0] = gap if column else LF
            out += 1
    return lines[: out - cython.address(view[0])]
