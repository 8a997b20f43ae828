"""The terminal: messages and progress on stderr, and users' text made safe to show."""

import io
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fuzzydedup.errors import Caution
from fuzzydedup.progress import Progress, silent

if TYPE_CHECKING:
    from rich.console import Console

# Control characters, the marks that reorder a line, and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_PASSWORD = re.compile(
    r"(\w://?[^\s:/]*:)\S+(?=@)|((?:[?&;]|%3B)(?:password|passwd|pwd)(?:=|%3D))[^\s&;]+", re.I
)
_STAND_INS = {"\t": " ", "\r": " ", "\n": "↵", "\x1b": "␛"}


def printable(text: str) -> str:
    """Replace what a terminal would act on, one character for one, so that positions hold."""
    return _UNSAFE.sub(lambda found: _STAND_INS.get(found[0], "\ufffd"), text)


def without_passwords(text: str) -> str:
    """For a URL that was given where none belongs, and comes back in a message."""
    return _PASSWORD.sub(r"\1\2***", text)


def use_utf8() -> None:
    """Write UTF-8 into pipes whatever the locale, and never fail on a character."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def console(*, stderr: bool = False) -> "Console":
    """A Rich console that takes no string for markup."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def tell(message: str, *, label: str = "", style: str = "") -> None:
    """Print a summary or a note on stderr."""
    message = "\n".join(map(printable, without_passwords(message).split("\n")))
    if sys.stderr.isatty():
        from rich.text import Text

        console(stderr=True).print(Text.assemble((label, style), message))
    else:
        print(label + message, file=sys.stderr)


def note(messages: Iterable[str]) -> None:
    for message in messages:
        if isinstance(message, Caution):
            tell(message, label="Warning: ", style="bold red")
        else:
            tell(message, label="Note: ", style="yellow")


def complain(message: str, *, label: str = "Error: ") -> None:
    tell(message, label=label, style="bold red")


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """One line on a terminal that shows the current stage, and is gone at the end."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress as rich

    bar = rich.Progress(
        rich.SpinnerColumn(),
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TaskProgressColumn(),
        rich.TimeElapsedColumn(),
        console=console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )

    def report(stage: str, done: int, total: int | None) -> None:
        stage = printable(stage[:1].upper() + stage[1:])
        if [task.description for task in bar.tasks] != [stage]:
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(stage, total=total)
        bar.update(bar.task_ids[0], completed=done, total=total)

    with bar:
        yield report
