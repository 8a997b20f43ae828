# What other kernels use. Every function is thread-safe and fails only for want of memory or on
# Ctrl-C, neither of which can happen with a pattern of up to 64 characters.
from fuzzydedup.dp.kernels.bits cimport Chars, Pattern, Prepared

cdef struct Span:
    Py_ssize_t start
    Py_ssize_t end

cdef Py_ssize_t bounded_distance(Chars a, Py_ssize_t m, Chars b, Py_ssize_t n, Py_ssize_t max_edits, int metric) except -1 nogil
cdef Py_ssize_t pattern_distance(Prepared pattern, Chars text, Py_ssize_t n, Py_ssize_t max_edits, int metric) except -1 nogil
cdef Py_ssize_t best_match(Chars chars, Py_ssize_t m, Chars text, Py_ssize_t n, Py_ssize_t max_edits, int metric, Span* span) except -1 nogil
cdef Py_ssize_t pattern_match(Prepared pattern, Chars text, Py_ssize_t n, Py_ssize_t max_edits, int metric, Span* span) except -1 nogil
cdef Py_ssize_t first_best_end(Prepared pattern, Chars text, Py_ssize_t n, Py_ssize_t floor, Py_ssize_t max_edits, int metric, Py_ssize_t* end) except -1 nogil
cdef int locate(Prepared forward, Prepared backward, Chars text, Py_ssize_t n, Py_ssize_t end, Py_ssize_t edits, int metric, Span* span) except -1 nogil
cdef Py_ssize_t reach(Prepared pattern, Chars text, Py_ssize_t n, Py_ssize_t stride, Py_ssize_t edits, int metric) except -1 nogil
