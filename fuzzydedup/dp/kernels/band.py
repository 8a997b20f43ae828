"""The distance between long strings, computed only where a cheap enough path can lie.

A path of at most k edits stays within a band of about k diagonals (Ukkonen 1985), so only the
blocks that the band crosses are moved on. The band also narrows as edits are spent: a cell is dead
when its value plus its distance from the last cell's diagonal exceeds k, and values never fall
along a diagonal, so the rest of that diagonal is dead too. When the last cell's own diagonal dies,
the answer is past the bound. Cells beside the band are taken to be as large as they could be,
which leaves every live cell exact.

Without a tight bound, k starts small, and the rate at which a failed pass spent it sets the next.
"""

import cython
from cython.cimports.fuzzydedup.dp.kernels.band import Band
from cython.cimports.fuzzydedup.dp.kernels.bits import (
    WORD,
    Block,
    Chars,
    Prepared,
    advance,
    allocate,
    fresh_block,
    rise,
    rows_in,
    spend,
)
from cython.cimports.libc.stdlib import free

# A swap looks two rows and columns back, so the band keeps that much on either side.
MARGIN = cython.declare(cython.Py_ssize_t, 2)


def begin_band(
    band: cython.pointer[Band],
    pattern: Prepared,
    n: cython.Py_ssize_t,
    bound: cython.Py_ssize_t,
    metric: cython.int,
) -> cython.int:
    """The bound is at least the difference in length. The caller frees `band.column`."""
    band.pattern, band.metric, band.bound = pattern, metric, bound
    band.goal = pattern.length - n
    spare: cython.Py_ssize_t = (bound - max(band.goal, -band.goal)) // 2
    band.low = min(band.goal, 0) - spare
    band.high = max(band.goal, 0) + spare
    band.column = cython.cast(cython.pointer[Block], allocate(pattern.blocks, cython.sizeof(Block)))
    band.column[0] = fresh_block()
    band.read = band.first = band.last = band.work = 0
    band.edits = rows_in(pattern, 0)
    return 0


def run_band(
    band: cython.pointer[Band], text: Chars, stop: cython.Py_ssize_t, stride: cython.Py_ssize_t
) -> cython.int:
    """Move on to column `stop`. Answers false as soon as the bound is out of reach."""
    j: cython.Py_ssize_t
    pattern: Prepared = band.pattern
    for j in range(band.read, stop):
        while band.last < min((j + band.high + MARGIN) // WORD, pattern.blocks - 1):
            band.last += 1
            band.column[band.last] = fresh_block()
            band.edits += rows_in(pattern, band.last)
        band.first = max(j + band.low - MARGIN, 0) // WORD
        band.edits += advance(
            pattern, band.column, band.first, band.last, text[j * stride], band.metric, True
        )
        band.read = j + 1
        if band.read % WORD == 0:
            spend(cython.address(band.work), (band.last - band.first + 1) * WORD)
            if not _narrow(band):
                return False
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _narrow(band: cython.pointer[Band]) -> cython.bint:
    """Give up the diagonals beyond each dead foot of a block; false if none is left."""
    index: cython.Py_ssize_t
    edits: cython.Py_ssize_t = band.edits
    for index in range(band.last, band.first - 1, -1):
        block: cython.pointer[Block] = band.column + index
        rows: cython.Py_ssize_t = rows_in(band.pattern, index)
        diagonal: cython.Py_ssize_t = index * WORD + rows - band.read
        below: cython.Py_ssize_t = diagonal - band.goal
        if edits + max(below, -below) > band.bound:
            if below > 0:
                band.high = min(band.high, diagonal)
            else:
                band.low = max(band.low, diagonal)
        edits -= rise(block, rows)
        if 0 <= below < rows and edits + rise(block, rows - below) > band.bound:
            return False
    while band.last > max(band.first, (band.read + band.high + MARGIN) // WORD):
        band.edits -= rise(band.column + band.last, rows_in(band.pattern, band.last))
        band.last -= 1
    return True


def band_distance(
    pattern: Prepared,
    text: Chars,
    n: cython.Py_ssize_t,
    bound: cython.Py_ssize_t,
    metric: cython.int,
) -> cython.Py_ssize_t:
    """The distance, or more than the bound. The pattern and the text are not empty."""
    band = cython.declare(Band)
    gap: cython.Py_ssize_t = max(pattern.length - n, n - pattern.length)
    # A band is never less than two blocks deep, so on a few blocks guessing saves nothing.
    guess: cython.Py_ssize_t = gap + WORD if pattern.blocks > 4 else bound
    while True:
        guess = min(guess, bound)
        begin_band(cython.address(band), pattern, n, guess, metric)
        try:
            finished: cython.bint = run_band(cython.address(band), text, n, 1)
        finally:
            free(band.column)
        if finished and band.edits <= guess:
            return band.edits
        if guess == bound:
            return bound + 1
        if finished:
            bound = min(bound, band.edits)  # the cost of a real path
        # Expect edits at the rate seen so far, and a quarter more. They may have come in one
        # burst, so trust that only so far.
        growth: cython.double = min(max(1.25 * n / band.read, 2.0), 24.0)
        guess = gap + cython.cast(cython.Py_ssize_t, (guess - gap) * growth)
