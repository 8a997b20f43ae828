from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t

from fuzzydedup.search.kernels.lookup cimport Edge, Probe

cdef enum:
    NODE_SHIFT = 12  # a node is a word's number, then a place within the word
    WITHIN_WORD = 0xFFF
    COVER_BITS = 15
    LENGTH_BITS = 8  # the low bits of a key
    NEVER = 0x10000000

# How a term can lie from the one before it. TWICE: the path has already used this very term.
cdef enum:
    NEXT, CLOSE, REVERSED, APART, ELSEWHERE, TWICE, LIES

# The cost of each way to lie, for one kind of link between two probes.
cdef struct Link:
    int32_t[LIES] spelling
    int32_t[LIES] placement

# What it costs to leave out the words before a node, and how many of them matter.
cdef struct Skipped:
    int32_t cost
    int32_t words

# An edge at one place in a row, and the cheapest path that ends with it.
cdef struct Step:
    uint64_t posting  # without its flags
    int32_t flags
    int32_t edge
    int32_t next  # the row's next step, in the order of the query
    int32_t back
    int32_t total
    int32_t spelling
    int32_t dropped

# A row of the result: the columns that `ranking.term_lookup` names.
cdef struct Match:
    int64_t slot
    int64_t spelling
    int64_t placement
    int64_t dropped
    int64_t edits
    int64_t length
    int64_t reading
    int64_t support
    int64_t key
    int64_t path_start
    int64_t path_stop

# The placement costs of `costs.PLACES`, which explains them.
cdef struct Prices:
    int32_t prose
    int32_t only_prose
    int32_t no_head
    int32_t accessory
    int32_t suffix
    int32_t second_change

# A row of `costs.field_table`.
cdef struct Field:
    int32_t cost
    int32_t is_title
    int32_t shortest_prose

cdef struct Walk:
    const Probe* probes
    const Edge* edges
    Py_ssize_t edge_count
    const uint64_t* postings
    const Link* links
    const Skipped* skipped
    Py_ssize_t words
    const Field* fields
    const uint8_t* alive
    Prices prices
    int may_drop
    int64_t base
    uint16_t* covers
    int32_t* heads  # of each chosen row's list of steps
    int32_t* rows  # those that have not been tried
    int32_t* floors  # the least that each of them can cost
    Py_ssize_t row_count
    Step* steps
    Match* matches
    Py_ssize_t match_count
    int64_t* paths
    Py_ssize_t path_count

cdef void report(Walk* walk, int32_t row) noexcept nogil
