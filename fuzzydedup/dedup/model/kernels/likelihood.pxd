from libc.stdint cimport uint8_t

from fuzzydedup.arrays cimport Floats

cpdef enum:
    MOST_CLASSES = 64


cdef class Mixture:
    cdef Floats bits, priors
    cdef readonly Py_ssize_t fields, classes, matches

    cdef const float* entry(self, Py_ssize_t field, int cell) noexcept nogil
    cdef void add_up(self, const uint8_t* cells, float* totals) noexcept nogil
    cdef float odds(self, const float* totals) noexcept nogil
