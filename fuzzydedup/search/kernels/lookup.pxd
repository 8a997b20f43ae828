from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from fuzzydedup.dp.kernels.bits cimport Chars, Pattern
from fuzzydedup.search.kernels.typos cimport Typed

# A row of the table of probes: the fields of `query.probes.Probe`, which explains them.
cdef struct Probe:
    int32_t length
    int32_t start
    int32_t end
    int32_t link
    int32_t cost
    int32_t reach
    int32_t budget
    int32_t completion
    int32_t ending
    int32_t shortest
    int32_t unknown
    int32_t form
    int32_t head
    int32_t inside
    int32_t doubt
    int32_t covers  # a bit for each word whose middle it spans, as one probe of any path does

# A term that a probe found.
cdef struct Edge:
    int64_t first  # its postings
    int64_t stop
    int64_t count  # of them in live rows
    int64_t probe
    int64_t term
    int64_t kind
    int64_t cost
    int64_t edits
    int64_t hash  # of its stem, so the same in every segment

cdef enum:
    EXACT, PLURAL, TYPO, COMPLETED, ENDING, FORM

# The work on one list of probes.
cdef struct Lookup:
    const Probe* probe
    Py_ssize_t number
    Chars chars
    Pattern pattern
    Typed typed
    const uint64_t* endings  # each ending's letters, then its paradigms
    Py_ssize_t ending_count
    int metric
    Py_ssize_t max_edits  # -1 if the user gave none
    int32_t* found
    uint32_t* term
    Edge* edges
    Py_ssize_t count
    Py_ssize_t room
    Py_ssize_t after_grams
    Py_ssize_t occurrences
