# The best scores of paths to each cell of a row: those that end in a deletion, and the others.
cdef struct Row:
    double* deleting
    double* other

# m by n cells of the table, entered at a[i] and b[j] and read forwards or, by -1, backwards.
cdef struct Part:
    Py_ssize_t i
    Py_ssize_t j
    Py_ssize_t m
    Py_ssize_t n
    Py_ssize_t stride

# The best cell of a part, m rows and n columns in.
cdef struct Peak:
    double score
    Py_ssize_t m
    Py_ssize_t n

# After n characters of `b`, the middle one of `a` is deleted or set against the next.
cdef struct Split:
    double score
    bint deleted
    Py_ssize_t n
