"""``fuzzydedup export``."""

from typing import Annotated

import typer

from fuzzydedup.cli.options.input import Target
from fuzzydedup.cli.options.output import Output


def export(
    *,
    ids: Annotated[
        bool, typer.Option("--ids", help="Put each record's id first, as record_id.")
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
    from fuzzydedup.text.column import free_names

    with target.open() as collection, stored(collection).reading() as snapshot:
        output.check(*stored(collection).files())
        columns = snapshot.info.columns
        rows = (
            [id, *cells] if ids else cells
            for batch in snapshot.scan(as_given=True)
            for id, cells in zip(batch.ids, batch.cells, strict=True)
        )
        output.write_rows([*free_names(["record_id"] * ids, columns), *columns], rows)
