from libc.stdint cimport int32_t, uint64_t

cdef extern from "fuzzydedup/dp/bulk/kernels/lanes.h" nogil:
    enum:
        GROUP_BYTES
        SEGMENTS
    int lanes_best_level()
    void lanes_distances(int level, int bits, const char* masks, size_t stride, const char* rows, const char* lengths, size_t count, const int32_t* text, int32_t n, int metric, int32_t cap, int32_t* out)
    int lanes_screen(int level, const uint64_t* masks, size_t n, int m, int bound, int metric)
