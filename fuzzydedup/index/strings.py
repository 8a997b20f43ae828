"""A set of strings that can be searched by edit distance: the prefilter, then the DP.

``kernels/grams.py`` explains the filter. Here its arrays are built, and read page by page.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzydedup.index.kernels.grams import BITMAP_PADDING, LETTER_BITMAPS, GramIndex
from fuzzydedup.index.kernels.measure import edits_to
from fuzzydedup.index.pages import Array, Paged
from fuzzydedup.index.shelf import Shelf

PARTS = ("text", "offsets", "lengths", "firsts", "bitmaps")
"""The arrays of a string set, in the order that ``GramIndex`` takes them."""

# With five bitmaps a character, a string sets under a fifth of its bits. English has only some
# 700 pairs in use, so more than the upper bound would stay empty.
_PAIR_BITMAPS_PER_CHARACTER = 5
_PAIR_BITMAPS = (128, 1024)


@dataclass
class Funnel:
    """How many strings each stage of a search left."""

    strings: int = 0
    after_length: int = 0
    after_grams: int = 0
    after_distance: int = 0


def lengths_of(strings: Sequence[str]) -> Array:
    return np.fromiter(map(len, strings), np.int64, len(strings))


def natural_order(strings: Sequence[str]) -> Array:
    """Positions by length, then text, so that "9" comes before "10"."""
    order = np.array(sorted(range(len(strings)), key=strings.__getitem__), np.int32)
    return order[lengths_of(strings)[order].argsort(kind="stable")]


def encode_texts(strings: Sequence[str]) -> dict[str, Array]:
    """Any strings as ``offsets`` into UTF-8 ``text``, which a spare byte keeps from being empty."""
    text = np.frombuffer("".join([*strings, " "]).encode("utf-8", "surrogatepass"), np.uint8)
    sizes = lengths_of(strings)
    if len(text) > sizes.sum() + 1:
        sizes[:] = [len(string.encode("utf-8", "surrogatepass")) for string in strings]
    return {"text": text, "offsets": np.append(0, sizes.cumsum()).astype(np.uint32)}


def build_strings(strings: Sequence[str]) -> dict[str, Array]:
    """The ``PARTS`` for one or more strings that are already in order of length."""
    arrays = encode_texts(strings)
    sizes = lengths_of(strings)
    arrays["lengths"], firsts = np.unique(sizes, return_index=True)
    arrays["firsts"] = np.append(firsts, len(strings))
    pairs = int(np.clip(_PAIR_BITMAPS_PER_CHARACTER * sizes.mean(), *_PAIR_BITMAPS))
    words = (LETTER_BITMAPS + pairs) * ((len(strings) + 63) // 64) + BITMAP_PADDING
    arrays["bitmaps"] = np.zeros(words, np.uint64)
    GramIndex(*(arrays[part] for part in PARTS)).fill()
    return arrays


def code_points(text: str) -> Array:
    """A query as kernels take it: with a spare character, so that it is never empty."""
    return np.frombuffer((text + " ").encode("utf-32-le", "surrogatepass"), "<u4")


class Texts:
    """Saved strings by number."""

    def __init__(self, arrays: Mapping[str, Paged], prefix: str) -> None:
        self._text, self._offsets = arrays[prefix + "text"], arrays[prefix + "offsets"]

    def need(self, shelf: Shelf, numbers: Array) -> None:
        """Read the pages that hold some strings."""
        if not (self._text.complete and self._offsets.complete):
            self._offsets.need(shelf, numbers, numbers + 2)
            self._text.need(shelf, self._offsets.data[numbers], self._offsets.data[numbers + 1])

    def __getitem__(self, number: int) -> str:
        """A string that has been read."""
        start, end = self._offsets.data[number : number + 2].tolist()
        return str(self._text.data.data[start:end], "utf-8", "surrogatepass")

    def take(self, shelf: Shelf, numbers: Array) -> list[str]:
        self.need(shelf, numbers)
        text, offsets = self._text.data.data, self._offsets.data
        spans = zip(offsets[numbers].tolist(), offsets[numbers + 1].tolist(), strict=True)
        return [str(text[start:end], "utf-8", "surrogatepass") for start, end in spans]


class StringSet(Texts):
    """Saved strings, found by their distance from a query."""

    def __init__(self, shelf: Shelf, arrays: Mapping[str, Paged], prefix: str) -> None:
        super().__init__(arrays, prefix)
        self._bitmaps = arrays[prefix + "bitmaps"]
        self._lengths = arrays[prefix + "lengths"].whole(shelf)
        self._firsts = arrays[prefix + "firsts"].whole(shelf)
        self._index = GramIndex(*(arrays[prefix + part].data for part in PARTS))

    def lengths(self, numbers: Array) -> Array:
        return self._lengths.take(self._firsts.searchsorted(numbers, "right") - 1)

    def within(
        self, shelf: Shelf, query: str, max_edits: int, metric: int, *, whole: bool, funnel: Funnel
    ) -> tuple[Array, Array]:
        """The strings that are, or have a substring, within ``max_edits``; and their edits."""
        max_edits = min(max_edits, len(query) + self._index.longest)
        chars = code_points(query)
        longest = len(query) + max_edits if whole else self._index.longest
        buckets = self._lengths.searchsorted((len(query) - max_edits, longest + 1))
        start, stop = self._firsts[buckets].tolist()
        if not self._bitmaps.complete:
            bitmaps = np.array(self._index.bitmap_starts(chars, whole), np.int64)
            self._bitmaps.need(shelf, bitmaps + start // 64, bitmaps + (stop + 63) // 64)
        candidates = self._index.candidates(chars, max_edits, metric, whole)
        self.need(shelf, candidates)
        edits = edits_to(self._index, chars, max_edits, metric, whole, candidates)
        near = (edits <= max_edits).nonzero()[0]
        funnel.strings += self._index.size
        funnel.after_length += stop - start
        funnel.after_grams += len(candidates)
        funnel.after_distance += len(near)
        return candidates[near], edits[near]
