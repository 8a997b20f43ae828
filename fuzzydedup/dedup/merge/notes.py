"""Columns of free text, in which every row's note is kept."""

import re
from collections import Counter
from collections.abc import Iterable

from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.merge.consent.caution import is_yes_or_no
from fuzzydedup.dedup.merge.patterns import any_word
from fuzzydedup.dedup.merge.values import Values, folded

_NAMED = any_word(
    r"(notes?|comment(s|aires?)?|kommentare?|remar(ks?|ques?)|memo|notiz(en)?|notas?"
    r"|\w*merkung(en)?|allergies)( text| internal)?$"
)
_CODE = re.compile(r"\S*\d\S*")  # a "Note" of 1,3 is a grade, and a "Delivery Note" has a number
_FEWEST_WORDS = 4
_LONGER_THAN_A_LABEL = 8  # words
_MANY = 6  # values
_HARDLY_REPEATED = 0.8  # distinct values to a filled cell
_SMALL_WORD = re.compile(r"(?<!\S)[^\W\dA-Z_]")


def named_notes(values: Values, *, of_products: bool) -> bool:
    """Whether a column's name says notes, and its values allow that.

    A product's description tells of it anew in each row, and does not add up.
    """
    words = header_words(values.name)
    if not (_NAMED.search(words) or (words == "description" and not of_products)):
        return False
    return not (is_yes_or_no(values) or all(map(_CODE.fullmatch, values.sample)))


def holds_sentences(values: Values) -> bool:
    """Whether most values are sentences, and no labels such as "Referred by a friend".

    A label is short, has no full stop, and comes again in a column of any length.
    """
    if values.kind not in ("text", "category") or values.field.role != Role.OTHER:
        return False
    counts = [count for text, count in Counter(values.given).items() if text.strip()]
    is_free = len(counts) >= _MANY and len(counts) > _HARDLY_REPEATED * sum(counts)
    return 2 * sum(_is_sentence(text, is_free) for text in values.sample) > len(values.sample)


def _is_sentence(text: str, is_free: bool) -> bool:
    size = len(text.split())
    is_no_label = is_free or size >= _LONGER_THAN_A_LABEL or text.rstrip().endswith((".", "!", "?"))
    return is_no_label and size >= _FEWEST_WORDS and 2 * len(_SMALL_WORD.findall(text)) > size


def joined_notes(cells: Iterable[str]) -> str:
    """Each note on a line of its own, but for one that another has as whole lines already."""
    notes: dict[str, str] = {}
    for cell in cells:
        notes.setdefault(_lines(cell), cell.strip())
    kept = (note for own, note in notes.items() if not any(own in o and own != o for o in notes))
    return "\n".join(kept)


def _lines(note: str) -> str:
    """Each line between marks, without its case and stops. Signs stay, as A+ is not A-."""
    words = (line.split() for line in note.splitlines())
    lines = (" ".join(folded(word.rstrip(".,;:!")) for word in line).strip() for line in words)
    return "".join(f"\n{line}" for line in lines if line) + "\n"
