"""Every approximate match of a pattern in a text.

One pass finds the ends that are within the bound; on a long text, vector lanes first screen
eight segments at a time, and the pass skips those that hold none. A match's start then costs a
short pass backwards from its end.

To reduce overlapping matches, the best in a stretch of text is taken and what lies to its left and
right is searched again, so a match that touches a better one is cut short rather than lost.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.fuzzydedup.dp.kernels.batch import screen_segments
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
)
from cython.cimports.fuzzydedup.dp.kernels.edits import first_best_end, reach
from cython.cimports.fuzzydedup.dp.kernels.lanes import SEGMENTS
from cython.cimports.fuzzydedup.dp.kernels.strings import Text, drop_text, read_text

# Block steps between looks for Ctrl-C: some tens of milliseconds.
PATIENCE = cython.declare(cython.Py_ssize_t, 1 << 24)
# With the longest match before it, a segment is the 640 characters that a screen takes.
SEGMENT = cython.declare(cython.Py_ssize_t, 512)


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
        done: cython.Py_ssize_t = 0
        segment: cython.int
        while self.forward.blocks == 1 and done + SEGMENTS * SEGMENT <= self.text.length:
            lead: cython.Py_ssize_t = self.forward.length + self.bound
            if done < lead:
                self._scan(0, lead)
                done = lead
                continue
            with cython.nogil:
                holding: cython.int = screen_segments(
                    cython.address(self.forward),
                    self.text.chars + done - lead,
                    SEGMENT,
                    lead + SEGMENT,
                    self.bound,
                    self.metric,
                )
            for segment in range(SEGMENTS):
                if holding >> segment & 1:
                    self._scan(done, done + SEGMENT)
                done += SEGMENT
            PyErr_CheckSignals()
        self._scan(done, self.text.length)
        return self.found

    @cython.cfunc
    def _scan(self, left: cython.Py_ssize_t, right: cython.Py_ssize_t) -> cython.void:
        """Collect the ends after `left`, up to `right`."""
        scan = cython.declare(Scan)
        end: cython.Py_ssize_t = max(left - self.forward.length - self.bound, 0)
        begin_scan(cython.address(scan), cython.address(self.forward), self.metric, False)
        try:
            while end < right:
                most: cython.Py_ssize_t = min(right - end, PATIENCE // self.forward.blocks + 1)
                with cython.nogil:
                    read: cython.Py_ssize_t = scan_to(
                        cython.address(scan), self.text.chars + end, most, 1, self.bound
                    )
                end += read or most
                if read and end > left:
                    if self.only_best and scan.edits < self.bound:
                        self.found, self.bound = [], scan.edits
                    self.found.append((end, scan.edits))
                PyErr_CheckSignals()
        finally:
            end_scan(cython.address(scan))

    @cython.ccall
    def start_of(
        self, end: cython.Py_ssize_t, edits: cython.Py_ssize_t, left: cython.Py_ssize_t
    ) -> cython.Py_ssize_t:
        """The leftmost start, from `left` on, of the match with this end."""
        last: Chars = self.text.chars + end - 1
        return end - reach(cython.address(self.backward), last, end - left, -1, edits, self.metric)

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
        text: Chars = self.text.chars
        end: cython.Py_ssize_t = 0
        while stretches:
            PyErr_CheckSignals()
            left, right, floor = stretches.pop()
            edits: cython.Py_ssize_t = first_best_end(
                forward, text + left, right - left, floor, bound, self.metric, cython.address(end)
            )
            if edits <= bound:
                start: cython.Py_ssize_t = self.start_of(left + end, edits, left)
                end = start + reach(forward, text + start, right - start, 1, edits, self.metric)
                found.append((start, end, edits))
                stretches += [(left, start, edits + 1), (end, right, edits)]
        return found
