"""The common case of CSV, in both directions: cells that need neither quotes nor guards."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

import cython
from cython.cimports.cpython.bytearray import PyByteArray_AS_STRING, PyByteArray_Resize
from cython.cimports.cpython.unicode import (
    PyUnicode_AsUTF8AndSize,
    PyUnicode_DATA,
    PyUnicode_New,
)
from cython.cimports.fuzzydedup.files.kernels.lines import is_ascii
from cython.cimports.libc.string import memchr, memcpy

LAST_ASCII = cython.declare(cython.Py_UCS4, 127)
ODD = cython.declare(cython.int, 1)
ODD_FIRST = cython.declare(cython.int, 2)


def split_cells(lines: list[str], delimiter: str) -> list[list[str]]:
    """``line.split(delimiter)`` for each line."""
    gap: cython.Py_UCS4 = delimiter
    rows = []
    line: str
    for line in lines:
        if not is_ascii(line) or gap > LAST_ASCII:
            rows.append(line.split(delimiter))
            continue
        cells = []
        start: cython.p_char = cython.cast(cython.p_char, PyUnicode_DATA(line))
        end: cython.p_char = start + len(line)
        while start <= end:
            stop: cython.p_char = cython.cast(cython.p_char, memchr(start, gap, end - start))
            if not stop:
                stop = end
            cell = PyUnicode_New(stop - start, LAST_ASCII)
            memcpy(PyUnicode_DATA(cell), start, stop - start)
            cells.append(cell)
            start = stop + 1
        rows.append(cells)
    return rows


@cython.cfunc
@cython.exceptval(check=False)
def _is_plain(text: str, marks: cython.p_const_uchar) -> cython.bint:
    if not is_ascii(text):
        return False
    chars: cython.p_uchar = cython.cast(cython.p_uchar, PyUnicode_DATA(text))
    if marks[chars[0]] & ODD_FIRST:
        return False
    i: cython.Py_ssize_t = 0
    while not marks[chars[i]] & ODD:  # at the latest, the NUL that ends every string
        i += 1
    return i == len(text)


@cache
def _marks(delimiter: str, starts: str) -> bytes:
    odd = f'"\r\n\0,;\t{delimiter}'
    return bytes(
        ODD * (char in odd) | ODD_FIRST * (char in starts) for char in map(chr, range(128))
    )


def join_lines(
    rows: Iterable[Sequence[object]], delimiter: str, starts: str, written: Callable[[str], str]
) -> str:
    """The rows as lines of CSV.

    A text goes through ``written`` unless it is ASCII with no quote, line end, delimiter, comma,
    semicolon or tab, and none of ``starts`` first. A line that would be empty gets an empty pair
    of quotes.
    """
    gap: cython.char = ord(delimiter)
    table: bytes = _marks(delimiter, starts)
    marks: cython.p_const_uchar = table
    out: bytearray = bytearray()
    used: cython.Py_ssize_t = 0
    size = cython.declare(cython.Py_ssize_t)
    for row in rows:
        for cell in row:
            text: str = "" if cell is None else str(cell)
            if not text and len(row) == 1:
                text = '""'
            elif not _is_plain(text, marks) and isinstance(cell, str):
                text = written(text)
            data: cython.p_const_char = PyUnicode_AsUTF8AndSize(text, cython.address(size))
            if used + size >= len(out):
                PyByteArray_Resize(out, 2 * (used + size + 1))
            memcpy(PyByteArray_AS_STRING(out) + used, data, size)
            PyByteArray_AS_STRING(out)[used + size] = gap
            used += size + 1
        if row:
            PyByteArray_AS_STRING(out)[used - 1] = ord("\n")
    return out[:used].decode()
