"""Bytes that are invalid in a file's encoding, carried in text as lone surrogates."""

import codecs
import re

_MARKED = re.compile("[\ud800-\udfff]")

MARK_ERRORS = "fuzzydedup.mark"
"""An error handler that decodes each bad byte to a lone surrogate, so that its row can be found."""


def _mark(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return "".join(chr(0xDC00 + byte) for byte in error.object[error.start : error.end]), error.end


codecs.register_error(MARK_ERRORS, _mark)


def first_mark(text: str) -> str | None:
    """The first lone surrogate in a text, spelled out."""
    try:
        if not text.isascii():
            text.encode()
    except UnicodeEncodeError as error:
        return show_marks(text[error.start])
    return None


def show_marks(text: str) -> str:
    r"""Spell out marked bytes as \xe9, and any other lone surrogates as \ud800."""

    def spell(match: re.Match[str]) -> str:
        code = ord(match[0])
        return f"\\x{code & 0xFF:02x}" if code >> 8 == 0xDC else f"\\u{code:04x}"

    return _MARKED.sub(spell, text)
