"""Turn cells into postings by a counting sort: one pass counts each term, the next places it.

Text is split only once however often it repeats, so a cell reaches its terms in two steps: it is a
run of chunks (what lies between spaces), and a chunk is a run of terms.
"""

from typing import Any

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
    ACCESSORY,
    ATTRIBUTE,
    BEFORE_SUFFIX,
    BREAKS_AFTER,
    BREAKS_BEFORE,
    FIELD_SHIFT,
    FOR,
    HEAD,
    IS_CODE,
    LENGTH_MASK,
    LENGTH_SHIFT,
    LETTER,
    NOUN,
    NUMBER,
    OF_ACCESSORY,
    PLUS,
    POSITION_MASK,
    ROW_SHIFT,
    WITH,
    Title,
)
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcmp

__all__ = [
    "ACCESSORY",
    "ATTRIBUTE",
    "BREAKS_AFTER",
    "BREAKS_BEFORE",
    "FOR",
    "IS_CODE",
    "LETTER",
    "NOUN",
    "NUMBER",
    "PLUS",
    "WITH",
    "Cells",
    "code_chunks",
]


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


@cython.cclass
class Cells:
    """`cells` holds each row's values, field by field. Value v is the chunks from `chunk_starts[v]`
    to the next start, and likewise a chunk's terms. `marks` and `roles` are by chunk and by term.
    """

    cells: Int32s
    fields: cython.Py_ssize_t
    chunk_starts: Int64s
    chunks: Int32s
    marks: UInt8s
    term_starts: Int64s
    terms: Int32s
    roles: UInt8s

    def __init__(
        self,
        cells: Int32s,
        fields: int,
        chunks: tuple[Any, ...],
        terms: tuple[Any, ...],
    ) -> None:
        self.cells, self.fields = cells, fields
        self.chunk_starts, self.chunks, self.marks = chunks
        self.term_starts, self.terms, self.roles = terms

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _read(self, value: cython.Py_ssize_t) -> Title:
        """Punctuation ends the part that names a product only after two nouns: one is a brand."""
        title = Title(length=0, head=-1, purpose=-1, is_accessory=False)
        nouns: cython.int = 0
        is_over: cython.bint = False
        role: cython.int = NOUN
        i: cython.Py_ssize_t
        j: cython.Py_ssize_t
        for i in range(self.chunk_starts[value], self.chunk_starts[value + 1]):
            marks: cython.int = self.marks[self.chunks[i]]
            is_over |= nouns > 1 and marks & BREAKS_BEFORE != 0
            for j in range(self.term_starts[self.chunks[i]], self.term_starts[self.chunks[i] + 1]):
                is_unit: cython.bint = role == NUMBER  # "in" and "w" after a number
                role = self.roles[self.terms[j]]
                if role == FOR and nouns and title.purpose < 0:
                    title.purpose = title.length
                is_over |= nouns > 0 and (role == FOR or (role == WITH and not is_unit))
                if role <= ACCESSORY and not (is_over or marks & IS_CODE):
                    title.head, title.is_accessory = title.length, role == ACCESSORY
                    nouns += 1
                title.length += 1
            is_over |= nouns > 1 and marks & BREAKS_AFTER != 0
        return title

    def place(self, cursors: UInt32sOut, postings: UInt64sOut) -> None:
        """Advance `cursors[term]` at each occurrence, and write it there if there is room."""
        write: cython.bint = len(postings) > 0
        title = Title(length=0, head=-1, purpose=-1, is_accessory=False)
        last: cython.Py_ssize_t = 0
        cell: cython.Py_ssize_t
        i: cython.Py_ssize_t
        j: cython.Py_ssize_t
        with cython.nogil:
            for cell in range(len(self.cells)):
                value: cython.Py_ssize_t = self.cells[cell]
                if write:
                    title = self._read(value)
                start: uint64_t = cython.cast(uint64_t, cell // self.fields) << ROW_SHIFT
                start |= cython.cast(uint64_t, cell % self.fields) << FIELD_SHIFT
                start |= cython.cast(uint64_t, min(title.length, LENGTH_MASK)) << LENGTH_SHIFT
                at: cython.Py_ssize_t = 0
                for i in range(self.chunk_starts[value], self.chunk_starts[value + 1]):
                    chunk: cython.Py_ssize_t = self.chunks[i]
                    for j in range(self.term_starts[chunk], self.term_starts[chunk + 1]):
                        term: cython.Py_ssize_t = self.terms[j]
                        if write:
                            is_glued: cython.bint = j > self.term_starts[chunk]
                            is_glued = is_glued and self.roles[self.terms[j - 1]] == NUMBER
                            role: cython.int = self.roles[term]
                            if (at and role == PLUS) or (is_glued and role == LETTER):
                                postings[last] |= BEFORE_SUFFIX
                            last = cursors[term]
                            postings[last] = start | min(at, POSITION_MASK) | _flag(title, at, role)
                        cursors[term] += 1
                        at += 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _flag(title: Title, at: cython.Py_ssize_t, role: cython.int) -> uint64_t:
    if at == title.head:
        return HEAD
    is_served: cython.bint = title.is_accessory or 0 <= title.purpose < at
    return OF_ACCESSORY if is_served and role not in (ATTRIBUTE, LETTER) else 0
