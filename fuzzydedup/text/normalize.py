"""Fold the differences that nobody means: case, accents, width and spacing.

"  Ｃafé  MÜLLER™" becomes "cafe muller". Punctuation stays, in its plain ASCII form where it has
one. Only optional marks go: Latin, Greek and Cyrillic accents, Hebrew points and Arabic vowel
signs. Marks that spell the word, as in Thai, Hindi and Japanese, stay.
"""

import re
import unicodedata
from collections.abc import Iterator

TEXT_RULES_VERSION = 3
"""Raise this when any text would normalise or split differently: saved indexes are rebuilt."""

_OPTIONAL = re.compile(
    "[\u0300-\u0337\u0339-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\ufe20-\ufe2f"  # accents
    "\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7"  # Hebrew points
    "\u0640\u064b-\u0655\u0670"  # Arabic vowel signs, hamza and the stretching stroke
    "\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]"  # invisible
)

# What Unicode does not decompose, or decomposes unhelpfully (™ to "tm", й to и).
_PLAIN = {
    **dict(zip("øłđðħıŧй", "olddhitй", strict=True)),
    "æ": "ae",
    "œ": "oe",
    "þ": "th",
    **dict.fromkeys("™®©℠", ""),
    **dict.fromkeys("‘’‚‛′´ʼʻ", "'"),
    **dict.fromkeys("“”„‟″", '"'),
    **dict.fromkeys("‐‑‒–—―−", "-"),
    "⁄": "/",
}
_MOST_CHARACTERS_KEPT = 1 << 16


def _fold(char: str) -> str:
    if char.casefold() in _PLAIN:
        return _PLAIN[char.casefold()]
    if char.isdecimal():
        return str(unicodedata.decimal(char))
    parts = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", char).casefold())
    folded = "".join(_PLAIN.get(part, part) for part in _OPTIONAL.sub("", parts))
    # The space keeps 1½ from becoming 11/2.
    return " " + folded if unicodedata.decomposition(char).startswith("<fraction>") else folded


class _Folds(dict[int, str]):
    """A table for ``str.translate`` that fills itself with the characters met."""

    def __missing__(self, point: int) -> str:
        folded = _fold(chr(point))
        if len(self) < _MOST_CHARACTERS_KEPT:
            self[point] = folded
        return folded


_FOLDS = _Folds()


def _fold_text(text: str) -> str:
    return unicodedata.normalize("NFC", unicodedata.normalize("NFC", text).translate(_FOLDS))


def normalize(text: str) -> str:
    """The form in which text is compared. Lower-case ASCII words stay as they are."""
    return " ".join((text.lower() if text.isascii() else _fold_text(text)).split())


def origins(text: str) -> list[tuple[int, int]]:
    """For each character of ``normalize(text)``, the span of ``text`` that it came from."""
    spans: list[tuple[int, int]] = []
    after_space = True
    for start, end in _clusters(text):
        for char in _fold_text(text[start:end]):
            if not (after_space and char.isspace()):
                spans.append((start, end))
            after_space = char.isspace()
    return spans[:-1] if after_space else spans


def _clusters(text: str) -> Iterator[tuple[int, int]]:
    """Cut text wherever the two sides fold as they would together."""
    start = 0
    for end in range(1, len(text)):
        if text[end].isascii() or not _attaches(text[start:end], text[end]):
            yield start, end
            start = end
    yield start, len(text)


def _attaches(cluster: str, char: str) -> bool:
    folded = _fold_text(char)
    return (
        not folded
        or unicodedata.category(char).startswith("M")
        or unicodedata.combining(folded[0]) > 0
        or _fold_text(cluster + char) != _fold_text(cluster) + folded
    )
