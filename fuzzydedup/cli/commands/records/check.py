"""``fuzzydedup check``."""

from typing import Annotated

import typer

from fuzzydedup.cli.options.input import DEFAULT_DB, DbOption, Target
from fuzzydedup.cli.terminal.console import progress_bar, tell
from fuzzydedup.errors import StoreError, counted


def check(
    *,
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="First make every index anew from the records.")
    ] = False,
    db: DbOption = DEFAULT_DB,
) -> None:
    """Verify the store's file, and its indexes against its records.

    \b
    Example:
      fuzzydedup check --rebuild
    """
    with Target(db=db).store() as store:
        with progress_bar() as progress:
            problems = store.check(rebuild=rebuild, progress=progress)
        if problems:
            raise StoreError("\n".join(problems))
        sizes = [len(store[name]) for name in store]
    tell(
        f"{db} is sound{', and its indexes were rebuilt' if rebuild else ''}: "
        f"{counted(len(sizes), 'collection')}, {counted(sum(sizes), 'record')}."
    )
