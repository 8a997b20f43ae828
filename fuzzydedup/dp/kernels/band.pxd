from fuzzydedup.dp.kernels.bits cimport Block, Chars, Prepared

# The diagonals (row minus column) on which a path within the bound can still lie.
cdef struct Band:
    Prepared pattern
    int metric
    Py_ssize_t bound
    Py_ssize_t goal  # the diagonal of the table's last cell
    Py_ssize_t low
    Py_ssize_t high
    Block* column
    Py_ssize_t read  # columns done
    Py_ssize_t first  # the blocks that are being computed
    Py_ssize_t last
    Py_ssize_t edits  # the cell at the foot of the last
    Py_ssize_t work

cdef int begin_band(Band* band, Prepared pattern, Py_ssize_t n, Py_ssize_t bound, int metric) except -1 nogil
cdef int run_band(Band* band, Chars text, Py_ssize_t stop, Py_ssize_t stride) except -1 nogil
cdef Py_ssize_t band_distance(Prepared pattern, Chars text, Py_ssize_t n, Py_ssize_t bound, int metric) except -1 nogil
