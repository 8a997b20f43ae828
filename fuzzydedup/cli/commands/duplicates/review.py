"""``fuzzydedup review``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fuzzydedup.cli.options.input import Target
from fuzzydedup.cli.options.output import Format, Output
from fuzzydedup.cli.terminal.console import count, note, progress_bar, tell
from fuzzydedup.errors import UsageError

if TYPE_CHECKING:
    from fuzzydedup.api.collection import Collection


def review(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID ID]", help="Decide on this pair, whatever its confidence."),
    ] = None,
    *,
    source: Annotated[
        str | None,
        typer.Option(
            "--import",
            metavar="FILE",
            help="Save the decisions in a table of left_id, right_id and decision.",
        ),
    ] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the decisions; - is standard output.")
    ] = None,
    target: Target,
) -> None:
    """Decide the most doubtful pairs, one key each.

    Each decision is saved at once, binds every later dedup, and teaches the model.

    \b
    Examples:
      fuzzydedup review
      fuzzydedup review 3 88
      fuzzydedup review --export decisions.csv
    """
    if ids and (len(ids) != 2 or source or export):
        raise UsageError(
            "Give two ids, or --import or --export, or nothing for the doubtful pairs."
        )
    with target.open() as collection:
        if source:
            _import(collection, source)
        if export:
            _export(
                collection,
                Output(output=str(export), format=None if export.suffix else Format.csv, raw=True),
            )
        if not (source or export):
            _ask(collection, ids)


def _ask(collection: "Collection", ids: list[str] | None) -> None:
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.duplicates.review import doubtful_pairs, refresh
    from fuzzydedup.cli.views.review_screen import Session

    if ids:
        session = Session(collection, iter([(ids[0], ids[1], None)]))
    else:
        with progress_bar() as progress:
            refresh(stored(collection), progress)
        session = Session(collection, doubtful_pairs(stored(collection)))
    session.run()


def _import(collection: "Collection", source: str) -> None:
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.duplicates.decisions import decide, read_answers
    from fuzzydedup.files import open_table

    with open_table(source) as table:
        answers = list(read_answers(table))
    with stored(collection).writing("review") as editor:
        reversed_ = decide(editor, answers)
    # The columns were found by their names, so the header is in no doubt.
    note([line for line in table.notes if "--header" not in line])
    note([f"This reverses the earlier decision that {old}." for old in reversed_])
    if answers:
        tell(f"Saved {count(len(answers), 'decision')}. Run `fuzzydedup dedup` to apply them.")
    else:
        tell(f"{table.label} holds no decisions, so nothing changed.")


def _export(collection: "Collection", output: Output) -> None:
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.duplicates.decisions import COLUMNS, WORDS

    output.check(*stored(collection).files())
    decisions = collection.decisions()
    output.write_rows(COLUMNS, ((left, right, WORDS[same]) for left, right, same in decisions))
    tell(f"Wrote {count(len(decisions), 'decision')}.")
