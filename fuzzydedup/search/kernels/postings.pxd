# A posting is one occurrence of a term, in 64 bits. From the top: the row, the field, the number
# of terms in that cell, flags, and the term's position there. So without its flags, the next term
# of a cell is `posting + 1`.
cdef enum:
    ROW_SHIFT = 44
    FIELD_SHIFT = 28
    LENGTH_SHIFT = 20
    FIELD_MASK = 0xFFFF
    LENGTH_MASK = 0xFF  # a longer cell counts as this long
    POSITION_MASK = 0xFFFF  # and later terms share this position

    HEAD = 0x10000  # it says what the product is
    OF_ACCESSORY = 0x20000  # it says what the product is for
    BEFORE_SUFFIX = 0x40000
    FLAGS = 0xF0000

# The part that a term may play, and what is seen in a chunk.
cpdef enum:
    NOUN, ACCESSORY, ATTRIBUTE, LETTER, NUMBER, PLUS, WITH, FOR

cpdef enum:
    BREAKS_BEFORE = 1
    BREAKS_AFTER = 2
    IS_CODE = 4

# Where a cell's head is, and where the words start that say what it is for. -1 for nowhere.
cdef struct Title:
    Py_ssize_t length
    Py_ssize_t head
    Py_ssize_t purpose
    bint is_accessory
