from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

cdef extern from "Python.h":
    void* peek "PyList_GET_ITEM"(object items, Py_ssize_t place) noexcept


# One column's distinct values, as in a Texts, and a table that finds them.
cdef struct Known:
    uint64_t* slots  # a hash in the high half and one more than its value's number in the low; or 0
    uint64_t mask
    uint8_t* data
    int64_t* offsets
    Py_ssize_t count


cdef struct Source:
    const uint8_t* data
    const int64_t* offsets
    const int32_t* codes


cdef inline uint64_t hash_bytes(const uint8_t* at, Py_ssize_t size, uint64_t seed) noexcept nogil:
    cdef uint64_t state = seed + size, word, last = 0
    cdef Py_ssize_t i
    while size > 8:
        memcpy(&word, at, 8)
        state = (state ^ word) * 0x9E3779B97F4A7C15ULL
        state ^= state >> 29
        at += 8
        size -= 8
    for i in range(size):
        last = last << 8 | at[i]
    state = (state ^ last) * 0x9E3779B97F4A7C15ULL
    return ((state ^ (state >> 32)) * 0xD6E8FEB86659FD93ULL) >> 32


cdef inline void copy_padded(uint8_t* out, const uint8_t* at, Py_ssize_t size) noexcept nogil:
    # Both ends must be padded as a Texts is. Most cells then take one move, and no call.
    cdef Py_ssize_t done = 16
    memcpy(out, at, 16)
    while done < size:
        memcpy(out + done, at + done, 16)
        done += 16
