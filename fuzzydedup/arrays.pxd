# The array arguments of kernels. They are named here because mypy cannot read Cython's
# `int[::1]` in an annotation. An `Out` array may be written to.
from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

ctypedef const int8_t[::1] Int8s
ctypedef const int32_t[::1] Int32s
ctypedef const int64_t[::1] Int64s
ctypedef const uint8_t[::1] UInt8s
ctypedef const uint16_t[::1] UInt16s
ctypedef const uint32_t[::1] UInt32s
ctypedef const uint64_t[::1] UInt64s
ctypedef const float[::1] Floats
ctypedef const double[::1] Doubles

ctypedef int8_t[::1] Int8sOut
ctypedef int32_t[::1] Int32sOut
ctypedef int64_t[::1] Int64sOut
ctypedef uint8_t[::1] UInt8sOut
ctypedef uint16_t[::1] UInt16sOut
ctypedef uint32_t[::1] UInt32sOut
ctypedef uint64_t[::1] UInt64sOut
ctypedef float[::1] FloatsOut
ctypedef double[::1] DoublesOut

cdef extern from *:
    """
    #if defined(__GNUC__)
    /* Without the empty statement, GCC drops a call to a function that only prefetches. */
    #define prefetch(address) do { __builtin_prefetch(address); __asm__ volatile(""); } while (0)
    #else
    #define prefetch(address) ((void)0)
    #endif
    """
    # Asks for memory that will be read shortly.
    void prefetch(const void* address) noexcept nogil
