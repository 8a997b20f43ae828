from libc.stdint cimport uint32_t

cdef extern from "Python.h":
    Py_ssize_t PyUnicode_GetLength(object text) except -1
    Py_UCS4* PyUnicode_AsUCS4(object text, Py_UCS4* buffer, Py_ssize_t size, int copy_null) except NULL

cdef enum:
    SHORT = 128

# The code points of a str, on the stack if they are few.
cdef struct Text:
    uint32_t* chars
    Py_ssize_t length
    uint32_t[SHORT] few

cpdef Py_ssize_t length_of(object string) except -1
cdef int read_text(Text* text, object string) except -1
cdef void drop_text(Text* text) noexcept
cpdef int metric_code(object metric) except -1
cpdef Py_ssize_t edit_bound(object max_edits) except -1
