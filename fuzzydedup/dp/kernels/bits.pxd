from libc.stdint cimport uint32_t, uint64_t

ctypedef const uint32_t* Chars

cdef enum:
    LEVENSHTEIN = 0
    OSA = 1
    INDEL = 2

cdef enum:
    WORD = 64  # the rows in a block
    NARROW = 256  # code points below this need one look-up
    WIDE_MASKS = 529  # 256 low bytes, 256 middle bytes and 17 planes

# A string prepared for use against many texts. It borrows `chars`, and must not be copied.
cdef struct Pattern:
    Chars chars
    Py_ssize_t length
    Py_ssize_t blocks
    bint wide
    uint64_t* masks
    uint64_t[WIDE_MASKS] one_block

ctypedef const Pattern* Prepared

# 64 rows of a column, as differences from the cell above.
cdef struct Block:
    uint64_t plus
    uint64_t minus
    uint64_t same  # the cell equals the one up and to the left
    uint64_t match  # the row's character is the column's

# The same rows as differences from the cell to the left. The block below reads the top bits.
cdef struct Carry:
    uint64_t plus
    uint64_t minus
    uint64_t swap

# A pass along a text that can be stopped and taken up again.
cdef struct Scan:
    Prepared pattern
    int metric
    bint anchored
    Block* column
    Block one_block
    Py_ssize_t last  # the last block that is being computed
    Py_ssize_t edits  # the cell at the foot of that block
    Py_ssize_t work

cdef void* allocate(size_t count, size_t size) except NULL nogil
cdef int spend(Py_ssize_t* work, Py_ssize_t steps) except -1 nogil
cdef int prepare(Pattern* pattern, Chars chars, Py_ssize_t length) except -1 nogil
cdef int prepare_along(Pattern* pattern, Chars chars, Py_ssize_t length, Py_ssize_t stride) except -1 nogil
cdef bint prepare_for(Pattern* pattern, Chars chars, Py_ssize_t length, Chars text, Py_ssize_t n) noexcept nogil
cdef void release(Pattern* pattern) noexcept nogil
cdef void copy_masks(Prepared pattern, Chars text, Py_ssize_t n, uint64_t* out, Py_ssize_t stride) noexcept nogil
cdef Block fresh_block() noexcept nogil
cdef Py_ssize_t rise(Block* block, Py_ssize_t rows) noexcept nogil
cdef Py_ssize_t rows_in(Prepared pattern, Py_ssize_t block) noexcept nogil
cdef Py_ssize_t advance(Prepared pattern, Block* column, Py_ssize_t first, Py_ssize_t last, uint32_t char, int metric, bint anchored) noexcept nogil
cdef Py_ssize_t word_distance(Prepared pattern, Chars text, Py_ssize_t n, int metric) noexcept nogil
cdef int begin_scan(Scan* scan, Prepared pattern, int metric, bint anchored) except -1 nogil
cdef void end_scan(Scan* scan) noexcept nogil
cdef Py_ssize_t scan_to(Scan* scan, Chars text, Py_ssize_t n, Py_ssize_t stride, Py_ssize_t bound) except -1 nogil
