"""``fuzzydedup export``."""

from typing import Annotated

import typer

from fuzzydedup.cli.options import Target
from fuzzydedup.cli.output import Output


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
    from fuzzydedup.text.column import free_names

    with target.open() as collection, collection._reading() as snapshot:
        output.check(*collection._inputs())
        columns = snapshot.info.columns
        rows = (
            [id, *cells] if ids else cells
            for batch in snapshot.scan(as_given=True)
            for id, cells in zip(batch.ids, batch.cells, strict=True)
        )
        output.write_rows([*free_names(["record_id"] * ids, columns), *columns], rows)
