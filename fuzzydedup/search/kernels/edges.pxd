cdef object table_of(const void* rows, Py_ssize_t count, Py_ssize_t size)
