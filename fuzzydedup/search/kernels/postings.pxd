# A posting is one occurrence of a term, in 64 bits. From the top: the row, the field, the number
# of terms in that cell, and the term's position there. So the next term of a cell is `posting + 1`.
cdef enum:
    ROW_SHIFT = 44
    FIELD_SHIFT = 28
    LENGTH_SHIFT = 20
    FIELD_MASK = 0xFFFF
    LENGTH_MASK = 0xFF  # a longer cell counts as this long
    POSITION_MASK = 0xFFFFF  # and later terms share this position
