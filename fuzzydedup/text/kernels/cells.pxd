cdef extern from "Python.h":
    """
    #if defined(__GNUC__)
    #define fetch_early(address) __builtin_prefetch(address)
    #else
    #define fetch_early(address) ((void)0)
    #endif
    """
    void fetch_early(const void* address) noexcept
    void* peek "PyList_GET_ITEM"(object items, Py_ssize_t place) noexcept
    void* characters_of "PyUnicode_DATA"(object text) noexcept
    int width_of "PyUnicode_KIND"(object text) noexcept
    str text_of "PyUnicode_FromKindAndData"(int width, const void* characters, Py_ssize_t length)
