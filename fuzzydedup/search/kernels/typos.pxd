from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from fuzzydedup.dp.kernels.bits cimport Chars

cdef enum:
    LONGEST_WORD = 48  # anything longer is not a word, and must be typed exactly
    ASCII = 128

ctypedef int32_t[LONGEST_WORD + 1] Column
ctypedef Column[LONGEST_WORD + 1] Columns
ctypedef uint8_t[ASCII] ByLetter
ctypedef ByLetter[ASCII] ByPair

# What was typed, made ready for comparison with many words. It borrows `chars`.
cdef struct Typed:
    Chars chars
    Py_ssize_t length
    Column extra  # the cost of each letter if it was not meant
    Column digraph  # the one letter that sounds like the two which end here

cdef void prepare_typed(Typed* typed, Chars chars, Py_ssize_t m) noexcept nogil
cdef int typo_cost(const Typed* typed, Chars word, Py_ssize_t n, int budget, bint unfinished) noexcept nogil
cdef bint is_plural(Chars plural, Py_ssize_t m, Chars singular, Py_ssize_t n) noexcept nogil
cdef uint64_t stem_hash(Chars word, Py_ssize_t n) noexcept nogil
cdef uint32_t sound_key(Chars word, Py_ssize_t n) noexcept nogil
