"""Arrays kept on a shelf in pages, and read only as far as they are needed.

An array is allocated at its full size, which costs no memory until it is written to, and pages
are copied into place when a caller says that it will look there. So a one-off search reads a few
blobs, and a warm one hands the kernels plain arrays.
"""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.errors import StoreError
from fuzzydedup.index.shelf import Shelf

Array = NDArray[Any]

PAGE_BYTES = 1 << 15
_PAGES_AT_ONCE = 128  # bounds the blobs held beside the array
_READ_ALL_FROM = 0.4  # once this share has been asked for, the rest soon will be


def damaged(key: str) -> StoreError:
    return StoreError(
        f"The search index is damaged at {key}. Rebuild it with `fuzzydedup check --rebuild`."
    )


def read_blob(shelf: Shelf, key: str) -> bytes:
    """A blob that must be there."""
    data = shelf.get(key)
    if data is None:
        raise damaged(key)
    return data


class Paged:
    """A flat array. ``data`` is valid only where ``need`` or ``whole`` has been called.

    Threads may share one: at worst two of them copy the same page.
    """

    def __init__(self, key: str, data: Array) -> None:
        self.data = data
        self.complete = not len(data)
        self._key = key
        self._missing = np.ones(-(-data.nbytes // PAGE_BYTES), bool)

    def whole(self, shelf: Shelf) -> Array:
        """The array, read in full."""
        if not self.complete:
            self._read(shelf, np.flatnonzero(self._missing))
            self.complete = True
        return self.data

    def need(self, shelf: Shelf, starts: Array, ends: Array) -> None:
        """Read the items from each start up to its end."""
        if self.complete:
            return
        items, pages = PAGE_BYTES // self.data.itemsize, len(self._missing)
        opened = np.bincount(starts // items, minlength=pages + 1)[:pages]
        closed = np.bincount((ends + (items - 1)) // items, minlength=pages + 1)[:pages]
        wanted = np.flatnonzero((np.cumsum(opened - closed) > 0) & self._missing)
        if np.count_nonzero(self._missing) - len(wanted) < (1 - _READ_ALL_FROM) * pages:
            self.whole(shelf)
        else:
            self._read(shelf, wanted)

    def take(self, shelf: Shelf, positions: Array) -> Array:
        """The items at some positions."""
        if not self.complete:
            self.need(shelf, positions, positions + 1)
        return self.data.take(positions)

    def _read(self, shelf: Shelf, pages: Array) -> None:
        memory = self.data.view(np.uint8).data
        for first in range(0, len(pages), _PAGES_AT_ONCE):
            keys = {f"{self._key}/{page}": page for page in pages[first:][:_PAGES_AT_ONCE].tolist()}
            blobs = shelf.get_many(keys)
            for key, page in keys.items():
                place = memory[page * PAGE_BYTES : (page + 1) * PAGE_BYTES]
                if len(blobs.get(key, b"")) != len(place):
                    raise damaged(key)
                place[:] = blobs[key]
                self._missing[page] = False


def blobs_of(prefix: str, arrays: Iterable[tuple[str, Array]]) -> Iterator[tuple[str, bytes]]:
    """The blobs that hold some named arrays: their pages, little-endian, then their sizes."""
    contents = {}
    for name, array in arrays:
        contents[name] = array.dtype.name, len(array)
        memory = np.ascontiguousarray(array, array.dtype.newbyteorder("<")).view(np.uint8)
        for page, start in enumerate(range(0, len(memory), PAGE_BYTES)):
            yield f"{prefix}{name}/{page}", memory[start : start + PAGE_BYTES].tobytes()
    yield prefix + "contents", json.dumps(contents).encode()


def open_arrays(shelf: Shelf, prefix: str) -> dict[str, Paged]:
    """The arrays that ``blobs_of`` saved, as yet unread."""
    contents = json.loads(read_blob(shelf, prefix + "contents"))
    return {
        name: Paged(prefix + name, np.empty(size, np.dtype(kind).newbyteorder("<")))
        for name, (kind, size) in contents.items()
    }
