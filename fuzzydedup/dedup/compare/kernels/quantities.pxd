from fuzzydedup.dedup.compare.kernels.values cimport Value

cdef int compare_years(Value a, Value b) noexcept nogil
cdef int compare_quantities(Value a, Value b) noexcept nogil
cdef int compare_points(Value north_a, Value east_a, Value north_b, Value east_b) noexcept nogil
