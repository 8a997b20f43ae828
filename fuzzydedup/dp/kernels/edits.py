"""The bounded distance and the best substring match, on code points and without the GIL.

Past `max_edits` every function answers `max_edits + 1`. Each job has a one-shot form, and a
`pattern_` form for a string that `bits.prepare` has made ready for many texts.

Of equally good substring matches the leftmost is taken, and then the longest: "stik" in "sticks"
is "stick", although "sti" and "stic" are one edit away too.
"""

import cython
from cython.cimports.fuzzydedup.dp.kernels.band import band_distance
from cython.cimports.fuzzydedup.dp.kernels.bits import (
    WORD,
    Chars,
    Pattern,
    Prepared,
    Scan,
    begin_scan,
    end_scan,
    prepare,
    prepare_along,
    prepare_for,
    release,
    scan_to,
    word_distance,
)
from cython.cimports.fuzzydedup.dp.kernels.diagonals import GAVE_UP, diagonal_distance
from cython.cimports.fuzzydedup.dp.kernels.edits import Span


def bounded_distance(
    a: Chars,
    m: cython.Py_ssize_t,
    b: Chars,
    n: cython.Py_ssize_t,
    max_edits: cython.Py_ssize_t,
    metric: cython.int,
) -> cython.Py_ssize_t:
    if m < n:
        a, m, b, n = b, n, a, m
    if m - n > max_edits:
        return max_edits + 1
    while n and a[0] == b[0]:
        a, m, b, n = a + 1, m - 1, b + 1, n - 1
    while n and a[m - 1] == b[n - 1]:
        m, n = m - 1, n - 1
    if n == 0:
        return m
    if max_edits == 0:
        return 1
    if n <= WORD < m:  # the longer string is the better pattern, unless only the other fits a word
        a, m, b, n = b, n, a, m
    elif n > WORD:
        edits: cython.Py_ssize_t = diagonal_distance(a, m, b, n, max_edits, metric)
        if edits != GAVE_UP:
            return edits
    pattern = cython.declare(Pattern)
    if max(m, n) > WORD or not prepare_for(cython.address(pattern), a, m, b, n):
        prepare(cython.address(pattern), a, m)
    try:
        return pattern_distance(cython.address(pattern), b, n, max_edits, metric)
    finally:
        release(cython.address(pattern))


def pattern_distance(
    pattern: Prepared,
    text: Chars,
    n: cython.Py_ssize_t,
    max_edits: cython.Py_ssize_t,
    metric: cython.int,
) -> cython.Py_ssize_t:
    m: cython.Py_ssize_t = pattern.length
    if max(m - n, n - m) > max_edits:
        return max_edits + 1
    edits: cython.Py_ssize_t = m
    if m <= WORD:
        edits = word_distance(pattern, text, n, metric)
    elif n:
        edits = band_distance(pattern, text, n, min(max_edits, m + n), metric)
    return edits if edits <= max_edits else max_edits + 1


def best_match(
    chars: Chars,
    m: cython.Py_ssize_t,
    text: Chars,
    n: cython.Py_ssize_t,
    max_edits: cython.Py_ssize_t,
    metric: cython.int,
    span: cython.pointer[Span],
) -> cython.Py_ssize_t:
    pattern = cython.declare(Pattern)
    prepare(cython.address(pattern), chars, m)
    try:
        return pattern_match(cython.address(pattern), text, n, max_edits, metric, span)
    finally:
        release(cython.address(pattern))


def pattern_match(
    pattern: Prepared,
    text: Chars,
    n: cython.Py_ssize_t,
    max_edits: cython.Py_ssize_t,
    metric: cython.int,
    span: cython.pointer[Span],
) -> cython.Py_ssize_t:
    """The fewest edits to a substring, with its place in `span` unless that is NULL. Not indel."""
    m: cython.Py_ssize_t = pattern.length
    if m - n > max_edits:
        return max_edits + 1
    if m == 0 or n == 0:
        if span:
            span.start = span.end = 0
        return m
    end: cython.Py_ssize_t = 0
    edits: cython.Py_ssize_t = first_best_end(
        pattern, text, n, 0, min(max_edits, m), metric, cython.address(end)
    )
    if not span or edits > max_edits:
        return edits
    backward = cython.declare(Pattern)
    prepare_along(cython.address(backward), pattern.chars + m - 1, m, -1)
    try:
        locate(pattern, cython.address(backward), text, n, end, edits, metric, span)
    finally:
        release(cython.address(backward))
    return edits


def first_best_end(
    pattern: Prepared,
    text: Chars,
    n: cython.Py_ssize_t,
    floor: cython.Py_ssize_t,
    max_edits: cython.Py_ssize_t,
    metric: cython.int,
    end: cython.pointer[cython.Py_ssize_t],
) -> cython.Py_ssize_t:
    """The fewest edits of any match, and where the first such ends. `floor` is few enough."""
    scan = cython.declare(Scan)
    begin_scan(cython.address(scan), pattern, metric, False)
    best: cython.Py_ssize_t = max_edits + 1
    end[0] = 0
    try:
        while best > floor:
            read: cython.Py_ssize_t = scan_to(
                cython.address(scan), text + end[0], n - end[0], 1, best - 1
            )
            if not read:
                break
            end[0] += read
            best = scan.edits
    finally:
        end_scan(cython.address(scan))
    return best


def locate(
    forward: Prepared,
    backward: Prepared,
    text: Chars,
    n: cython.Py_ssize_t,
    end: cython.Py_ssize_t,
    edits: cython.Py_ssize_t,
    metric: cython.int,
    span: cython.pointer[Span],
) -> cython.int:
    """From the first best end, go back to the leftmost start, then on to that start's last end."""
    span.start = end - reach(backward, text + end - 1, end, -1, edits, metric)
    span.end = span.start + reach(forward, text + span.start, n - span.start, 1, edits, metric)
    return 0


def reach(
    pattern: Prepared,
    text: Chars,
    n: cython.Py_ssize_t,
    stride: cython.Py_ssize_t,
    edits: cython.Py_ssize_t,
    metric: cython.int,
) -> cython.Py_ssize_t:
    """The length of the longest start of the text that is within `edits` of the pattern."""
    scan = cython.declare(Scan)
    begin_scan(cython.address(scan), pattern, metric, True)
    n = min(n, pattern.length + edits)
    length: cython.Py_ssize_t = 0
    try:
        while True:
            read: cython.Py_ssize_t = scan_to(
                cython.address(scan), text + length * stride, n - length, stride, edits
            )
            if not read:
                break
            length += read
    finally:
        end_scan(cython.address(scan))
    return length
