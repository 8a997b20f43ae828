"""``fuzzydedup delete``."""

from typing import Annotated

import typer

from fuzzydedup.cli.options.input import Target
from fuzzydedup.cli.terminal.console import tell
from fuzzydedup.errors import UsageError, counted


def delete(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="The records' ids.")
    ] = None,
    *,
    filters: Annotated[
        list[str] | None,
        typer.Option("--filter", metavar="EXPR", help="Remove what meets this, as in 'price<20'."),
    ] = None,
    file: Annotated[
        str | None, typer.Option("--file", metavar="NAME", help="Remove the rows of this file.")
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Remove the whole collection, decisions included.")
    ] = False,
    target: Target,
) -> None:
    """Remove records by id, by filter or by file, or a whole collection.

    \b
    Examples:
      fuzzydedup delete 17 204
      fuzzydedup delete --filter brand=Acme
      fuzzydedup delete --file leads.csv
      fuzzydedup delete --all -c old_products
    """
    if bool(ids) + bool(filters) + (file is not None) + everything != 1:
        raise UsageError(
            "Say what to delete, in one way: ids, --filter EXPR, --file NAME, or --all."
        )
    with target.store() as store:
        collection = store.collection(target.collection)
        if everything:
            size = len(collection)
            del store[collection.name]
            tell(f'Removed the collection "{collection.name}" and its {counted(size, "record")}.')
        else:
            removed = collection.delete(ids or (), filters=filters or (), file=file)
            left = f'"{collection.name}" has {len(collection):,}'
            tell(f"Removed {counted(removed, 'record')}; {left}.")
