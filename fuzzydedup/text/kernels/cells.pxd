cdef extern from "Python.h":
    void* peek "PyList_GET_ITEM"(object items, Py_ssize_t place) noexcept
    void* characters_of "PyUnicode_DATA"(object text) noexcept
    int width_of "PyUnicode_KIND"(object text) noexcept
    str text_of "PyUnicode_FromKindAndData"(int width, const void* characters, Py_ssize_t length)
