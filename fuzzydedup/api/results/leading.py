"""The order in which a view shows columns: who a row is, then what decided, then the rest."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from fuzzydedup.dedup.kinds.headers import examine
from fuzzydedup.dedup.profile.detection import guess

Record = Mapping[str, str]
Kinds = Mapping[str, str | None]
"""What each column was taken for; None if it is not compared."""

_NAMES = ("given", "surname", "name", "product")
_TELLING = ("email", "organisation", "unique", "phone", "street", "place", "postcode", "date")
_WELL_FILLED = 0.2
_MOST_LEADING = 8
_FEW = 10  # so many columns are all shown


class Shown(NamedTuple):
    """The columns that hold anything. A view may fold away all after the first ``leading``."""

    names: list[str]
    leading: int


def shown_columns(names: Sequence[str], rows: Iterable[Record], kinds: Kinds) -> Shown:
    rows = list(rows)
    fill = {
        name: sum(bool(row[name].strip()) for row in rows) / max(len(rows), 1) for name in names
    }
    filled = [name for name in names if fill[name]]
    firsts: dict[str | None, str] = {}
    for name in sorted(filled, key=lambda name: -round(fill[name], 1)):
        firsts.setdefault(kinds.get(name), name)
    has_name = any(kind in firsts for kind in _NAMES)

    def rank(name: str) -> tuple[int, float]:
        kind = kinds.get(name)
        is_first = firsts[kind] == name
        if is_first and (kind in _NAMES or (kind in ("organisation", "text") and not has_name)):
            return 0, 0
        if kind in _TELLING and is_first and fill[name] >= _WELL_FILLED:
            return 1, _TELLING.index(str(kind))
        return (2, -round(fill[name], 1)) if kind else (3, 0)

    filled.sort(key=rank)
    compared = sum(bool(kinds.get(name)) for name in filled)
    return Shown(
        filled, len(filled) if len(filled) <= _FEW else min(compared or _FEW, _MOST_LEADING)
    )


def guessed_kinds(names: Sequence[str], rows: Sequence[Record]) -> Kinds:
    """For a view that has no model to ask."""
    return {name: guess(examine(name, [row[name] for row in rows])).kind for name in names}
