"""Turn cells into postings by a counting sort: one pass counts each term, the next places it.

Text is split only once however often it repeats, so a cell reaches its terms in two steps: it is a
run of chunks (what lies between spaces), and a chunk is a run of terms.
"""

import cython
from cython.cimports.fuzzydedup.arrays import Int32s, Int64s, UInt32sOut, UInt64sOut
from cython.cimports.fuzzydedup.search.kernels.postings import (
    FIELD_SHIFT,
    LENGTH_MASK,
    LENGTH_SHIFT,
    POSITION_MASK,
    ROW_SHIFT,
)
from cython.cimports.libc.stdint import uint64_t


def place_postings(
    cells: Int32s,
    fields: cython.Py_ssize_t,
    chunk_starts: Int64s,
    chunks: Int32s,
    term_starts: Int64s,
    terms: Int32s,
    cursors: UInt32sOut,
    postings: UInt64sOut,
) -> None:
    """Advance `cursors[term]` at each occurrence, and unless `postings` is empty write it there.

    `cells` holds each row's values, field by field. Value v is the chunks from `chunk_starts[v]`
    to the next start, and likewise a chunk's terms.
    """
    write: cython.bint = len(postings) > 0
    cell: cython.Py_ssize_t
    i: cython.Py_ssize_t
    j: cython.Py_ssize_t
    with cython.nogil:
        for cell in range(len(cells)):
            length: uint64_t = 0
            for i in range(chunk_starts[cells[cell]], chunk_starts[cells[cell] + 1]):
                length += term_starts[chunks[i] + 1] - term_starts[chunks[i]]
            posting: uint64_t = cython.cast(uint64_t, cell // fields) << ROW_SHIFT
            posting |= cython.cast(uint64_t, cell % fields) << FIELD_SHIFT
            posting |= min(length, cython.cast(uint64_t, LENGTH_MASK)) << LENGTH_SHIFT
            for i in range(chunk_starts[cells[cell]], chunk_starts[cells[cell] + 1]):
                for j in range(term_starts[chunks[i]], term_starts[chunks[i] + 1]):
                    if write:
                        postings[cursors[terms[j]]] = posting
                    cursors[terms[j]] += 1
                    posting += posting & POSITION_MASK != POSITION_MASK
