"""``fuzzydedup dedup``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fuzzydedup.cli.commands.duplicates.dedup_spark import Engine, dedup_on_spark
from fuzzydedup.cli.options.dedup_settings import DedupSettings, assignments
from fuzzydedup.cli.options.input import Metric, MetricOption, Reading, Target
from fuzzydedup.cli.options.output import Output
from fuzzydedup.cli.options.shape import Shape
from fuzzydedup.cli.terminal.console import progress_bar, tell
from fuzzydedup.errors import UsageError, listed

if TYPE_CHECKING:
    from fuzzydedup.api.results.clusters import Clusters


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
    settings: DedupSettings,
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
    from fuzzydedup.api.collection import stored
    from fuzzydedup.cli.views import clusters as view

    if engine.is_spark:
        local = {"--max-edits": max_edits, "--retrain": retrain, "-c": target.collection}
        local["--dropped"] = shape.dropped
        dedup_on_spark(file, engine.master, local, settings, shape, output, reading)
        return

    if shape.dropped is not None and not shape.merged:
        raise UsageError(
            "--dropped lists the values that a merge leaves out, so it needs --merged."
        )
    keep = settings.saved.get("keep", {}) | assignments(shape.keep, "COLUMN=RULE")
    path = settings.saved.get("dropped") if shape.dropped is None else shape.dropped
    dropped = Output(output=path, raw=output.raw) if shape.merged and path is not None else None
    options = {"max_edits": max_edits, "metric": metric.value, **settings.keywords()}

    def check(*inputs: str | Path | None) -> None:
        output.check(*inputs, settings.config, allow_report=shape == Shape())
        if dropped:
            _check_dropped(dropped, output)
            dropped.check(*inputs, settings.config)

    if file is not None:
        if target.collection or retrain or shape.cluster is not None:
            raise UsageError(
                "-c, --retrain and --cluster are for a store. Leave them out, or leave out FILE."
            )
        check(file, target.db, reading.rejects)
        clusters = _of_file(file, id=settings.id_column, **options, **reading.keywords())
    else:
        reading.refuse_without_file(id=settings.id)
        with target.open() as collection:
            check(*stored(collection).files())
            if shape.cluster is not None:
                found = collection.cluster(shape.cluster)
                view.write_cluster(found, collection.columns, output)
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
        merging = view.write_merged(clusters.merged(keep), limit, output, dropped)
    elif shape.pairs:
        view.write_pairs(clusters, limit, output)
    else:
        view.write_clusters(clusters, limit, output, singles=shape.everything)
    view.summarise(clusters, output, merging)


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
