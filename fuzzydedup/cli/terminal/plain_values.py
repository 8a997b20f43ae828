"""The values of a call in which nothing is wrong or unusual.

To check any value, newer releases of Typer import Pydantic, which takes longer than a search. So
Typer still splits the call, but checks the values only if this module declines them.
"""

import os
from enum import StrEnum
from inspect import signature
from pathlib import Path
from types import UnionType
from typing import Any, get_args


class _UnusualError(Exception):
    pass


def plain_values(command: Any, ctx: Any, words: list[str]) -> dict[str, Any] | None:
    """Each parameter's value, or None if the call is one for Typer to judge."""
    given, rest, _ = command.make_parser(ctx).parse_args(args=list(words))
    declared = signature(command.callback).parameters
    if rest or not given.keys() <= declared.keys():
        return None
    values = {}
    for name, parameter in declared.items():
        kind, info = get_args(parameter.annotation)
        kind = get_args(kind)[0] if isinstance(kind, UnionType) else kind
        value = given.get(name, info.envvar and (os.environ.get(info.envvar) or None))
        try:
            values[name] = parameter.default if value in (None, ()) else _read(value, kind, info)
        except _UnusualError:
            return None
        if values[name] is parameter.empty:
            return None
        if values[name] is None and kind == list[str]:
            values[name] = ()  # as Click gives it, and older releases of Typer insist
    return values


def _read(value: Any, kind: Any, info: Any) -> Any:
    if kind in (bool, str) and isinstance(value, kind):
        return value
    if kind == list[str] and isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, str) and value and value.isprintable():
        if kind is Path and not info.readable:
            return Path(value)
        if kind is int and value.isascii() and value.isdecimal() and len(value) < 10:
            if (info.min or 0) <= int(value) and info.max is None:
                return int(value)
        elif isinstance(kind, type) and issubclass(kind, StrEnum) and value in list(kind):
            return kind(value)
    raise _UnusualError
