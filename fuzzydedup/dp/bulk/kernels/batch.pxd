from libc.stdint cimport int32_t, int64_t

from fuzzydedup.dp.kernels.bits cimport Chars, Prepared

cdef enum:
    TILE_LANES = 512  # at most
    SEGMENT = 512  # the new characters in each of a screen's 8 segments
    SCREEN_MASKS = 8 * (128 + SEGMENT)  # each starts early by the length of the longest match

# Packed strings: all `count` of them, or if `ids` is not NULL, the `count` that it lists.
cdef struct Strings:
    Chars chars
    const int64_t* offsets
    const int32_t* ids
    Py_ssize_t count

cdef struct Batch:
    Strings queries
    Strings choices
    int metric
    Py_ssize_t bound
    int32_t* out
    Py_ssize_t out_stride
    # The queries' characters are numbered from 1; every other character is symbol 0.
    int32_t* symbol_of
    Py_ssize_t past_chars  # one more than their highest code point
    int32_t* symbols
    Py_ssize_t alphabet
    # The tile: a row of masks for each symbol, then one of used bits and one of lengths.
    char* masks
    Py_ssize_t stride

cdef int distances_to(Chars query, Py_ssize_t m, Strings choices, Py_ssize_t max_edits, int metric, int32_t* out) except -1 nogil
cdef int screen_segments(Prepared pattern, Chars text, Py_ssize_t lead, Py_ssize_t bound, int metric) noexcept nogil
