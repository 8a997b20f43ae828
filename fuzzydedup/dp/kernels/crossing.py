"""Where a cheapest path crosses the middle of the table, without the table (Hirschberg 1975).

The band is run from each end to the middle column. A row where the two costs add up to the
distance lies on a cheapest path, and the halves on either side can then be solved apart.
"""

import cython
from cython.cimports.fuzzydedup.dp.kernels.band import Band, begin_band, run_band
from cython.cimports.fuzzydedup.dp.kernels.bits import (
    WORD,
    Pattern,
    allocate,
    prepare_along,
    release,
    rows_in,
)
from cython.cimports.fuzzydedup.dp.kernels.strings import Text, drop_text, read_text
from cython.cimports.libc.stdlib import free


def cross(
    a: object, b: object, column: cython.Py_ssize_t, edits: cython.Py_ssize_t, metric: cython.int
) -> tuple[int, int] | None:
    """A row at which a path of `edits`, the distance, meets a column, and its cost up to there.

    None if every such path jumps the column with a swap. `a` is not empty.
    """
    x = cython.declare(Text)
    y = cython.declare(Text)
    x.length = y.length = 0
    before: cython.p_Py_ssize_t = cython.NULL
    after: cython.p_Py_ssize_t = cython.NULL
    row: cython.Py_ssize_t
    try:
        read_text(cython.address(x), a)
        read_text(cython.address(y), b)
        before = cython.cast(
            cython.p_Py_ssize_t, allocate(2 * x.length + 2, cython.sizeof(cython.Py_ssize_t))
        )
        after = before + x.length + 1
        with cython.nogil:
            _column(cython.address(x), cython.address(y), 1, column, edits, metric, before)
            _column(
                cython.address(x), cython.address(y), -1, y.length - column, edits, metric, after
            )
        for row in range(x.length + 1):
            if before[row] + after[x.length - row] == edits:
                return row, before[row]
        return None
    finally:
        free(before)
        drop_text(cython.address(x))
        drop_text(cython.address(y))


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _column(
    a: cython.pointer[Text],
    b: cython.pointer[Text],
    stride: cython.Py_ssize_t,
    column: cython.Py_ssize_t,
    edits: cython.Py_ssize_t,
    metric: cython.int,
    out: cython.p_Py_ssize_t,
) -> cython.int:
    """Write a column of the table, or with a stride of -1, of the reversed strings' table."""
    pattern = cython.declare(Pattern)
    band = cython.declare(Band)
    band.column = cython.NULL
    prepare_along(
        cython.address(pattern), a.chars + (a.length - 1 if stride < 0 else 0), a.length, stride
    )
    try:
        begin_band(cython.address(band), cython.address(pattern), b.length, edits, metric)
        run_band(
            cython.address(band), b.chars + (b.length - 1 if stride < 0 else 0), column, stride
        )
        _read_column(cython.address(band), out)
    finally:
        free(band.column)
        release(cython.address(pattern))
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _read_column(band: cython.pointer[Band], out: cython.p_Py_ssize_t) -> cython.void:
    row: cython.Py_ssize_t
    for row in range(band.pattern.length + 1):
        out[row] = band.bound + 1
    foot: cython.Py_ssize_t = band.last * WORD + rows_in(band.pattern, band.last)
    out[foot] = band.edits
    for row in range(foot - 1, band.first * WORD - 1, -1):
        block = band.column + row // WORD
        out[row] = out[row + 1] - (block.plus >> row % WORD & 1) + (block.minus >> row % WORD & 1)
