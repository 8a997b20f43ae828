"""The errors that users see. Each message says what is wrong, where, and what to do."""

from collections.abc import Iterable
from typing import Self

_MOST_NAMES_LISTED = 40


class Message(str):
    """A cause and what to do about it, which reads as both. Errors and notes may be of this kind.

    ``advice`` is for the command line and Python. A request has no flags and no files, so the
    service gives ``request`` in its place.
    """

    cause: str
    request: str

    def __new__(cls, cause: str, advice: str = "", *, request: str = "") -> Self:
        message = super().__new__(cls, f"{cause} {advice}".rstrip())
        message.cause, message.request = cause, request
        return message


class Caution(Message):
    """A note that something is probably wrong. The commands show it as a warning."""


def for_request(said: BaseException | str) -> str:
    """An error or a note as the service words it."""
    text = said.args[0] if isinstance(said, BaseException) and said.args else said
    return f"{text.cause} {text.request}".rstrip() if isinstance(text, Message) else str(said)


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


def counted(number: int, noun: str) -> str:
    """``counted(1200, "row")`` is "1,200 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
