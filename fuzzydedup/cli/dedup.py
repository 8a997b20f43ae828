"""``fuzzydedup dedup``."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fuzzydedup.cli.console import progress_bar, tell
from fuzzydedup.cli.dedup_spark import Engine, dedup_on_spark
from fuzzydedup.cli.matching import Matching, assignments
from fuzzydedup.cli.options import Metric, MetricOption, Reading, Target
from fuzzydedup.cli.output import Output
from fuzzydedup.errors import UsageError, listed

if TYPE_CHECKING:
    from fuzzydedup.api.clusters import Clusters


def _option(*names: str, help: str, **more: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="Result", **more)


@dataclass(frozen=True, kw_only=True)
class Shape:
    """What to write: by default, the clusters of two or more rows."""

    everything: Annotated[bool, _option("--all", help="Add the rows that have no duplicate.")] = (
        False
    )
    pairs: Annotated[bool, _option("--pairs", help="Write pairs of ids, not clusters.")] = False
    merged: Annotated[
        bool, _option("--merged", help="Write the cleaned list: one row for each entity.")
    ] = False
    keep: Annotated[
        list[str] | None,
        _option(
            metavar="COLUMN=RULE",
            help="With --merged: best, newest, oldest, longest, first, survivor, all, sum, min, "
            "max or prefer:A,B. COLUMN may be *.",
        ),
    ] = None
    dropped: Annotated[
        str | None,
        _option(metavar="FILE", help="With --merged: write the values that are not kept."),
    ] = None
    limit: Annotated[
        int, _option(metavar="N", min=0, help="Write only the first N; 0 means all.")
    ] = 0
    cluster: Annotated[
        int | None,
        _option(metavar="ID", help="Show one saved cluster; for a retired id, its successor."),
    ] = None

    def __post_init__(self) -> None:
        if self.everything + self.pairs + self.merged + (self.cluster is not None) > 1:
            raise UsageError("Choose one of --all, --pairs, --merged and --cluster.")
        if self.keep and not self.merged:
            raise UsageError("--keep says how rows are merged, so it needs --merged.")


def dedup(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]", help="A table, or - for standard input. Default: the store."
        ),
    ] = None,
    *,
    max_edits: Annotated[
        int | None,
        typer.Option(
            metavar="K", min=0, help="Learn nothing: join rows whose --field is this close."
        ),
    ] = None,
    metric: MetricOption = Metric.osa,
    retrain: Annotated[
        bool, typer.Option("--retrain", help="Learn a collection's model again from all its rows.")
    ] = False,
    matching: Matching,
    shape: Shape,
    engine: Engine,
    output: Output,
    target: Target,
    reading: Reading,
) -> None:
    """Find the rows that are one person, company or thing.

    With no options it works out what the columns hold and learns from the rows themselves. On a
    collection, the clusters keep their ids from run to run.

    \b
    Examples:
      fuzzydedup dedup customers.csv
      fuzzydedup dedup customers.csv --merged -o cleaned.xlsx --dropped dropped.csv
      fuzzydedup dedup -c customers -o report.html
      fuzzydedup dedup names.txt --field name --max-edits 1 --pairs
      fuzzydedup dedup customers.parquet --engine spark -o clusters.parquet
    """
    from fuzzydedup.cli import dedup_view

    if engine.is_spark:
        local = {"--max-edits": max_edits, "--retrain": retrain, "-c": target.collection}
        local["--dropped"] = shape.dropped
        dedup_on_spark(file, engine.master, local, matching, shape, output, reading)
        return

    if shape.dropped is not None and not shape.merged:
        raise UsageError(
            "--dropped lists the values that a merge leaves out, so it needs --merged."
        )
    keep = matching.saved.get("keep", {}) | assignments(shape.keep, "COLUMN=RULE")
    path = matching.saved.get("dropped") if shape.dropped is None else shape.dropped
    dropped = Output(output=path, raw=output.raw) if shape.merged and path is not None else None
    options = {"max_edits": max_edits, "metric": metric.value, **matching.keywords()}

    def check(*inputs: str | Path | None) -> None:
        output.check(*inputs, matching.config, allow_report=shape == Shape())
        if dropped:
            _check_dropped(dropped, output)
            dropped.check(*inputs, matching.config)

    if file is not None:
        if target.collection or retrain or shape.cluster is not None:
            raise UsageError(
                "-c, --retrain and --cluster are for a store. Leave them out, or leave out FILE."
            )
        check(file, target.db, reading.rejects)
        clusters = _of_file(file, id=matching.id_column, **options, **reading.keywords())
    else:
        reading.refuse_without_file(id=matching.id)
        with target.open() as collection:
            check(*collection._inputs())
            if shape.cluster is not None:
                found = collection.cluster(shape.cluster)
                dedup_view.write_cluster(found, collection.columns, output)
                if found.cluster_id != shape.cluster:
                    tell(f"Cluster {shape.cluster} was merged into cluster {found.cluster_id}.")
                return
            with progress_bar() as progress:
                clusters = collection.dedup(retrain=retrain, progress=progress, **options)
    limit = shape.limit or None
    merging: list[tuple[str, str]] = []
    if output.report:
        from fuzzydedup.web.report import write_report

        write_report(clusters, output.report)
    elif shape.merged:
        merging = dedup_view.write_merged(clusters.merged(keep), limit, output, dropped)
    elif shape.pairs:
        dedup_view.write_pairs(clusters, limit, output)
    else:
        dedup_view.write_clusters(clusters, limit, output, singles=shape.everything)
    dedup_view.summarise(clusters, output, merging)


def _check_dropped(dropped: Output, output: Output) -> None:
    from fuzzydedup.files import refuse_overwrite
    from fuzzydedup.files.formats import WRITE_FORMATS, named_format

    if not dropped.path or named_format(dropped.path) not in WRITE_FORMATS:
        endings = listed(f".{known}" for known in WRITE_FORMATS)
        raise UsageError(
            f'--dropped "{dropped.output}": name a file that ends in one of {endings}.'
        )
    try:
        refuse_overwrite(dropped.path, [output.path])
    except UsageError:
        raise UsageError(
            f"--dropped and -o both name {dropped.path}. Give each a file of its own."
        ) from None


def _of_file(file: str, **options: Any) -> "Clusters":
    from fuzzydedup.api.dedup import dedup

    with progress_bar() as progress:
        return dedup(file, progress=progress, **options)
