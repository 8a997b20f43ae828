# The 64-bit hash of values and words. Saved models and keys hold it: changing it means raising
# the model's version.
from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    # The finaliser of SplitMix64. It maps 0, the hash of a blank, to itself.
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL
    return x ^ (x >> 31)


cdef inline uint64_t absorb(uint64_t state, uint32_t point) noexcept nogil:
    return (((state << 5) | (state >> 59)) ^ (<uint64_t>point + 1)) * 0x9E3779B97F4A7C15ULL


cdef inline uint64_t hash_chars(const uint32_t* chars, Py_ssize_t length) noexcept nogil:
    cdef uint64_t state = 0
    cdef Py_ssize_t i
    for i in range(length):
        state = absorb(state, chars[i])
    return mix(state)


cdef inline Py_ssize_t position(const uint64_t* ordered, Py_ssize_t size, uint64_t key) noexcept nogil:
    # Where the key is in a sorted array, or -1.
    cdef Py_ssize_t low = 0, half
    if size == 0:
        return -1
    while size > 1:
        half = size >> 1
        low += half if ordered[low + half] <= key else 0
        size -= half
    return low if ordered[low] == key else -1
