# Reading UTF-8 that is known to be well formed, though it may encode lone surrogates.
from libc.stdint cimport uint8_t, uint32_t

cdef extern from "Python.h":
    bint is_ascii "PyUnicode_IS_ASCII"(object text) noexcept
    bint is_space "Py_UNICODE_ISSPACE"(uint32_t point) noexcept nogil


cdef inline uint32_t next_point(const uint8_t** place) noexcept nogil:
    # The code point at a place, which is moved past it.
    cdef const uint8_t* at = place[0]
    cdef uint32_t point = at[0]
    cdef int size = 1, i
    if point >= 0x80:
        size = 2 + (point >= 0xE0) + (point >= 0xF0)
        point &= 0x7F >> size
        for i in range(1, size):
            point = point << 6 | (at[i] & 0x3F)
    place[0] = at + size
    return point


cdef inline bint is_blank(const uint8_t* at, const uint8_t* end) noexcept nogil:
    cdef uint32_t point
    while at < end:
        point = next_point(&at)  # not in the call, as a macro may read its argument twice
        if not is_space(point):
            return False
    return True
