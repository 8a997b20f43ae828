"""``fuzzydedup match``."""

from typing import TYPE_CHECKING, Annotated

import typer

from fuzzydedup.cli.options.dedup_settings import assignments
from fuzzydedup.cli.options.input import Target
from fuzzydedup.cli.options.output import Output
from fuzzydedup.cli.terminal.console import console, note, progress_bar, tell

if TYPE_CHECKING:
    from fuzzydedup.api.results.candidates import Candidates


def match(
    values: Annotated[
        list[str],
        typer.Argument(metavar="COLUMN=VALUE...", help="What is known. Any columns will do."),
    ],
    *,
    limit: Annotated[
        int, typer.Option(metavar="N", min=0, help="The most candidates to show; 0 means all.")
    ] = 10,
    output: Output,
    target: Target,
) -> None:
    """Ask whether a record is already in a collection. Nothing is stored.

    \b
    Examples:
      fuzzydedup match first_name=Jon last_name=Smith "street=12 Mill Road"
      fuzzydedup match email=ann.lee@example.org --format json
    """
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.duplicates.match_record import columns_asked

    record = assignments(values, "COLUMN=VALUE")
    with target.open() as collection, progress_bar() as progress:
        output.check(*stored(collection).files())
        names = collection.columns
        columns_asked((value.partition("=")[0] for value in values), names)
        progress("Matching", 0, None)
        found = collection.match(record, limit=limit)
    if output.is_json:
        output.write_objects([found.to_dict()])
    elif output.kind != "table":
        _write_flat(found, names, output)
    elif found:
        _print(found)
    note(found.notes)
    if not found:
        tell("No record is like this one.")


def _write_flat(found: "Candidates", names: list[str], output: Output) -> None:
    from fuzzydedup.text.column import free_names

    ours = free_names(("match_id", "confidence", "cluster_id", "evidence"), names)
    rows = (
        [
            candidate.id,
            candidate.confidence,
            candidate.cluster_id,
            "; ".join(f"{e.column} {e.bits:+.1f}" for e in candidate.evidence if e.left or e.bits),
            *candidate.record.values(),
        ]
        for candidate in found
    )
    output.write_rows([*ours, *names], rows)


def _print(found: "Candidates") -> None:
    """The candidates with their differences marked, then the evidence on the first."""
    from fuzzydedup.api.results.candidates import explanation_of
    from fuzzydedup.api.results.leading import guessed_kinds, shown_columns
    from fuzzydedup.cli.terminal.tables import print_rows
    from fuzzydedup.cli.views.evidence import evidence_table, marked, percent
    from fuzzydedup.text.column import free_names

    best = found[0]
    compared, records = (
        [e.column for e in best.evidence if e.column in best.record],
        [c.record for c in found],
    )
    shown = shown_columns(compared, records, guessed_kinds(compared, records)).names
    shown.sort(key=lambda name: name not in (*shown[:2], *found.record))
    rows = (
        [
            candidate.id,
            percent(candidate.confidence),
            candidate.cluster_id,
            *(marked(found.record.get(name, ""), candidate.record[name])[1] for name in shown),
        ]
        for candidate in found
    )
    print_rows([*free_names(("id", "confidence", "cluster"), shown), *shown], rows)
    given = explanation_of(best)._replace(evidence=[e for e in best.evidence if e.left or e.bits])
    console().print("", evidence_table(given, "yours", best.id))
