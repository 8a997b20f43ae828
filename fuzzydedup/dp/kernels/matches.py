"""Every approximate match of a pattern in a text.

One pass finds the ends that are within the bound; on a long text, vector lanes first screen
eight segments at a time, and the pass skips those that hold none. A match's start then costs a
short pass backwards from its end.

To reduce overlapping matches, the best in a stretch of text is taken and what lies to its left and
right is searched again, so a match that touches a better one is cut short rather than lost.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.fuzzydedup.dp.bulk.kernels.batch import SEGMENT, screen_segments
from cython.cimports.fuzzydedup.dp.bulk.kernels.lanes import SEGMENTS
from cython.cimports.fuzzydedup.dp.kernels.bits import (
    Chars,
    Pattern,
    Scan,
    begin_scan,
    end_scan,
    prepare,
    prepare_along,
    release,
    scan_to,
    spend,
)
from cython.cimports.fuzzydedup.dp.kernels.edits import Span, first_best_end, locate, reach
from cython.cimports.fuzzydedup.dp.kernels.strings import Text, drop_text, read_text


@cython.final
@cython.cclass
class Finder:
    """A pattern and a text, neither empty. Matches are tuples of start, end and edits."""

    pattern: Text
    text: Text
    forward: Pattern
    backward: Pattern
    metric: cython.int
    bound: cython.Py_ssize_t
    only_best: cython.bint
    found: list[tuple[int, int]]

    def __init__(self, pattern: object, text: object, metric: cython.int) -> None:
        self.metric = metric
        read_text(cython.address(self.pattern), pattern)
        read_text(cython.address(self.text), text)
        m: cython.Py_ssize_t = self.pattern.length
        prepare(cython.address(self.forward), self.pattern.chars, m)
        prepare_along(cython.address(self.backward), self.pattern.chars + m - 1, m, -1)

    def __dealloc__(self) -> None:
        release(cython.address(self.forward))
        release(cython.address(self.backward))
        drop_text(cython.address(self.pattern))
        drop_text(cython.address(self.text))

    def ends(self, bound: cython.Py_ssize_t, only_best: cython.bint) -> list[tuple[int, int]]:
        """Each end within the bound, or only those with the fewest edits, with its edits."""
        self.found, self.bound, self.only_best = [], bound, only_best
        lead: cython.Py_ssize_t = self.forward.length + bound  # no match is longer
        done: cython.Py_ssize_t = 0
        segment: cython.int
        if self.forward.blocks == 1 and lead + SEGMENTS * SEGMENT <= self.text.length:
            self._scan(0, lead)
            done = lead
            while holding := self._screen(cython.address(done), lead):
                for segment in range(SEGMENTS):
                    if holding >> segment & 1:
                        self._scan(done, done + SEGMENT)
                    done += SEGMENT
        self._scan(done, self.text.length)
        return self.found

    @cython.cfunc
    def _screen(self, done: cython.p_Py_ssize_t, lead: cython.Py_ssize_t) -> cython.int:
        """Skip on to eight segments of which some hold a match, and answer a bit for each."""
        work: cython.Py_ssize_t = 0
        with cython.nogil:
            while done[0] + SEGMENTS * SEGMENT <= self.text.length:
                holding: cython.int = screen_segments(
                    cython.address(self.forward),
                    self.text.chars + done[0],
                    lead,
                    self.bound,
                    self.metric,
                )
                if holding:
                    return holding
                done[0] += SEGMENTS * SEGMENT
                spend(cython.address(work), SEGMENTS * SEGMENT)
        return 0

    @cython.cfunc
    def _scan(self, left: cython.Py_ssize_t, right: cython.Py_ssize_t) -> cython.void:
        """Collect the ends after `left`, up to `right`."""
        scan = cython.declare(Scan)
        end: cython.Py_ssize_t = max(left - self.forward.length - self.bound, 0)
        begin_scan(cython.address(scan), cython.address(self.forward), self.metric, False)
        try:
            while read := self._read_on(cython.address(scan), end, right):
                end += read
                if end > left:
                    if self.only_best and scan.edits < self.bound:
                        self.found, self.bound = [], scan.edits
                    self.found.append((end, scan.edits))
                PyErr_CheckSignals()
        finally:
            end_scan(cython.address(scan))

    @cython.cfunc
    def _read_on(
        self, scan: cython.pointer[Scan], left: cython.Py_ssize_t, right: cython.Py_ssize_t
    ) -> cython.Py_ssize_t:
        if right - left <= SEGMENTS * SEGMENT:  # over sooner than the GIL changes hands
            return scan_to(scan, self.text.chars + left, right - left, 1, self.bound)
        with cython.nogil:
            return scan_to(scan, self.text.chars + left, right - left, 1, self.bound)

    def lines(self, bound: cython.Py_ssize_t) -> list[int]:
        """Which lines of the text hold a match, from 0. The bound is under the pattern's length."""
        found = []
        text: Chars = self.text.chars
        line: cython.Py_ssize_t = 0
        start: cython.Py_ssize_t = 0
        unused: cython.Py_ssize_t = 0
        end: cython.Py_ssize_t
        for end in range(self.text.length + 1):
            if end == self.text.length or text[end] == ord("\n"):
                edits: cython.Py_ssize_t = first_best_end(
                    cython.address(self.forward),
                    text + start,
                    end - start,
                    bound,
                    bound,
                    self.metric,
                    cython.address(unused),
                )
                if edits <= bound:
                    found.append(line)
                line, start = line + 1, end + 1
        return found

    def start_of(self, end: cython.Py_ssize_t, edits: cython.Py_ssize_t) -> int:
        """The leftmost start of the match with this end."""
        last: Chars = self.text.chars + end - 1
        return end - reach(cython.address(self.backward), last, end, -1, edits, self.metric)

    def apart(
        self,
        left: cython.Py_ssize_t,
        right: cython.Py_ssize_t,
        floor: cython.Py_ssize_t,
        bound: cython.Py_ssize_t,
    ) -> list[tuple[int, int, int]]:
        """The matches in a stretch, best first, no two overlapping. None has under `floor`."""
        found = []
        stretches = [(left, right, floor)]
        forward: cython.pointer[Pattern] = cython.address(self.forward)
        backward: cython.pointer[Pattern] = cython.address(self.backward)
        span = cython.declare(Span)
        end: cython.Py_ssize_t = 0
        while stretches:
            PyErr_CheckSignals()
            left, right, floor = stretches.pop()
            text: Chars = self.text.chars + left
            n: cython.Py_ssize_t = right - left
            edits: cython.Py_ssize_t = first_best_end(
                forward, text, n, floor, bound, self.metric, cython.address(end)
            )
            if edits <= bound:
                locate(forward, backward, text, n, end, edits, self.metric, cython.address(span))
                found.append((left + span.start, left + span.end, edits))
                stretches += [(left, left + span.start, edits + 1), (left + span.end, right, edits)]
        return found
