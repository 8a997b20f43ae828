from fuzzydedup.dp.kernels.bits cimport Chars

cdef enum:
    GAVE_UP = -2
    UNREACHED = -2  # still before the first row after one more edit

# How far a number of edits reach from one end of the table.
cdef struct Front:
    Chars a
    Py_ssize_t m
    Chars b
    Py_ssize_t n
    Py_ssize_t* rows  # the furthest row on each diagonal (column minus row)
    Py_ssize_t edits
    Py_ssize_t furthest
    Py_ssize_t slid  # matching characters passed so far

cdef Py_ssize_t diagonal_distance(Chars a, Py_ssize_t m, Chars b, Py_ssize_t n, Py_ssize_t bound, int metric) except -1 nogil
