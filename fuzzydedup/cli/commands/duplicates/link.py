"""``fuzzydedup link``."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fuzzydedup.cli.options.dedup_settings import DedupSettings, assignments
from fuzzydedup.cli.options.input import DEFAULT_DB, DbOption, Reading, Target
from fuzzydedup.cli.options.output import Output
from fuzzydedup.cli.terminal.console import progress_bar, tell
from fuzzydedup.errors import counted, listed

if TYPE_CHECKING:
    from fuzzydedup.api.collection import Collection
    from fuzzydedup.api.results.links import Links
    from fuzzydedup.cli.terminal.tables import Shown
    from fuzzydedup.files.look import Look


def link(
    left: Annotated[str, typer.Argument(metavar="LEFT", help="A file, or a collection's name.")],
    right: Annotated[str, typer.Argument(metavar="RIGHT", help="Another.")],
    *,
    one_to_one: Annotated[
        bool, typer.Option("--one-to-one", help="Give each row at most one partner.")
    ] = False,
    mapping: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="LEFT=RIGHT", help="Two columns that hold the same thing."),
    ] = None,
    settings: DedupSettings,
    output: Output,
    db: DbOption = DEFAULT_DB,
    reading: Reading,
) -> None:
    """Match the rows of two tables, whatever their columns are called.

    Options name columns as the left table does; --id may be LEFT=RIGHT.

    \b
    Example:
      fuzzydedup link customers.csv newsletter.xlsx --one-to-one -o links.csv
    """
    from fuzzydedup.api.link import link_tables
    from fuzzydedup.files import ReadOptions

    output.check(left, right, db, reading.rejects, settings.config)
    with ExitStack() as stack, progress_bar() as progress:
        links = link_tables(
            _side(left, db, stack),
            _side(right, db, stack),
            settings.stated(),
            settings.id_column,
            settings.saved.get("map", {}) | assignments(mapping, "LEFT_COLUMN=RIGHT_COLUMN"),
            ReadOptions(**reading.keywords()),
            progress,
            one_to_one=one_to_one,
        )
    if output.is_json:
        output.write_objects(map(asdict, links))
    elif output.kind == "table":
        _print(links)
    else:
        from fuzzydedup.api.results.links import sides_of

        one, other = (table.data_names for table, _ in sides_of(links))
        columns = ["left_id", "right_id", "confidence"]
        columns += [f"left.{name}" for name in one] + [f"right.{name}" for name in other]
        rows = (
            [k.left_id, k.right_id, k.confidence, *map(k.left.get, one), *map(k.right.get, other)]
            for k in links
        )
        output.write_rows(columns, rows, look=_look(links))
    _summarise(links)


def _side(name: str, db: Path, stack: ExitStack) -> "str | Collection":
    """A file if there is one of that name, or else a collection if there is one."""
    if name == "-" or "://" in name or Path(name).exists() or not db.exists():
        return name
    store = stack.enter_context(Target(db=db).store())
    return store[name] if name in list(store) else name


def _look(links: "Links") -> "Look":
    from fuzzydedup.api.results.links import sides_of

    left, right = (
        table.look.renamed({name: f"{side}.{name}" for name in table.names})
        for side, (table, _) in zip(("left", "right"), sides_of(links), strict=True)
    )
    return left.over(right)


def _print(links: "Links") -> None:
    from fuzzydedup.api.results.leading import shown_columns
    from fuzzydedup.api.results.links import joint_value
    from fuzzydedup.cli.terminal.tables import MOST_ROWS, print_rows
    from fuzzydedup.cli.views.evidence import marked

    first = links[: MOST_ROWS // 2 + 1]
    records = [{name: joint_value(link.left, name) for name in links.mapping} for link in first]
    kinds = {use.column: use.kind for use in links.columns}
    names = shown_columns(list(links.mapping), records, kinds).names

    def rows() -> Iterator[list["Shown"]]:
        for number, (found, left) in enumerate(zip(first, records, strict=True), 1):
            pairs = [marked(left[n], joint_value(found.right, links.mapping[n])) for n in names]
            yield [number, found.confidence, found.left_id, *(pair[0] for pair in pairs)]
            yield [number, None, found.right_id, *(pair[1] for pair in pairs)]

    print_rows(["link", "conf.", "id", *names], rows(), band_by="link")


def _summarise(links: "Links") -> None:
    from fuzzydedup.api.results.links import sides_of
    from fuzzydedup.cli.views.clusters import describe_run

    describe_run(links.columns, links.notes)
    if renamed := [f"{a} = {b}" for a, b in links.mapping.items() if a != b]:
        tell(f"{listed(renamed)}. --map overrules this.", label="Paired: ", style="bold")
    sides = (
        f"{len(set(rows.tolist())):,} of {counted(table.size, 'row')} in {table.label}"
        for table, rows in sides_of(links)
    )
    tell(f"{counted(len(links), 'link')}, between {' and '.join(sides)}.")
