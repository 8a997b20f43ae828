cdef enum:
    DELEGATES = 12  # rows that speak for a cluster; a merge costs up to the square in comparisons
    LISTED = DELEGATES + 1  # with the row whose pair proposed the merge
