"""Finding a name that a user gave among the real ones, or the one that they may have meant."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar, cast

from fuzzydedup.errors import NotFoundError, UsageError, listed

T = TypeVar("T")

_NEAR = 0.4  # edits for each letter
_SHORTEST_PART = 3


def unknown(noun: str, name: str, known: Sequence[str]) -> NotFoundError:
    """The error for a wrong name: it offers a real one that is near, and lists them all."""
    from fuzzydedup.dp.distance import distance  # here, as it costs NumPy's import

    message = f'There is no {noun} "{name}".'
    if not known:
        return NotFoundError(message)
    wanted = name.lower()
    edits, nearest = min((distance(wanted, real.lower(), metric="osa"), real) for real in known)
    if edits > max(len(name), len(nearest)) * _NEAR:
        holders = (real for real in known if len(name) >= _SHORTEST_PART and wanted in real.lower())
        nearest = min(holders, key=len, default="")
    hint = f' The nearest is "{nearest}".' * bool(nearest)
    return NotFoundError(f"{message}{hint} The {noun}s are: {listed(known)}.")


def find_column(name: str, columns: Sequence[str]) -> int:
    """The position of a column. Case is ignored where that leaves no doubt."""
    if name in columns:
        return columns.index(name)
    alike = [i for i, column in enumerate(columns) if column.casefold() == name.casefold()]
    if len(alike) != 1:
        raise unknown("column", name, columns)
    return alike[0]


def one_or_several(given: Iterable[T] | T) -> list[T]:
    """The values of an option that takes either. A string is one value."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(cast(Iterable[T], given)) if is_several else [cast(T, given)]


def several(name: str, texts: Iterable[str] | str | None) -> list[str]:
    """The texts of an option that takes one or many."""
    if texts is None or (isinstance(texts, str) and not texts):
        return []
    given: list[str] = one_or_several(texts)
    if isinstance(texts, Mapping) or not all(isinstance(text, str) for text in given):
        raise UsageError(f"{name} must be a text or a list of texts, not {texts!r}.")
    return given
