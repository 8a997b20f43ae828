"""``fuzzydedup ingest``."""

from typing import Annotated

import typer

from fuzzydedup.cli.options.dedup_settings import assignments
from fuzzydedup.cli.options.input import Reading, Target
from fuzzydedup.cli.terminal.console import note, progress_bar, tell
from fuzzydedup.errors import UsageError, counted, listed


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
    replace: Annotated[
        bool,
        typer.Option("--replace", help="FILE is the next version of the collection's file."),
    ] = False,
    replaces: Annotated[
        str | None, typer.Option(metavar="OLD", help="FILE is the next version of this file.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would change, and change nothing.")
    ] = False,
    max_removed: Annotated[
        str | None, typer.Option(metavar="PERCENT", help="Refuse a version that removes more.")
    ] = None,
    mapping: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="COLUMN=COLUMN", help="A collection's column, and a file's."),
    ] = None,
    target: Target,
    reading: Reading,
) -> None:
    """Store files' rows and index them for search.

    Ingesting an edited file again applies its edits, new rows and removals. Its records keep
    their ids, however the rows are ordered.

    \b
    Examples:
      fuzzydedup ingest products.csv
      fuzzydedup ingest customers-week-52.csv --replace --max-removed 5
      fuzzydedup ingest march.xlsx -c customers --id "Customer no" --update
    """
    from fuzzydedup.api.ingest.pipeline import Ingest
    from fuzzydedup.api.store import database_of
    from fuzzydedup.files import ReadOptions

    with target.store(create=True) as store, progress_bar() as progress:
        run = Ingest(
            database=database_of(store),
            collection=target.collection,
            id=id,
            fields=field,
            update=update,
            replace=replace,
            replaces=replaces,
            dry_run=dry_run,
            max_removed=None if max_removed is None else _percent(max_removed),
            mapping=assignments(mapping, "COLUMN=COLUMN"),
            progress=progress,
        )
        info = run.run(files, ReadOptions(**reading.keywords()))
    note(run.changes.notes)
    counts = {k: getattr(run.changes, k) for k in ("added", "updated", "removed", "unchanged")}
    tally = ", ".join(f"{number:,} {kind}" for kind, number in counts.items() if number)
    size = counted(info.size, "record") + f" ({tally})" * bool(tally)
    if dry_run:
        tell(f'"{info.name}" in {store.path} would have {size}. Nothing was changed.')
    else:
        tell(f'"{info.name}" in {store.path} has {size}. Searchable: {listed(info.fields)}.')


def _percent(text: str) -> float:
    try:
        return float(text.removesuffix("%"))
    except ValueError:
        raise UsageError(f'--max-removed is a percentage, such as 5, not "{text}".') from None
