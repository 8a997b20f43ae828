from libc.stdint cimport int32_t

cdef enum:
    CHOSEN = 0x8000  # in place of a row's cover, while its steps are being collected
    MOST_REPEATS = 200  # occurrences of one term that are tried in one row
    MOST_SOUGHT = 128  # if more rows are asked for, all are found

# The lowest numbers so far, in order.
cdef struct Lowest:
    int32_t[MOST_SOUGHT] numbers
    Py_ssize_t size
