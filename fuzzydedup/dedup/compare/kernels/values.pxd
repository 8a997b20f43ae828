from libc.stdint cimport uint64_t

from fuzzydedup.dp.kernels.bits cimport Chars

# The numbers of levels.Level; a test holds the two together.
cpdef enum:
    BLANK, SAME, VARIANT, TYPO, LOOKALIKE, TYPOS, CONTAINED, PART, NUMBER
    SIMILAR_1, SIMILAR_2, SIMILAR_3, SIMILAR_4, SIMILAR_5, SIMILAR_6, DIFFERENT

cdef struct Value:
    Chars chars
    Py_ssize_t size
    uint64_t hash
    int band

# Hashes, each with a weight. Each is at its own low bits or in the next free slot; 0 marks those.
cdef struct Lexicon:
    const uint64_t* hashes
    const float* weights
    uint64_t mask


cdef inline Py_ssize_t place_in(Lexicon lexicon, uint64_t key) noexcept nogil:
    cdef uint64_t at = key & lexicon.mask
    while lexicon.hashes[at]:
        if lexicon.hashes[at] == key:
            return at
        at = (at + 1) & lexicon.mask
    return -1


cdef Py_ssize_t edits_between(Value a, Value b, Py_ssize_t most) noexcept nogil
cdef Py_ssize_t common_prefix(Value a, Value b) noexcept nogil
cdef bint is_inside(Value a, Value b) noexcept nogil
cdef int compare_sites(Value a, Value b) noexcept nogil
cdef int compare_given(Value a, Value b, Lexicon nicknames) noexcept nogil
cdef int compare_names(Value a, Value b) noexcept nogil
cdef int compare_codes(Value a, Value b) noexcept nogil
cdef int compare_dates(Value a, Value b) noexcept nogil
cdef int compare_emails(Value a, Value b, Lexicon offices) noexcept nogil
