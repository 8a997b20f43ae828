"""Keyed hashes of cells.

A hash has 48 bits for a cell's letters and digits, then 16 for its exact text; a blank is 0.
Stores hold these hashes and not the cells, so they cannot be made anew: this is part of the
store's format, and must not follow changes to how text is normalised elsewhere.
"""

import hashlib
import re
import unicodedata
import zlib
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.text.column import Column

Hashes = NDArray[np.uint64]

BLANK = 0
UNKNOWN = 1
"""In place of the hash of a cell that a record never had the chance to fill."""

_SPELLING_BITS = np.uint64(16)
_SPELLING = np.uint64(0xFFFF)
_WORD = re.compile(r"[^\W_]+")
_ACCENT = re.compile("[\u0300-\u036f]")
_PUNCTUATION = bytes(c for c in range(128) if not chr(c).isalnum())


def words_of(text: str) -> list[str]:
    """The words of a cell, without case or accents."""
    if not text.isascii():
        text = _ACCENT.sub("", unicodedata.normalize("NFKD", text))
    return _WORD.findall(text.casefold())


def loosely(hashes: Hashes) -> Hashes:
    """The part that is equal for cells that differ only in case, accents and punctuation."""
    return hashes >> _SPELLING_BITS


class Hasher:
    """Hashes with one collection's key."""

    def __init__(self, key: bytes) -> None:
        self._keyed = hashlib.blake2b(key=key, digest_size=8)

    def digest(self, data: bytes) -> bytes:
        state = self._keyed.copy()
        state.update(data)
        return state.digest()

    def of_texts(self, texts: Iterable[str]) -> Hashes:
        digests, spellings, blanks = [], [], []
        for text in map(str.strip, texts):
            exact = text.encode(errors="surrogatepass")
            if text.isascii():
                plain = exact.lower().translate(None, _PUNCTUATION)
            else:
                plain = "".join(words_of(text)).encode()
            digests.append(self.digest(plain or exact))
            spellings.append(zlib.crc32(exact))
            blanks.append(not text)
        hashes: Hashes = (
            np.frombuffer(b"".join(digests), "<u8") ^ np.array(spellings, "<u8") & _SPELLING
        )
        hashes[blanks] = BLANK
        return hashes

    def of_columns(self, columns: Sequence[Column]) -> Hashes:
        """The hashes of a table, with a line for each column."""
        return np.array([self.of_texts(column.texts.tolist())[column.codes] for column in columns])
