"""Text that was read in the wrong encoding on its way into a table."""

import re

# Windows-1252, with the five bytes that it leaves out read as Latin-1 does.
_BYTES = {ord(bytes([b]).decode("cp1252", "ignore") or chr(b)): b for b in range(0x80, 0xA0)}
_TAIL = f"[\x80-\xbf{''.join(map(chr, _BYTES))}]"
_MISREAD = re.compile(f"[\xc2-\xdf]{_TAIL}|[\xe0-\xef]{_TAIL}{{2}}")
_LOST = re.compile(r"\ufffd|(?<=[^\W\d_])\?+(?=[^\W\d_])")
_MOST_TIMES = 2
# What two such characters alone may stand for. Any other pair, as in "groß…", is sound text.
_LIKELY = re.compile("[\x00-\u024f\u2010-\u2122]*|.*[^\x00-\u024f]{2}.*", re.DOTALL)


def ungarbled(text: str) -> str:
    """The text as it was before its UTF-8 was read as Windows-1252: "HÃ©lÃ¨ne" gives "Hélène"."""
    for _ in range(_MOST_TIMES):
        if not _MISREAD.search(text):
            break
        try:
            mended = text.translate(_BYTES).encode("latin-1").decode()
        except UnicodeError:
            break
        if not _LIKELY.fullmatch(mended):
            break
        text = mended
    return text


def has_lost_letters(word: str) -> bool:
    """Whether an encoding that lacked some of its letters left marks for them, as in "Ren?e"."""
    return bool(_LOST.search(word)) and "/" not in word and "=" not in word
