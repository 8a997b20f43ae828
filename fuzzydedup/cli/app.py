"""The ``fuzzydedup`` command: its list of commands, and how errors become exit codes."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from importlib import import_module
from typing import Annotated, Any

import typer

from fuzzydedup import __version__
from fuzzydedup.cli.options.groups import expand_groups
from fuzzydedup.cli.terminal.console import complain, use_utf8
from fuzzydedup.cli.terminal.help import Command, Group
from fuzzydedup.errors import Error, UsageError

# Each command, with its heading in --help. It is a function in commands/HEADING/NAME.py.
COMMANDS = {
    "search": "Search",
    "synonyms": "Search",
    "dedup": "Duplicates",
    "link": "Duplicates",
    "match": "Duplicates",
    "explain": "Duplicates",
    "evaluate": "Duplicates",
    "review": "Duplicates",
    "ingest": "Records",
    "info": "Records",
    "export": "Records",
    "delete": "Records",
    "forget": "Records",
    "check": "Records",
    "serve": "Records",
    "align": "Strings",
    "grep": "Strings",
}

_HELP = """Typo-tolerant search and record deduplication, with no configuration.

\b
Examples:
  fuzzydedup dedup customers.csv
  fuzzydedup ingest products.csv
  fuzzydedup search "memory stik"
"""


def build_app(only: str | None = None) -> typer.Typer:
    """The Typer app. Given a command's name it loads no other, which starts faster."""
    app = typer.Typer(
        name="fuzzydedup",
        cls=Group,
        help=_HELP,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    if only in COMMANDS:  # no option stands before it, so none is to be checked
        app.callback(add_help_option=False)(lambda: None)
    else:
        app.callback()(_options)
    for name, heading in COMMANDS.items():
        if only == name or only not in COMMANDS:
            command = getattr(
                import_module(f"fuzzydedup.cli.commands.{heading.lower()}.{name}"), name
            )
            register = app.command(name, cls=Command, rich_help_panel=heading)
            register(_reporting_errors(expand_groups(command)))
    return app


def main() -> None:
    use_utf8()
    # NumPy's linear algebra would start a thread for each core at import, and we use none of it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and ingests make many objects and few cycles, so collecting often, and again at exit,
    # would take a fifth of a search's time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    command = next(iter(sys.argv[1:]), None)
    if command in ("dedup", "link"):
        from fuzzydedup.cli.terminal.memory import keep_freed_memory

        keep_freed_memory()
        # A thread that leaves a kernel waits this long for one that runs Python: 5 ms by default.
        sys.setswitchinterval(0.0005)
    if command != "serve":  # whose server heeds them itself
        _unwind_on_signals()
    build_app(command)(prog_name="fuzzydedup")


def _unwind_on_signals() -> None:
    """End by an exception when told to stop, as on Ctrl-C, so that temporary files are removed."""
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"fuzzydedup {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Declare the options that come before any command."""


def _reporting_errors(command: Callable[..., None]) -> Callable[..., None]:
    failure = 2 if command.__name__ == "grep" else 1  # for grep, 1 means that nothing matched

    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            try:
                command(**arguments)
            finally:
                sys.stdout.flush()
        except BrokenPipeError:
            _discard_output()
        except KeyboardInterrupt:
            complain("Interrupted.", label="")
            raise typer.Exit(130) from None
        except Error as error:
            complain(str(error))
            raise typer.Exit(2 if isinstance(error, UsageError) else failure) from None
        except OSError as error:
            complain(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")
            _discard_output()
            raise typer.Exit(failure) from None
        except MemoryError:
            complain("There is not enough memory for this. Try it on fewer rows or columns.")
            raise typer.Exit(failure) from None

    return run


def _discard_output() -> None:
    """Keep Python from failing again when it flushes a dead standard output at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
