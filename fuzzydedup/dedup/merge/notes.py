"""Columns of free text, in which every row's note is kept."""

import re
from collections.abc import Iterable
from statistics import median

from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.merge.consent.caution import is_yes_or_no
from fuzzydedup.dedup.merge.patterns import any_word
from fuzzydedup.dedup.merge.values import Values
from fuzzydedup.text.normalize import normalize

_NAMED = any_word(r"(notes?|comments?|remarks?|memo|notiz(en)?|notas?|\w*merkung(en)?)$")
_DESCRIPTION = any_word("description$")
_FEWEST_WORDS = 4
_SMALL_WORD = re.compile(r"(?<!\S)[^\W\dA-Z_]")
_WORD = re.compile(r"[^\W_]+|[-+](?=\d)")


def holds_notes(values: Values, *, of_products: bool) -> bool:
    """Whether a column is named for notes, or holds sentences. Those about a product describe it
    anew in each row, and do not add up.
    """
    words = header_words(values.name)
    if not values.sample or is_yes_or_no(values):
        return False
    if _NAMED.search(words) or (_DESCRIPTION.search(words) and not of_products):
        return True
    if of_products or values.kind not in ("text", "category") or values.field.role != Role.OTHER:
        return False
    sizes = [len(text.split()) for text in values.sample]
    small = sum(len(_SMALL_WORD.findall(text)) for text in values.sample)
    return median(sizes) >= _FEWEST_WORDS and 2 * small > sum(sizes)


def joined_notes(cells: Iterable[str]) -> str:
    """Each note on a line of its own, but for one that another has as whole lines already."""
    notes: dict[str, str] = {}
    for cell in cells:
        notes.setdefault(_lines(cell), cell.strip())
    kept = (note for own, note in notes.items() if not any(own in o and own != o for o in notes))
    return "\n".join(kept)


def _lines(note: str) -> str:
    """The words of each line, between marks."""
    lines = (" ".join(_WORD.findall(normalize(line))) or line.strip() for line in note.splitlines())
    return "".join(f"\n{line}" for line in lines if line) + "\n"
