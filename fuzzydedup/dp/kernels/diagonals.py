"""The distance between long strings that are nearly the same (Ukkonen 1985; Myers 1986).

Values never fall along a diagonal of the table, so it is enough to know, for d = 0, 1, 2, ..., the
furthest row that d edits reach on each diagonal: one edit on from a neighbour, then along the
characters that match. Two such fronts, one from each end, take turns until they meet. That is about
d * d / 2 steps whatever the length, against the band's length * d / 64. It wins up to a few edits
in a hundred characters, and gives up beyond that.
"""

import cython
from cython.cimports.fuzzydedup.dp.kernels.bits import INDEL, OSA, Chars, allocate, spend
from cython.cimports.fuzzydedup.dp.kernels.diagonals import GAVE_UP, UNREACHED, Front
from cython.cimports.libc.math import sqrt
from cython.cimports.libc.stdlib import free

# With fewer characters than this to an edit, the band is faster.
CHARS_PER_EDIT = cython.declare(cython.Py_ssize_t, 24)


def diagonal_distance(
    a: Chars,
    m: cython.Py_ssize_t,
    b: Chars,
    n: cython.Py_ssize_t,
    bound: cython.Py_ssize_t,
    metric: cython.int,
) -> cython.Py_ssize_t:
    """The distance, `bound + 1`, or GAVE_UP. The strings differ at both ends."""
    # This many edits cost less than the narrowest band, so they are tried whatever the progress.
    cheap: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, sqrt(min(m, n)))
    most: cython.Py_ssize_t = min(bound, cheap + min(m, n) // CHARS_PER_EDIT)
    if max(m - n, n - m) > most:
        return GAVE_UP
    size: cython.Py_ssize_t = most + 5
    memory = cython.cast(cython.p_Py_ssize_t, allocate(2 * size, cython.sizeof(cython.Py_ssize_t)))
    ahead: Front = _start(a, m, b, n, memory + size // 2)
    behind: Front = _start(a + m - 1, m, b + n - 1, n, memory + size + size // 2)
    edits: cython.Py_ssize_t
    work: cython.Py_ssize_t = 0
    try:
        for edits in range(1, most + 1):
            if edits % 2:
                _spend_edit(cython.address(ahead), 1, metric)
            else:
                _spend_edit(cython.address(behind), -1, metric)
            covered: cython.Py_ssize_t = ahead.furthest + behind.furthest
            if covered >= m and _meet(ahead, behind):
                return edits
            if (edits - cheap) * CHARS_PER_EDIT > covered:
                return GAVE_UP
            # Repetitive strings match along many diagonals at once, which is slow.
            if ahead.slid + behind.slid > 4 * (m + edits * edits):
                return GAVE_UP
            spend(cython.address(work), edits)
    finally:
        free(memory)
    return bound + 1 if most == bound else GAVE_UP


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _start(
    a: Chars, m: cython.Py_ssize_t, b: Chars, n: cython.Py_ssize_t, rows: cython.p_Py_ssize_t
) -> Front:
    (rows - 1)[0] = rows[1] = UNREACHED
    return Front(a=a, m=m, b=b, n=n, rows=rows, edits=0, furthest=0, slid=0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _spend_edit(
    front: cython.pointer[Front], step: cython.Py_ssize_t, metric: cython.int
) -> cython.void:
    """Take each diagonal as far as one more edit goes, reading the strings in direction `step`."""
    diagonal: cython.Py_ssize_t
    f: Front = front[0]  # a copy can stay in registers
    f.edits += 1
    f.rows[-f.edits - 1] = f.rows[f.edits + 1] = UNREACHED
    inserted: cython.Py_ssize_t = UNREACHED
    for diagonal in range(-f.edits, f.edits + 1):
        b: Chars = f.b + diagonal * step
        stop: cython.Py_ssize_t = min(f.m, f.n - diagonal)
        old: cython.Py_ssize_t = f.rows[diagonal]
        row: cython.Py_ssize_t = old + (metric != INDEL)
        if metric == OSA and 0 <= old < stop - 1:
            row += (f.a[old * step] == b[row * step]) & (f.a[row * step] == b[old * step])
        row = min(max(row, inserted, f.rows[diagonal + 1] + 1), stop)
        inserted = old
        if row + 2 < stop:  # most slides are short: take two steps with no branch to mispredict
            row += f.a[row * step] == b[row * step]
            row += f.a[row * step] == b[row * step]
        while row < stop and f.a[row * step] == b[row * step]:
            row += 1
            f.slid += 1
        f.rows[diagonal] = row
        f.furthest = max(f.furthest, row)
    front[0] = f


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _meet(ahead: Front, behind: Front) -> cython.bint:
    diagonal: cython.Py_ssize_t
    goal: cython.Py_ssize_t = ahead.n - ahead.m
    low: cython.Py_ssize_t = max(-ahead.edits, goal - behind.edits)
    for diagonal in range(low, min(ahead.edits, goal + behind.edits) + 1):
        if ahead.rows[diagonal] + behind.rows[goal - diagonal] >= ahead.m:
            return True
    return False
