"""``--help`` and the errors of a wrong call, which look the same whatever Typer's version."""

import re
from inspect import cleandoc
from typing import TYPE_CHECKING, Any

from typer.core import TyperCommand, TyperGroup

from fuzzydedup.cli.terminal.console import console, without_passwords
from fuzzydedup.cli.terminal.plain_values import plain_values

if TYPE_CHECKING:
    from rich.console import Console

_WIDEST = 100
_WIDEST_NAME = 26


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if (values := plain_values(self, ctx, args)) is None:
            return super().parse_args(ctx, args)
        ctx.params.update(values)
        return []

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (p for p in self.params if p.param_type_name == "argument")
        return ["[OPTIONS]", *map(_argument, arguments)]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _print(self, ctx, _parameters(self, ctx))


class Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for name, command in self.commands.items():
            summary = (command.help or "").partition("\n\n")[0]
            sections.setdefault(getattr(command, "rich_help_panel", ""), []).append((name, summary))
        _print(self, ctx, sections | _parameters(self, ctx))

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except Exception as error:
            if isinstance(message := getattr(error, "message", None), str):
                vars(error)["message"] = without_passwords(message)
            raise


def _argument(parameter: Any) -> str:
    name = (parameter.metavar or parameter.name).upper()
    return name if parameter.required or name.startswith("[") else f"[{name}]"


def _parameters(command: Any, ctx: Any) -> dict[str, list[tuple[str, str]]]:
    sections: dict[str, list[tuple[str, str]]] = {}
    for parameter in command.get_params(ctx):
        if parameter.param_type_name == "argument":
            name = re.sub(r"[][]", "", _argument(parameter))
            sections.setdefault("Arguments", []).append((name, parameter.help or ""))
        else:
            heading = getattr(parameter, "rich_help_panel", None) or "Options"
            sections.setdefault(heading, []).append(_option(parameter))
    return {"Arguments": [], "Options": []} | sections


def _option(option: Any) -> tuple[str, str]:
    name, said = ", ".join([*sorted(option.opts, key=len), *option.secondary_opts]), [option.help]
    if not option.is_flag:
        name += f" {option.metavar}"
        default = getattr(option.default, "value", option.default)
        defaults = [f"${option.envvar}"] * bool(option.envvar) + [str(default)] * bool(default)
        said += [f"Default: {', or '.join(defaults)}."] * bool(defaults)
    return name, " ".join(filter(None, said))


def _print(command: Any, ctx: Any, sections: dict[str, list[tuple[str, str]]]) -> None:
    from rich.text import Text

    screen = console()
    screen.width = min(screen.width, _WIDEST)
    usage = " ".join([ctx.command_path, *command.collect_usage_pieces(ctx)])
    screen.print(Text.assemble(("Usage: ", "bold"), usage))
    for paragraph in cleandoc(command.help or "").split("\n\n"):
        screen.print()
        if paragraph.startswith("\b"):  # examples, which must stay whole to be copied
            heading, _, lines = paragraph.removeprefix("\b\n").partition("\n")
            screen.print(Text.assemble((heading, "bold"), "\n", lines), soft_wrap=True)
        else:
            screen.print(" ".join(paragraph.split()))
    for heading, entries in sections.items():
        if entries:
            screen.print(f"\n{heading}:", style="bold")
            _print_entries(screen, entries)


def _print_entries(screen: "Console", entries: list[tuple[str, str]]) -> None:
    from textwrap import wrap

    from rich.text import Text

    width = max((len(name) for name, _ in entries if len(name) <= _WIDEST_NAME), default=0) + 4
    for name, said in entries:
        lines = wrap(said, max(screen.width - width, 20), break_on_hyphens=False)
        first = "" if len(name) > _WIDEST_NAME or not lines else lines.pop(0)
        gap = " " * (width - len(name) - 2) * bool(first)
        text = Text.assemble("  ", (name, "cyan"), gap, first)
        screen.print(text + "".join(f"\n{' ' * width}{line}" for line in lines), soft_wrap=True)
