"""The common case of writing CSV: a row that needs neither quotes nor guards."""

from collections.abc import Sequence

import cython


def plain_line(row: Sequence[object], delimiter: str, starts: str) -> str | None:
    """A row's cells joined; or None if one is None, has one of ``starts`` first or needs quotes."""
    texts = list(row)
    char: cython.Py_UCS4
    i: cython.Py_ssize_t
    for i in range(len(texts)):
        if texts[i] is None:
            return None
        text: str = str(texts[i])
        if text:
            char = text[0]
            if char in starts:
                return None
        texts[i] = text
    line: str = delimiter.join(cython.cast(list, texts))
    gap: cython.Py_UCS4 = delimiter
    gaps: cython.Py_ssize_t = 0
    needs_quotes: cython.bint = False
    for char in line:
        gaps += char == gap
        needs_quotes |= char in '"\r\n'
    return None if needs_quotes or gaps != len(texts) - 1 else line
