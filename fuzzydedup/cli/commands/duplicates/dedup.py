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
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE]...",
            help="Files or databases' URLs, taken as one list; - is standard input. "
            "Default: the store.",
        ),
    ] = None,
    *,
    mapping: Annotated[
        list[str] | None,
        typer.Option(
            "--map", metavar="COLUMN=COLUMN", help="The first file's column, and another's."
        ),
    ] = None,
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
      fuzzydedup dedup crm.csv newsletter.xlsx --survivor oldest --id-map ids.csv
      fuzzydedup dedup postgresql://db.example.org/shop --table vendors --together vat
      fuzzydedup dedup -c customers -o report.html
      fuzzydedup dedup names.txt --field name --max-edits 1 --pairs
      fuzzydedup dedup customers.parquet --engine spark -o clusters.parquet
    """
    from fuzzydedup.api.results.clusters import arrays_of
    from fuzzydedup.api.results.id_map import Survivors
    from fuzzydedup.cli.views import clusters as view

    shape = shape.completed(settings.saved)
    if engine.is_spark:
        local = {"--max-edits": max_edits, "--retrain": retrain, "-c": target.collection}
        local["--map"] = bool(mapping)
        dedup_on_spark(files or [], engine.master, local, settings, shape, output, reading)
        return

    keep = settings.saved.get("keep", {}) | assignments(shape.keep, "COLUMN=RULE")
    paths = {"--dropped": shape.dropped, "--id-map": shape.id_map}
    extras = {
        f: Output(output=path, raw=output.raw) for f, path in paths.items() if path is not None
    }
    options = {"max_edits": max_edits, "metric": metric.value, **settings.keywords()}

    def check(*inputs: str | Path | None) -> None:
        output.check(*inputs, settings.config, allow_report=shape.allows_report)
        _check_extras(extras, output)
        for extra in extras.values():
            extra.check(*inputs, settings.config)

    if files:
        if target.collection or retrain or shape.cluster is not None:
            raise UsageError(
                "-c, --retrain and --cluster are for a store. Leave them out, or leave out FILE."
            )
        check(*files, target.db, reading.rejects)
        saved = settings.saved.get("map", {}) if files[1:] else {}
        options["mapping"] = saved | assignments(mapping, "COLUMN=COLUMN")
        clusters = _of_files(*files, id=settings.id_column, **options, **reading.keywords())
    else:
        from fuzzydedup.api.collection import stored

        reading.refuse_without_file(id=settings.id, map=mapping or None)
        with target.open() as collection:
            check(*stored(collection).files())
            if shape.cluster is not None:
                found = collection.cluster(shape.cluster)
                view.write_cluster(found, collection.columns, output, ids=shape.ids)
                if found.cluster_id != shape.cluster:
                    tell(f"Cluster {shape.cluster} was merged into cluster {found.cluster_id}.")
                return
            with progress_bar() as progress:
                clusters = collection.dedup(retrain=retrain, progress=progress, **options)
    limit, said = shape.limit or None, list[tuple[str, str]]()
    survivors = Survivors(arrays_of(clusters).table, shape.survivor)  # refuses a wrong rule now
    if output.report:
        from fuzzydedup.web.report import write_report

        write_report(clusters, output.report)
    elif shape.merged:
        from fuzzydedup.cli.views.merged import write_merged

        merged = clusters.merged(keep, survivor=shape.survivor)
        kinds = {use.column: use.kind for use in clusters.columns}
        said = write_merged(merged, limit, output, extras.get("--dropped"), kinds, ids=shape.ids)
    elif shape.pairs:
        view.write_pairs(clusters, limit, output)
    else:
        view.write_clusters(
            clusters,
            limit,
            output,
            singles=shape.everything,
            ids=shape.ids,
            workers=settings.workers,
        )
    if id_map := extras.get("--id-map"):
        from fuzzydedup.cli.views.merged import write_id_map

        said += write_id_map(clusters, survivors, id_map)
    view.summarise(clusters, output, [*said, *(("Note: ", note) for note in survivors.notes)])


def _check_extras(extras: dict[str, Output], output: Output) -> None:
    from fuzzydedup.files import refuse_overwrite
    from fuzzydedup.files.formats import WRITE_FORMATS, named_format

    formats, earlier = [known for known in WRITE_FORMATS if known != "vcf"], {"-o": output}
    for flag, extra in extras.items():
        if not extra.path or named_format(extra.path) not in formats:
            endings = listed(f".{known}" for known in formats)
            raise UsageError(f'{flag} "{extra.output}": name a file that ends in one of {endings}.')
        for other_flag, other in earlier.items():
            try:
                refuse_overwrite(extra.path, [other.path])
            except UsageError:
                raise UsageError(
                    f"{flag} and {other_flag} both name {extra.path}. Give each a file of its own."
                ) from None
        earlier[flag] = extra


def _of_files(*files: str, **options: Any) -> "Clusters":
    from fuzzydedup.api.dedup import dedup

    with progress_bar() as progress:
        return dedup(*files, progress=progress, **options)
