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
