"""Cutting rows that are sorted by their keys into blocks."""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import Int32sOut, Int64s, Int64sOut, UInt8sOut
from cython.cimports.libc.stdint import int64_t
from numpy.typing import NDArray


def group_rows(
    entries: Int64s, row_mask: int64_t, largest: cython.Py_ssize_t, roomy: UInt8sOut
) -> tuple[NDArray[np.int32], NDArray[np.int64], NDArray[np.int32], NDArray[np.int64]]:
    """The members and sizes of the blocks of 2 to ``largest`` rows, then those of larger ones.

    An entry is a key with a row in the bits of ``row_mask``, and may be repeated. The rows of any
    key that is not crowded are marked in ``roomy``, unless that is empty.
    """
    count: cython.Py_ssize_t = entries.shape[0]
    arrays = (
        np.empty(count + 1, np.int32),
        np.empty(count // 2 + 1, np.int64),
        np.empty(count + 1, np.int32),
        np.empty(count // 2 + 1, np.int64),
    )
    members: Int32sOut = arrays[0]
    sizes: Int64sOut = arrays[1]
    in_crowds: Int32sOut = arrays[2]
    crowds: Int64sOut = arrays[3]
    kept: cython.Py_ssize_t = 0
    blocks: cython.Py_ssize_t = 0
    crowded: cython.Py_ssize_t = 0
    crowd_count: cython.Py_ssize_t = 0
    at: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    with cython.nogil:
        while at < count:
            members[kept] = entries[at] & row_mask
            size: cython.Py_ssize_t = 1
            at += 1
            while at < count and not (entries[at] ^ entries[at - 1]) & ~row_mask:
                members[kept + size] = entries[at] & row_mask
                size += entries[at] != entries[at - 1]
                at += 1
            if size > largest:
                for i in range(size):
                    in_crowds[crowded + i] = members[kept + i]
                crowds[crowd_count] = size
                crowded, crowd_count = crowded + size, crowd_count + 1
                continue
            if roomy.shape[0]:
                for i in range(size):
                    roomy[members[kept + i]] = True
            sizes[blocks] = size
            kept, blocks = kept + size * (size > 1), blocks + (size > 1)
    return arrays[0][:kept], arrays[1][:blocks], arrays[2][:crowded], arrays[3][:crowd_count]
