"""Columns that hold several items in a cell, such as tags."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from fuzzydedup.dedup.kinds.headers import header_words, hint_of
from fuzzydedup.dedup.merge.values import Values, folded, is_placeholder

_MARKS = (":::", ";", "|", "\n", ",")  # of two that are as common, the earlier separates
_PLURAL = re.compile(
    r"\b(tags|labels|categories|keywords|groups|lists|segments|interests|topics|skills|roles"
    r"|hobbies|languages|memberships|group membership|(solicit|constituent) codes|schlagworte"
    r"|schlagworter|stichworte|kategorien|\w*gruppen|interessen|etiquettes|mots cles|groupes"
    r"|etiquetas|categorias|grupos|etichette|categorieen|groepen|taggar|tagi|теги|метки|タグ|标签)$"
)
_SINGULAR = re.compile(r"\b(tag|label|category|keyword|group|list|segment|interest|role)( s)?$")
_NUMBER = re.compile(r"[\d.,\s]+")


class Separator:
    """What stands between the items of a column's cells, spaces included."""

    def __init__(self, sample: Sequence[str], default: str = ", ") -> None:
        unquoted = [re.sub(r'"[^"]*"', "_", text) for text in sample]
        mark = max(_MARKS, key=lambda mark: sum(mark in text for text in unquoted))
        spaced = re.compile(rf" ?\r?{re.escape(mark)} ?(?=.)")
        seen = Counter(found for text in unquoted for found in spaced.findall(text))
        self.is_used = bool(seen)
        self.text = max(seen, key=seen.__getitem__, default=default)
        mark = re.escape(mark if seen else default.strip())
        self._item = re.compile(rf'{mark}|((?:"[^"]*"|(?!{mark}).)+)', re.DOTALL)
        self._is_bracketed = bool(sample) and all(map(_is_array, sample))

    def split(self, text: str) -> dict[str, str]:
        """A cell's items, each under what its spellings share."""
        if is_placeholder(text):
            return {}
        inner = text.strip()[1:-1] if self._is_bracketed and _is_array(text) else text
        items = filter(None, map(str.strip, self._item.findall(inner)))
        return {folded(item.strip("\"'")): item for item in items}

    def unite(self, cells: Iterable[str]) -> str:
        """Every item once, as it was first written."""
        items: dict[str, str] = {}
        for cell in cells:
            for key, item in self.split(cell).items():
                items.setdefault(key, item)
        return self._join(items.values())

    def intersect(self, cells: Iterable[str]) -> str:
        """The items that every cell has."""
        first, *others = map(self.split, cells)
        return self._join(item for key, item in first.items() if all(key in o for o in others))

    def _join(self, items: Iterable[str]) -> str:
        joined = self.text.join(items)
        return f"[{joined}]" if self._is_bracketed else joined


def list_separator(values: Values) -> Separator | None:
    """The separator, if a column holds lists: by its name, or as its items also occur alone."""
    words, sample = header_words(values.name), values.sample
    is_named = bool(_PLURAL.search(words))
    if not (is_named or hint_of(values.name) in (None, "category")):
        return None
    if all(map(_NUMBER.fullmatch, sample)) and not (is_named and "," in "".join(sample)):
        return None
    separator = Separator(sample)
    if is_named or not separator.is_used:
        return separator if is_named else None
    if _SINGULAR.search(words) and "," not in separator.text:
        return separator
    cells = [list(separator.split(text)) for text in sample]
    alone = {items[0] for items in cells if len(items) == 1}
    together = [item for items in cells if len(items) > 1 for item in items]
    is_list = (
        4 * len(together) >= len(cells) and sum(i in alone for i in together) > len(together) / 2
    )
    return separator if is_list else None


def _is_array(text: str) -> bool:
    """Whether a cell is like ["a", "b"], as a list in JSON or Parquet is read."""
    text = text.strip()
    return text.startswith("[") and text.endswith("]")
