from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy

from fuzzydedup.arrays cimport Floats

cpdef enum:
    MOST_CLASSES = 64


cdef inline float power_of_two(float x) noexcept nogil:
    # For -100 <= x <= 0, to a float's precision. Unlike exp2f, a loop of these is vectorised.
    cdef int32_t whole = <int32_t>(x + <float>127.5), pattern = whole << 23
    cdef float part = x - <float>(whole - 127), scale
    memcpy(&scale, &pattern, 4)
    return scale * (1 + part * (<float>0.6931471806 + part * (<float>0.2402265070 + part * (
        <float>0.0555041087 + part * (<float>0.0096181291 + part * (
            <float>0.0013333558 + part * <float>0.0001540353))))))


cdef class Mixture:
    cdef Floats bits, priors
    cdef readonly Py_ssize_t fields, classes, matches

    cdef const float* entry(self, Py_ssize_t field, int cell) noexcept nogil
    cdef void add_up(self, const uint8_t* cells, float* totals) noexcept nogil
    cdef float odds(self, const float* totals) noexcept nogil
