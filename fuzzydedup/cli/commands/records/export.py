"""``fuzzydedup export``."""

from itertools import repeat
from typing import Annotated

import typer

from fuzzydedup.cli.options.input import Target
from fuzzydedup.cli.options.output import Output


def export(
    *,
    ids: Annotated[
        bool, typer.Option("--ids", help="Put each record's id first, as record_id.")
    ] = False,
    files: Annotated[
        bool, typer.Option("--files", help="Put the name of each record's file first, as file.")
    ] = False,
    target: Target,
    output: Output,
) -> None:
    """Write a collection's records, every cell as it was given.

    \b
    Example:
      fuzzydedup export -c customers -o customers.xlsx
    """
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.records.files import files_of
    from fuzzydedup.api.tables.saved_look import saved_look
    from fuzzydedup.text.column import free_names

    with target.open() as collection, stored(collection).reading() as snapshot:
        output.check(*stored(collection).files())
        columns = snapshot.info.columns
        rows = (
            [*[id] * ids, *[file] * files, *cells]
            for numbers, own_ids, batch in snapshot.scan(as_given=True)
            for id, cells, file in zip(
                own_ids, batch, files_of(snapshot, numbers) if files else repeat(None), strict=False
            )
        )
        ours = free_names([*["record_id"] * ids, *["file"] * files], columns)
        output.write_rows([*ours, *columns], rows, look=saved_look(snapshot.info))
