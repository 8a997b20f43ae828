"""``fuzzydedup review``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fuzzydedup.cli.options.input import Target
from fuzzydedup.cli.options.output import Format, Output
from fuzzydedup.cli.terminal.console import note, progress_bar, tell
from fuzzydedup.errors import NotFoundError, UsageError, counted

if TYPE_CHECKING:
    from fuzzydedup.api.collection import Collection


def review(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID ID]", help="Decide on this pair, whatever its confidence."),
    ] = None,
    *,
    remark: Annotated[
        str | None, typer.Option("--note", metavar="TEXT", help="Keep this with each decision.")
    ] = None,
    withdraw: Annotated[
        bool, typer.Option("--withdraw", help="Take back the decision on the two ids.")
    ] = False,
    listing: Annotated[
        bool, typer.Option("--list", help="Show the decisions, with their times and notes.")
    ] = False,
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
      fuzzydedup review 3 88 --note "twins, says their mother"
      fuzzydedup review --withdraw 3 88
      fuzzydedup review --export decisions.csv
    """
    is_on_all = bool(source or export or listing)
    if (ids and (len(ids) != 2 or is_on_all)) or (withdraw and not ids):
        raise UsageError(
            "Give two ids, alone or with --withdraw; or --list, --import or --export; or nothing "
            "for the doubtful pairs."
        )
    if remark is not None and (withdraw or (is_on_all and not source)):
        raise UsageError("--note is kept with a decision, but this call makes none.")
    with target.open() as collection:
        if source:
            _import(collection, source, remark)
        if export:
            _export(
                collection,
                Output(output=str(export), format=None if export.suffix else Format.csv, raw=True),
            )
        if listing:
            _list(collection)
        if ids and withdraw:
            _withdraw(collection, *ids)
        elif not is_on_all:
            _ask(collection, ids, remark)


def _ask(collection: "Collection", ids: list[str] | None, remark: str | None) -> None:
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.duplicates.review import doubtful_pairs, refresh
    from fuzzydedup.cli.views.review_screen import Session

    if ids:
        session = Session(collection, iter([(ids[0], ids[1], None)]), remark)
    else:
        with progress_bar() as progress:
            refresh(stored(collection), progress)
        session = Session(collection, doubtful_pairs(stored(collection)), remark)
    session.run()


def _import(collection: "Collection", source: str, remark: str | None) -> None:
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.duplicates.decisions import decide, read_answers
    from fuzzydedup.files import open_table

    with open_table(source) as table:
        answers = [a._replace(note=a.note or remark) for a in read_answers(table)]
    with stored(collection).writing("review") as editor:
        reversed_ = decide(editor, answers)
    # The columns were found by their names, so the header is in no doubt.
    note([line for line in table.notes if "--header" not in line])
    note([f"This reverses the earlier decision that {old}." for old in reversed_])
    if answers:
        tell(f"Saved {counted(len(answers), 'decision')}. The next dedup follows what was decided.")
    else:
        tell(f"{table.label} holds no decisions, so nothing changed.")


def _export(collection: "Collection", output: Output) -> None:
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.duplicates.decisions import COLUMNS, WORDS

    output.check(*stored(collection).files())
    decisions = collection.decisions()
    output.write_rows(COLUMNS, ((left, right, WORDS[same]) for left, right, same in decisions))
    tell(f"Wrote {counted(len(decisions), 'decision')}.")


def _list(collection: "Collection") -> None:
    from fuzzydedup.api.duplicates.decisions import COLUMNS, WORDS

    decisions = collection.decisions()
    rows = (
        (*d[:2], WORDS[d.same], d.to_dict()["time"], d.note, "yes" * d.lapsed) for d in decisions
    )
    Output().write_rows((*COLUMNS, "time", "note", "lapsed"), rows)
    lapsed = sum(decision.lapsed for decision in decisions)
    waiting = f", of which {lapsed:,} lapsed when a record left" * bool(lapsed)
    tell(f"{counted(len(decisions), 'decision')}{waiting}.")


def _withdraw(collection: "Collection", left: str, right: str) -> None:
    decided = next((d for d in collection.decisions() if {*d[:2]} == {left, right}), None)
    if decided is None:
        raise NotFoundError(
            f'Nothing was decided of "{left}" and "{right}". `fuzzydedup review --list` shows '
            "what was."
        )
    collection.decide(left, right, same=None)
    tell(f"Withdrew the decision that {decided}. Run `fuzzydedup dedup` to apply that.")
