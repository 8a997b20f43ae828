"""``fuzzydedup search``."""

import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fuzzydedup.cli.options.input import Metric, MetricOption, Target
from fuzzydedup.cli.options.output import Output
from fuzzydedup.cli.terminal.console import note, progress_bar
from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.progress import silent

if TYPE_CHECKING:
    from fuzzydedup.search.hits import Hits


_SAMPLE = 100


class Mode(StrEnum):
    words = "words"
    whole = "whole"
    substring = "substring"


def _option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


def search(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="QUERY",
            help='What to find. Put a "phrase" in quotes, and - before a word to exclude it. '
            "With no query, search as you type.",
        ),
    ] = None,
    *,
    mode: Annotated[
        Mode,
        typer.Option(
            metavar="|".join(Mode),
            help="Match word by word, against whole values, or anywhere inside them.",
        ),
    ] = Mode.words,
    max_edits: Annotated[
        int | None,
        typer.Option(
            metavar="K",
            min=0,
            help="Edits allowed, for each word in words mode. By default, by length.",
        ),
    ] = None,
    metric: MetricOption = Metric.osa,
    fields: Annotated[
        list[str] | None,
        _option("--field", "COLUMN[^WEIGHT]", "Search only this column. Can be repeated."),
    ] = None,
    filters: Annotated[
        list[str] | None,
        _option("--filter", "EXPR", "Such as 'price<20' or brand=Sony. Can be repeated."),
    ] = None,
    sort: Annotated[
        list[str] | None,
        _option("--sort", "COLUMN", "Order by it; -COLUMN for highest first. Can be repeated."),
    ] = None,
    boost: Annotated[
        str | None,
        _option("--boost", "COLUMN", "Of hits that match about as well, put the highest first."),
    ] = None,
    group: Annotated[
        str | None, _option("--group", "COLUMN", "Show only the best hit for each of its values.")
    ] = None,
    facets: Annotated[
        list[str] | None, _option("--facet", "COLUMN", "Count the matches by a column's values.")
    ] = None,
    limit: Annotated[int, typer.Option(metavar="N", min=0, help="Hits to show; 0 for all.")] = 10,
    offset: Annotated[int, typer.Option(metavar="N", min=0, help="Hits to skip first.")] = 0,
    related: Annotated[
        bool | None,
        typer.Option(
            "--related/--no-related",
            help="Fill a short page with records that have only some of the words. "
            "By default in a table and in JSON.",
            show_default=False,
        ),
    ] = None,
    queries: Annotated[
        Path | None,
        _option("--queries", "FILE", "Search for each line of a file, or of - (stdin)."),
    ] = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Say why each hit ranks where it does.")
    ] = False,
    target: Target,
    output: Output,
) -> None:
    """Find records despite typos.

    \b
    Examples:
      fuzzydedup search "memory stik"
      fuzzydedup search "head phones" --filter 'price<50' --sort price --facet brand
      fuzzydedup search "jon smith" --mode whole --max-edits 2 --field name
      fuzzydedup search --queries wanted.txt --format jsonl
    """
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.records.select import first_records
    from fuzzydedup.cli.views.hits import Results
    from fuzzydedup.search.refine.refinement import Refinement

    live = not words and not queries and sys.stdin.isatty() and sys.stderr.isatty()
    if words and queries:
        raise UsageError("Give a query or --queries FILE, not both.")
    if not (words or queries or live or filters or sort or facets or group or boost):
        raise UsageError('Say what to find, as in: fuzzydedup search "memory stik"')
    with target.open() as collection:
        output.check(*([*stored(collection).files(), queries] if output.path else ()))
        info = stored(collection).info()
        asked = Refinement.parse(
            info.columns, filters=filters or (), sort=sort, group=group, boost=boost
        )

        def sample() -> list[dict[str, str]]:
            return list(first_records(stored(collection), _SAMPLE).values())

        results = Results(info, output, asked.columns, sample, offset=offset, related=bool(related))
        find = partial(
            collection.search,
            mode=mode.value,
            max_edits=max_edits,
            metric=metric.value,
            fields=fields,
            filters=filters or (),
            sort=sort,
            facets=facets or (),
            limit=limit,
            explain=explain,
            offset=offset,
            group=group,
            boost=boost,
            related=(live or not results.is_flat) if related is None else related,
        )
        if queries:
            find("?")  # a wrong option is reported once, before any output
            results.write_many(_answers(find, _read_queries(queries), output))
        elif live:
            from fuzzydedup.cli.views.live_search import choose

            find("?")
            if chosen := choose(find, *results.shown_columns):
                results.write_chosen(chosen)
        else:
            results.write_one(find(" ".join(words or ())))


def _read_queries(path: Path) -> list[str]:
    data = sys.stdin.buffer.read() if path == Path("-") else path.read_bytes()
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise DataError(
            f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8."
        ) from None
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.removesuffix("\n").split("\n") if text else []


def _answers(find: Callable[[str], "Hits"], queries: list[str], output: Output) -> Iterator["Hits"]:
    """One answer for each query. One that is refused gets a note, and the rest go on."""
    from fuzzydedup.search.hits import Hits

    notes = []
    with (
        nullcontext(silent) if sys.stdout.isatty() and not output.path else progress_bar() as report
    ):
        for line, query in enumerate(queries, 1):
            try:
                hits = find(query)
            except UsageError as error:
                hits = Hits(query, note=str(error))
                notes.append(f"Line {line}: {error}")
            yield hits
            report("Searching", line, len(queries))
    note(notes)
