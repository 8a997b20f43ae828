from libc.stdint cimport uint32_t

from fuzzydedup.dp.kernels.bits cimport Chars
from fuzzydedup.dp.kernels.strings cimport Text

cdef class Pairing:
    cdef Text a
    cdef Text b
    cdef double same
    cdef double different
    cdef uint32_t listed
    cdef double* table

    cdef void fill(self, uint32_t symbol, Chars others, Py_ssize_t n, Py_ssize_t stride, double* out) noexcept nogil

cdef double* doubles(size_t count) except NULL
