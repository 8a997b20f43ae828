"""``fuzzydedup ingest``."""

from typing import Annotated

import typer

from fuzzydedup.cli.options.dedup_settings import assignments
from fuzzydedup.cli.options.input import Reading, Target
from fuzzydedup.cli.terminal.console import count, note, progress_bar, tell
from fuzzydedup.errors import listed


def ingest(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="Files or databases' URLs; - is standard input."),
    ],
    *,
    id: Annotated[
        str | None,
        typer.Option("--id", metavar="COLUMN", help="The column of ids. Default: one called id."),
    ] = None,
    field: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="A searchable column. Default: the text columns."),
    ] = None,
    update: Annotated[
        bool,
        typer.Option("--update", help="Replace records that have the same id, and remove none."),
    ] = False,
    mapping: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="COLUMN=COLUMN", help="A collection's column, and a file's."),
    ] = None,
    target: Target,
    reading: Reading,
) -> None:
    """Store files' rows and index them for search.

    Ingesting an edited file again applies its edits, new rows and removals.

    \b
    Examples:
      fuzzydedup ingest products.csv
      fuzzydedup ingest march.xlsx -c customers --id "Customer no" --update
    """
    with target.store(create=True) as store:
        with progress_bar() as progress:
            collection = store.ingest(
                *files,
                collection=target.collection,
                id=id,
                fields=field,
                update=update,
                mapping=assignments(mapping, "COLUMN=COLUMN"),
                progress=progress,
                **reading.keywords(),
            )
        changes = collection.changes
        note(changes.notes)
        kinds = ("added", "updated", "removed", "unchanged")
        tally = ", ".join(f"{getattr(changes, k):,} {k}" for k in kinds if getattr(changes, k))
        tell(
            f'"{collection.name}" in {store.path} has {count(len(collection), "record")}'
            f"{f' ({tally})' if tally else ''}. Searchable: {listed(collection.fields)}."
        )
