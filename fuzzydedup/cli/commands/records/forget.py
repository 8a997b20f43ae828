"""``fuzzydedup forget``."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from fuzzydedup.cli.options.input import Target
from fuzzydedup.cli.terminal.console import note, progress_bar, tell
from fuzzydedup.errors import UsageError, counted, listed

if TYPE_CHECKING:
    from fuzzydedup.api.forget import Person

_CELLS_SHOWN = 5


def forget(
    id: Annotated[str, typer.Argument(metavar="ID", help="One of the person's records.")],
    *,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    target: Target,
) -> None:
    """Erase a person, and keep them from coming back.

    The record's whole cluster goes, with its decisions and all that was derived from it, and the
    store's file is rewritten without their bytes. This cannot be undone.

    \b
    Example:
      fuzzydedup forget 204
    """
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.forget import erase, find_person

    with target.open() as collection:
        with progress_bar() as progress:
            person = find_person(stored(collection), id, progress)
        if not yes:
            _confirm(person, collection.columns)
        with progress_bar() as progress:
            erased = erase(stored(collection), person, progress)
    note(erased.notes)
    tell(
        f"Erased {counted(len(erased.ids), 'record')}: {listed(erased.ids)}. Later exports will "
        "not bring them back. Your own files and backups still hold them."
    )


def _confirm(person: "Person", names: list[str]) -> None:
    from fuzzydedup.api.results.leading import guessed_kinds, shown_columns

    records = list(person.records.values())
    shown = shown_columns(names, records, guessed_kinds(names, records)).names if records else []
    for id, record in person.records.items():
        cells = [record[name] for name in shown if record[name].strip() not in ("", id)]
        tell(", ".join(cells[:_CELLS_SHOWN]), label=f"  {id}  ", style="bold")
    for id in person.departed:
        tell("no longer in the list", label=f"  {id}  ", style="bold")
    total = counted(len(person.records) + len(person.departed), "record")
    print(f"Erase {total} for good? [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline()
    if not sys.stdin.isatty():
        print(file=sys.stderr)
    if answer.strip().lower() not in ("y", "yes"):
        raise UsageError("Nothing was erased. Answer y, or give --yes.")
