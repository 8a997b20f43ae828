"""Turn cells into postings by a counting sort: one pass counts each term, the next places it.

Text is split only once however often it repeats, so a cell reaches its terms in two steps: it is a
run of chunks (what lies between spaces), and a chunk is a run of terms.
"""

import cython
import numpy as np
from cython.cimports.fuzzydedup.arrays import (
    Int32s,
    Int32sOut,
    Int64s,
    Int64sOut,
    UInt8s,
    UInt32sOut,
    UInt64sOut,
)
from cython.cimports.fuzzydedup.search.kernels.postings import (
    FIELD_SHIFT,
    LENGTH_MASK,
    LENGTH_SHIFT,
    POSITION_MASK,
    ROW_SHIFT,
)
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcmp


def code_chunks(text: UInt8s, codes: Int32sOut, firsts: Int64sOut) -> int:
    """Number the chunks of a text, in which a space ends each one; equal chunks alike.

    `codes` has room for every chunk. `firsts` gets the place where each distinct one first starts,
    and their count is returned.
    """
    size: uint64_t = 2 * len(codes) + 1
    table: Int32sOut = np.zeros(size, np.int32)  # an open hash table of codes, plus one
    distinct: cython.Py_ssize_t = 0
    start: cython.Py_ssize_t = 0
    chunk: cython.Py_ssize_t
    with cython.nogil:
        for chunk in range(len(codes)):
            hashed: uint64_t = 0
            end: cython.Py_ssize_t = start
            while text[end] != ord(" "):
                hashed = (hashed ^ hashed >> 29 ^ text[end]) * cython.cast(
                    uint64_t, 0x1E3779B97F4A7C15
                )
                end += 1
            place: uint64_t = (hashed >> 32) * size >> 32
            while table[place] and memcmp(
                cython.address(text[firsts[table[place] - 1]]),
                cython.address(text[start]),
                end + 1 - start,
            ):
                place = (place + 1) % size
            if not table[place]:
                firsts[distinct] = start
                distinct += 1
                table[place] = distinct
            codes[chunk] = table[place] - 1
            start = end + 1
    return distinct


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
