"""``fuzzydedup synonyms``."""

from typing import Annotated

import typer

from fuzzydedup.cli.options.input import Target
from fuzzydedup.cli.terminal.console import printable, tell
from fuzzydedup.errors import UsageError, counted


def synonyms(
    phrases: Annotated[
        list[str] | None,
        typer.Argument(metavar="[WORD]...", help="Words or phrases that mean the same."),
    ] = None,
    *,
    remove: Annotated[
        bool, typer.Option("--remove", help="Remove the groups that hold these words.")
    ] = False,
    target: Target,
) -> None:
    """Save words that should find each other in search, or list them.

    \b
    Examples:
      fuzzydedup synonyms sofa couch settee
      fuzzydedup synonyms "memory stick" "flash drive"
      fuzzydedup synonyms --remove sofa
      fuzzydedup synonyms
    """
    from fuzzydedup.search.query.synonyms import terms_of

    with target.open() as collection:
        groups = collection.synonyms
        if remove:
            unwanted = set(map(terms_of, phrases or ()))
            kept = [group for group in groups if unwanted.isdisjoint(map(terms_of, group))]
            if len(kept) == len(groups):
                raise UsageError("Name a word of a saved group. `fuzzydedup synonyms` lists them.")
            collection.synonyms = kept
        elif phrases:
            collection.synonyms = [*groups, phrases]
        else:
            for group in groups:
                print(printable(", ".join(group)))
        tell(f'"{collection.name}" has {counted(len(collection.synonyms), "group")} of synonyms.')
