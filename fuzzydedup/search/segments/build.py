"""Build the arrays of one segment of the index from its rows.

A segment numbers its rows in the order of their ids, which is how ties are broken. It holds:

    numbers                  each row's number in the store
    ids/                     each row's id
    terms/                   the vocabulary, as a string set
    sounds                   the terms by sound key
    postings, starts         where each term occurs: term t has postings[starts[t]:starts[t + 1]]
    FIELD/                   that field's distinct values, normalised, as a string set
    FIELD/rows, FIELD/starts the rows that hold each value
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, repeat

import numpy as np

from fuzzydedup.index.kernels.grams import GramIndex
from fuzzydedup.index.pages import Array
from fuzzydedup.index.strings import PARTS, build_strings, encode_texts, lengths_of, natural_order
from fuzzydedup.search.kernels.lookup import sound_keys
from fuzzydedup.search.kernels.postings import Cells, code_chunks
from fuzzydedup.search.segments.title_words import chunk_marks, term_roles
from fuzzydedup.text.markup import visible
from fuzzydedup.text.terms import split_terms


@dataclass
class Rows:
    """Rows to be indexed. ``values`` has a list of normalised cells for each field."""

    values: list[list[str]]
    numbers: list[int] = field(default_factory=list)
    ids: list[str] = field(default_factory=list)
    characters: int = 0

    def extend(self, numbers: Sequence[int], ids: list[str], values: list[list[str]]) -> None:
        self.numbers += numbers
        self.ids += ids
        for kept, more in zip(self.values, values, strict=True):
            kept += more
            self.characters += sum(map(len, more)) + len(more)


def build_segment(rows: Rows) -> Iterator[tuple[str, Array]]:
    """The named arrays for one or more rows. They do not depend on the order of the rows."""
    order = natural_order(rows.ids)
    picks = order.tolist()
    yield "numbers", np.array(rows.numbers, np.int64)[order]
    yield from _named("ids/", encode_texts([rows.ids[i] for i in picks]))
    cells = np.empty((len(order), len(rows.values)), np.int32)
    values: list[str] = []
    for number, column in enumerate(rows.values):
        coder = _coder()
        codes = np.fromiter(map(coder.__getitem__, map(column.__getitem__, picks)), np.int32)
        distinct = list(coder)
        distinct, codes = _reorder(distinct, codes, lengths_of(distinct).argsort(kind="stable"))
        yield from _named(f"{number}/", build_strings(distinct))
        yield f"{number}/rows", np.argsort(codes, kind="stable").astype(np.uint32)
        yield f"{number}/starts", np.append(0, np.bincount(codes).cumsum()).astype(np.uint32)
        cells[:, number] = codes + len(values)
        values += distinct
    yield from _invert(cells, values)


def terms_of(cells: Iterable[str]) -> list[str]:
    """The terms under which normalised cells are indexed."""
    return split_terms(" ".join(map(visible, cells)))


def _invert(cells: Array, values: list[str]) -> Iterator[tuple[str, Array]]:
    chunk_starts, chunks, chunk_texts = _split_values(list(map(visible, values)))
    term_starts, terms, vocabulary = _split_chunks(chunk_texts)
    vocabulary = vocabulary or ["-"]  # a string set cannot be empty, and this is no term
    vocabulary, terms = _reorder(vocabulary, terms, natural_order(vocabulary))
    strings = build_strings(vocabulary)
    yield from _named("terms/", strings)
    yield "sounds", sound_keys(GramIndex(*(strings[part] for part in PARTS)))

    text = Cells(
        cells.ravel(),
        cells.shape[1],
        (chunk_starts, chunks, chunk_marks(chunk_texts)),
        (term_starts, terms, term_roles(vocabulary)),
    )
    starts = np.zeros(len(vocabulary) + 1, np.uint32)
    text.place(starts[1:], np.empty(0, np.uint64))
    np.cumsum(starts, out=starts)
    postings = np.zeros(starts[-1] + 1, np.uint64)
    text.place(starts.copy(), postings)
    yield "starts", starts
    yield "postings", postings


def _split_values(values: list[str]) -> tuple[Array, Array, list[str]]:
    """Where each value's chunks start, the code of each chunk, and the distinct chunks."""
    text = " ".join([*values, ""]).encode("utf-8", "surrogatepass")
    starts = np.append(0, (np.fromiter(map(str.count, values, repeat(" ")), np.int64) + 1).cumsum())
    codes, firsts = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.int64)
    distinct = firsts[: code_chunks(text, codes, firsts)].tolist()
    chunks = [text[i : text.index(b" ", i)].decode("utf-8", "surrogatepass") for i in distinct]
    return starts, codes, chunks


def _split_chunks(chunks: list[str]) -> tuple[Array, Array, list[str]]:
    """The same for the terms of chunks."""
    coder, starts, codes = _coder(), array("q", [0]), array("i")
    for chunk in chunks:
        codes.extend(map(coder.__getitem__, split_terms(chunk)))
        starts.append(len(codes))
    return np.array(starts, np.int64), np.array(codes, np.int32), list(coder)


def _coder() -> dict[str, int]:
    return defaultdict(count().__next__)


def _reorder(strings: list[str], codes: Array, order: Array) -> tuple[list[str], Array]:
    """Strings in a new order, and the codes that point to them accordingly."""
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(len(order))
    return [strings[i] for i in order.tolist()], places[codes]


def _named(prefix: str, arrays: dict[str, Array]) -> Iterator[tuple[str, Array]]:
    return ((prefix + name, data) for name, data in arrays.items())
