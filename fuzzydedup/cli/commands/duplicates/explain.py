"""``fuzzydedup explain``."""

from typing import TYPE_CHECKING, Annotated

import typer

from fuzzydedup.cli.options.dedup_settings import DedupSettings
from fuzzydedup.cli.options.input import Reading, Target
from fuzzydedup.cli.options.output import Output
from fuzzydedup.cli.terminal.console import console, note, progress_bar
from fuzzydedup.errors import UsageError

if TYPE_CHECKING:
    from fuzzydedup.dedup.explain.evidence import Explanation


def explain(
    left: Annotated[str, typer.Argument(metavar="ID", help="One record's id.")],
    right: Annotated[str, typer.Argument(metavar="ID", help="The other's.")],
    *,
    file: Annotated[
        str | None,
        typer.Option("--file", metavar="FILE", help="Take both from a file, not the store."),
    ] = None,
    settings: DedupSettings,
    output: Output,
    target: Target,
    reading: Reading,
) -> None:
    """Show why two records are, or are not, taken for one.

    Evidence is in bits: +1 doubles the odds that they are one entity, and -1 halves them.

    \b
    Examples:
      fuzzydedup explain 3 88
      fuzzydedup explain 3 88 --file customers.csv
    """
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.duplicates.explain import decision_notes, explain_file

    decided: list[str] = []
    with progress_bar() as progress:
        if file is not None:
            output.check(file, target.db, reading.rejects, settings.config)
            options = settings.stated()
            found = explain_file(
                file, left, right, settings.id_column, options, reading.keywords(), progress
            )
        else:
            if settings != DedupSettings():
                raise UsageError(
                    "A collection is explained by the options of its last dedup. Give them there."
                )
            reading.refuse_without_file()
            with target.open() as collection:
                output.check(*stored(collection).files())
                found = collection.explain(left, right)
                decided = decision_notes(collection.decisions(), left, right, found)
    _write(found, left, right, output)
    note(decided)


def _write(found: "Explanation", left: str, right: str, output: Output) -> None:
    from fuzzydedup.api.results.explanation import explanation_dict
    from fuzzydedup.cli.views.evidence import explained

    if output.is_json:
        output.write_objects([{"left_id": left, "right_id": right, **explanation_dict(found)}])
    elif output.kind == "table":
        console().print(explained(found, left, right))
    else:
        verdict = f"confidence {found.confidence:.4f}"
        rows = [
            *found.evidence,
            ("(prior)", "", "", "", found.prior),
            ("(total)", "", "", verdict, found.total),
        ]
        output.write_rows(
            ("column", "left", "right", "agreement", "bits"),
            ([*row[:4], round(row[4], 2)] for row in rows),
        )
