cdef extern from "Python.h":
    bint is_ascii "PyUnicode_IS_ASCII"(object text) noexcept
