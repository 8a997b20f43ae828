cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t

from fuzzydedup.arrays cimport Floats, Int32s, Int64s, UInt8s, UInt32s, UInt64s
from fuzzydedup.dedup.compare.kernels.values cimport Lexicon, Value

cpdef enum:
    MOST_FIELDS = 48

cdef enum:
    REMEMBERED = 4096  # a power of two

# The cells of some pairs of values that were lately compared. Each thread needs its own.
cdef struct Memo:
    uint64_t[REMEMBERED] pairs
    uint8_t[REMEMBERED] fields, cells


@cython.final
cdef class Comparer:
    cdef Py_ssize_t name, width
    cdef UInt8s personal, equivalent
    cdef readonly Py_ssize_t fields
    cdef Int32s codes, later, methods, partners, determiners, spelled_in
    cdef UInt32s chars
    cdef Int64s offsets, lexicon_ends
    cdef UInt64s hashes, lexicon_hashes
    cdef UInt8s bands
    cdef Floats lexicon_weights

    cdef Value _value(self, int code) noexcept nogil
    cdef int _cell(self, Py_ssize_t field, int first, int second, float* likeness, Memo* memo) noexcept nogil
    cdef int _unlike(self, Py_ssize_t field, int first, int second, float* likeness) noexcept nogil
    cdef int _best_cell(self, Py_ssize_t field, const int32_t* a, const int32_t* b, float* likeness, Memo* memo) noexcept nogil
    cdef bint _spells(self, const int32_t* row, Py_ssize_t field, int code) noexcept nogil
    cdef void _weigh_together(self, const int32_t* a, const int32_t* b, uint8_t* cells) noexcept nogil
    cdef bint _are_two(self, int method, int given, int code) noexcept nogil
    cdef void _uncross(self, Py_ssize_t field, const int32_t* a, const int32_t* b, uint8_t* cells, Memo* memo) noexcept nogil
    cdef void _fetch_value(self, int code, int step) noexcept nogil
    cdef void fetch(self, Py_ssize_t left, Py_ssize_t right, int step) noexcept nogil
    cdef void compare(self, Py_ssize_t left, Py_ssize_t right, uint8_t* cells, float* likeness, Memo* memo) noexcept nogil
