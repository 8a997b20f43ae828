from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from fuzzydedup.dp.kernels.bits cimport Chars

cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static int lowest_bit(unsigned __int64 word) {
        unsigned long bit;
        _BitScanForward64(&bit, word);
        return (int)bit;
    }
    #else
    #define lowest_bit __builtin_ctzll
    #endif
    """
    int lowest_bit(uint64_t word) noexcept nogil

# Which ends of a string the query is tied to. With neither it may match any substring.
cdef enum:
    AT_START = 1
    AT_END = 2
    WHOLE = 3

cdef enum:
    LETTER_SLOTS = 64
    MOST_GRAMS = 64  # a longer query is filtered by its first grams
    MOST_EDITS = 15  # beyond this hardly any string could be ruled out
    BLOCK = 8  # the words of a bitmap that are filtered together: one cache line

# Many short candidates are measured on vector lanes, a batch at a time. Few would not fill them.
cdef enum:
    FEWEST_ON_LANES = 32
    LONGEST_ON_LANES = 64
    BATCH = 256

ctypedef uint32_t[BATCH * LONGEST_ON_LANES] BatchChars
ctypedef int64_t[BATCH + 1] BatchOffsets

# Strings in order of length. String i is the UTF-8 from text[offsets[i]] to text[offsets[i + 1]].
cdef struct Table:
    const uint8_t* text
    const uint32_t* offsets
    const int64_t* lengths  # each length that occurs, ascending
    const int64_t* firsts  # the first string of each length, then the number of strings
    Py_ssize_t buckets
    const uint64_t* bitmaps
    Py_ssize_t stride  # the words in one bitmap
    uint32_t pair_slots

ctypedef const Table* Strings

ctypedef uint64_t[BLOCK] Block
# The last four rows of the recurrence, as a ring. Column 0 stands for -1 edits and stays empty.
ctypedef Block[MOST_EDITS + 2] FitsRow
ctypedef FitsRow[4] Fits

# The bitmaps of a query's grams, in order.
cdef struct Grams:
    Py_ssize_t count
    Py_ssize_t width  # how many grams in a row one edit can break
    Py_ssize_t[MOST_GRAMS] slots

cdef class GramIndex:
    cdef Table table
    cdef object arrays
    cdef readonly Py_ssize_t size
    cdef readonly Py_ssize_t longest

cdef Py_ssize_t read_string(Strings table, Py_ssize_t string, uint32_t* chars) noexcept nogil
cdef Py_ssize_t sift(Strings table, Chars query, Py_ssize_t m, Py_ssize_t k, int metric, int anchors, Py_ssize_t first, int32_t* found) noexcept nogil
