"""Options that several commands share, declared once as a dataclass.

A command takes ``output: Output``; Typer is shown the dataclass's fields in its place.
"""

from collections.abc import Callable
from dataclasses import is_dataclass
from functools import update_wrapper
from inspect import Parameter, Signature, signature
from typing import Any


def expand_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command so that each of its dataclass parameters is filled from options."""
    groups: dict[str, type] = {}
    parameters: list[Parameter] = []
    for name, parameter in signature(command).parameters.items():
        if isinstance(parameter.annotation, type) and is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            parameters += signature(parameter.annotation).parameters.values()
        else:
            parameters.append(parameter)

    def run(**arguments: Any) -> None:
        filled = {
            name: group(**{field: arguments.pop(field) for field in signature(group).parameters})
            for name, group in groups.items()
        }
        command(**arguments, **filled)

    update_wrapper(run, command, assigned=("__name__", "__doc__"))
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(run)["__signature__"] = Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])
    return run
