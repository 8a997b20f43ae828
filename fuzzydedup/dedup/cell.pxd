# A cell is one byte: a level of agreement in its high four bits, and a band in its low four.

cdef enum:
    ONE_BLANK = 1  # the level is BLANK, and the band tells it from two blanks
    IMPLIED = 2  # as in levels.py


cdef inline int cell_of(int level, int band) noexcept nogil:
    return level << 4 | band


cdef inline int level_of(int cell) noexcept nogil:
    return cell >> 4


cdef inline int with_level(int cell, int level) noexcept nogil:
    return cell_of(level, cell & 15)
