"""The errors that users see. Each message says what is wrong, where, and what to do."""

from collections.abc import Iterable, Sequence

_MOST_NAMES_LISTED = 40


class Error(Exception):
    """The base of every error that fuzzydedup reports."""


class DataError(Error):
    """A file or table cannot be read or written as it is."""


class StoreError(Error):
    """A store is missing, busy, damaged or not ours."""


class UsageError(Error, ValueError):
    """A call asks for something that makes no sense."""


class NotFoundError(UsageError, KeyError):
    """A call names a column, collection, record or cluster that does not exist."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put the message in quotes


def listed(names: Iterable[str]) -> str:
    """Join names for a message, cutting a long list short."""
    names = list(names)
    rest = len(names) - _MOST_NAMES_LISTED
    return ", ".join(names[:_MOST_NAMES_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def unknown(noun: str, name: str, known: Sequence[str]) -> NotFoundError:
    """The error for a wrong name: it offers the nearest real one and lists them all."""
    from fuzzydedup.dp.distance import distance

    message = f'There is no {noun} "{name}".'
    if not known:
        return NotFoundError(message)
    nearest = min(known, key=lambda real: distance(name.lower(), real.lower(), metric="osa"))
    return NotFoundError(f'{message} The nearest is "{nearest}". The {noun}s are: {listed(known)}.')


def find_column(name: str, columns: Sequence[str]) -> int:
    """The position of a column. Case is ignored where that leaves no doubt."""
    if name in columns:
        return columns.index(name)
    alike = [i for i, column in enumerate(columns) if column.casefold() == name.casefold()]
    if len(alike) != 1:
        raise unknown("column", name, columns)
    return alike[0]
